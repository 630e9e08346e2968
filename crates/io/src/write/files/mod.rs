//! Where output goes, and how it is put in place together or not at all.

pub(crate) mod batch;
mod compress;
pub(crate) mod dataset;
mod fit;
pub(crate) mod output;
pub(crate) mod partition;
mod planned;
mod space;
pub(crate) mod staging;
mod target;
