//! What the algorithms work on: quotients, graphs, and the `Network` that formats see.

pub(crate) mod column;
pub(crate) mod connectivity;
pub(crate) mod description;
pub(crate) mod graph;
pub(crate) mod inputs;
pub(crate) mod labels;
pub(crate) mod network;
mod pairs;
pub(crate) mod quotient;
pub(crate) mod quotient_builder;
pub(crate) mod quotient_graph;
pub(crate) mod rgb;
pub(crate) mod weight;
