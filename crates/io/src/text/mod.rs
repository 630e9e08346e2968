//! Numbers and names, as files and messages spell them.

pub(crate) mod controls;
pub(crate) mod interner;
pub(crate) mod numbers;
pub(crate) mod references;
pub(crate) mod wording;
