//! Networks with prescribed symmetries: the model and the algorithms, without files or terminal.
//!
//! A [`Quotient`] says how many edges each node of one cluster receives from each other cluster.
//! An [`Expansion`] is a random network with exactly those counts, and [`Graph::color`] goes back
//! from any network to its quotient.
//!
//! ```
//! use fiberlift_core::{Expansion, Graph, Network, Quotient, SourceRule};
//!
//! // Row = receiver, column = sender.
//! let quotient = Quotient::from_matrix(&[[0, 3, 2], [2, 0, 1], [0, 1, 0]])?;
//! let expansion = Expansion::new(&quotient, &[10, 10, 10], 7)?;
//! assert_eq!(expansion.edge_count(), 90);
//!
//! let colored = Graph::from_network(&expansion)?.color(SourceRule::Merged, 1);
//! assert_eq!(colored.quotient(), &quotient);
//! assert_eq!(colored.sizes(), [10, 10, 10]);
//! # Ok::<(), fiberlift_core::Error>(())
//! ```
//!
//! Nodes, clusters and edge types are numbered from 0 here. Files and messages count from 1.

mod color;
mod colored;
mod connectivity;
mod count;
mod disjoint_sets;
mod error;
mod expansion;
mod graph;
mod inputs;
mod labels;
pub mod limits;
mod network;
mod parallel;
mod quotient;
mod quotient_graph;
mod random;
mod refine;
mod sizes;
mod subset;
mod tree;
mod verify;

pub use color::Color;
pub use colored::ColoredGraph;
pub use connectivity::Connectivity;
pub use count::ExpansionCount;
pub use error::Error;
pub use expansion::{
    AllExpansions, Expansion, OrbitExpansion, connected_expansion, undirected_expansion,
};
pub use graph::{EdgeList, Graph};
pub use labels::Labels;
pub use network::{Edge, Edges, Member, Network, Parents};
pub use quotient::{Link, Quotient, QuotientBuilder};
pub use quotient_graph::QuotientGraph;
pub use refine::SourceRule;
pub use sizes::{LeastSizes, Mode, Violation, fit_sizes, scale_sizes};
pub use tree::InputTree;
pub use verify::{Claim, Verdict};
