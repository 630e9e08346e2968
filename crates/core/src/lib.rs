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

mod approximate;
mod coloring;
mod error;
mod expansion;
mod invent;
pub mod limits;
mod minimal;
mod model;
mod patterns;
mod repair;
mod rewire;
mod sizes;
mod structure;
mod support;
mod verify;

pub use approximate::account::{Estimate, EstimatedCounts, Restarts};
pub use coloring::colored::ColoredGraph;
pub use coloring::fibers::{BuildingBlock, Fiber};
pub use coloring::partition::Partition;
pub use coloring::rules::{Direction, Refinement, SourceRule};
pub use coloring::tree::InputTree;
#[doc(hidden)]
pub use coloring::tree::Unfolded;
pub use error::Error;
pub use expansion::{
    AllExpansions, Expansion, Noisy, OrbitExpansion, Shuffled, Split, Weighted,
    connected_expansion, even_expansion, undirected_expansion,
};
pub use minimal::{Change, MadeMinimal};
pub use model::column::{Column, ValueType};
pub use model::connectivity::Connectivity;
#[doc(hidden)]
pub use model::description::Description;
pub use model::graph::{EdgeList, Graph};
pub use model::labels::Labels;
pub use model::network::{Edge, Edges, Member, Network, Parents};
pub use model::quotient::{Link, Quotient};
pub use model::quotient_builder::QuotientBuilder;
pub use model::quotient_graph::QuotientGraph;
pub use model::rgb::Color;
pub use repair::{Edit, Repaired};
pub use rewire::{Rewired, Rewiring};
pub use sizes::{ExpansionCount, LeastSizes, Mode, Violation, fit_sizes, scale_sizes};
pub use support::control::{Control, Progress};
pub use verify::{Claim, Verdict};

// What the jobs of `fiberlift-api` are made of. Those are the interface.
#[doc(hidden)]
pub use coloring::excerpt::Excerpt;
#[doc(hidden)]
pub use invent::Invention;
#[doc(hidden)]
pub use patterns::{PatternLimits, PatternList};
#[doc(hidden)]
pub use structure::{Canonical, Likeness, Reduced};
#[doc(hidden)]
pub use support::{
    agreement::adjusted_rand_index,
    cache,
    components::strong_components,
    shared_sort,
    sync::lock,
    wording::{quote, suggest},
};
#[doc(hidden)]
pub use verify::{
    audit::{Audit, Counting, EdgeRow},
    checksum::Checksum,
};
