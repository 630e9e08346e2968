//! The parts that several requests share.

pub(crate) mod coloring;
pub(crate) mod dress;
pub(crate) mod input;
pub(crate) mod kind;
pub(crate) mod model;
pub(crate) mod out_degrees;
pub(crate) mod outputs;
pub(crate) mod samples;
pub(crate) mod sizes;
pub(crate) mod start;
mod symmetry;
pub(crate) mod system;
