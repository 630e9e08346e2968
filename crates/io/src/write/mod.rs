//! From a network to files.

pub(crate) mod files;
pub(crate) mod job;
pub(crate) mod part;
mod piece;
pub(crate) mod plot;
pub(crate) mod records;
pub(crate) mod schema;
mod subject;
pub(crate) mod template;
mod viewers;
