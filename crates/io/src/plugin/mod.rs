//! What a format is, and the registry of them.

pub(crate) mod format;
pub(crate) mod registry;
pub(crate) mod setting;
