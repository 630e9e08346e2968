//! From what a reader finds to a network or a quotient.

pub(crate) mod attributes;
mod edges;
mod finish;
mod ids;
mod kept;
mod keys;
pub(crate) mod loaded;
pub(crate) mod loader;
mod weights;
