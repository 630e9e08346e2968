//! What a network is, whatever the order of its nodes and the sizes of its clusters.

mod canonical;
mod likeness;
mod order;
mod reduced;
mod signatures;

pub use canonical::Canonical;
pub use likeness::Likeness;
pub use reduced::Reduced;
