//! From a network to files.

pub(crate) mod batch;
mod compress;
mod dataset;
mod digits;
mod edge_template;
pub(crate) mod job;
pub(crate) mod output;
mod pair;
pub(crate) mod part;
pub(crate) mod pipeline;
mod planned;
mod space;
pub(crate) mod staging;
mod target;
pub(crate) mod template;
mod text;
