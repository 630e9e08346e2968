//! From what a reader finds to a network or a quotient.

pub(crate) mod attributes;
mod choose;
mod directory;
mod edges;
mod finish;
pub(crate) mod guard;
pub(crate) mod ids;
mod kept;
mod keys;
pub(crate) mod loaded;
pub(crate) mod loader;
mod nodes;
mod numbering;
mod simplify;
mod so_far;
mod two_mode;
mod waiting;
mod weights;
