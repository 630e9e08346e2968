//! One job a file: its request, its report and its function.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod expand;
pub(crate) mod fibers;
pub(crate) mod files;
pub(crate) mod invent;
pub(crate) mod null;
pub(crate) mod patterns;
pub(crate) mod quotient;
pub(crate) mod repair;
pub(crate) mod rewire;
pub(crate) mod simulate;
pub(crate) mod stability;
mod states;
pub(crate) mod tree;
pub(crate) mod verify;
