//! Tools that know nothing of networks.

pub(crate) mod agreement;
pub mod cache;
pub(crate) mod components;
pub(crate) mod control;
pub(crate) mod disjoint_sets;
pub(crate) mod interrupt;
pub(crate) mod parallel;
pub(crate) mod random;
pub mod shared_sort;
pub(crate) mod sorting;
pub(crate) mod sync;
pub(crate) mod wording;
