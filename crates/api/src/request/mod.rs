//! The parts that several requests share.

pub(crate) mod finish;
pub(crate) mod input;
pub(crate) mod kind;
pub(crate) mod outputs;
pub(crate) mod sizes;
