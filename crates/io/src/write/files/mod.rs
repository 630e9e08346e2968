//! Where output goes, and how it is put in place together or not at all.

pub(crate) mod batch;
mod compress;
mod dataset;
mod fit;
pub(crate) mod output;
mod planned;
mod space;
pub(crate) mod staging;
mod target;
