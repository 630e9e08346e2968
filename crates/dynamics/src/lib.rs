//! Dynamics on networks with clusters: do the clusters synchronise?
//!
//! A [`Model`] is the equations of one node, read from text, and a [`System`] is a network with
//! its clusters. [`stability`] gives each cluster a verdict, [`sweep`] does so along a parameter,
//! and [`simulate`] integrates the whole network. This crate knows no file and no flag.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use fiberlift_core::{Control, Expansion, Quotient};
//! use fiberlift_dynamics::{
//!     Model, SimulateOptions, StabilityOptions, Sweep, System, Verdict, simulate, stability, sweep,
//! };
//!
//! // One cluster of four nodes that all hear each other.
//! let quotient = Quotient::from_matrix(&[[3]])?;
//! let system = System::new(&Expansion::new(&quotient, &[4], 1)?)?;
//! let mut model = Model::built_in("logistic")?;
//! model.set("coupling", 0.2)?;
//! let (options, control) = (StabilityOptions::default(), Control::default());
//!
//! let found = stability(&system, &model, &options, &control)?;
//! assert_eq!(found.clusters[0].verdict, Verdict::Stable);
//!
//! // The exponent is ln 2 + ln|1 − 4 coupling|, which is negative above 1/8.
//! let swept = sweep(&system, &model, &Sweep::new("coupling", 0.0, 0.2, 5)?, &options, &control)?;
//! assert!((swept.stable_ranges[0].from - 0.125).abs() < 0.001);
//!
//! let mut spreads = Vec::new();
//! let run = simulate(&system, &model, &SimulateOptions::default(), &control, &mut |snapshot| {
//!     spreads.push((snapshot.time(), snapshot.spreads()));
//!     ControlFlow::Continue(())
//! })?;
//! assert!(run.clusters[0].synchronized);
//! assert_eq!(run.found_clusters, [0, 0, 0, 0]);
//! # Ok::<(), fiberlift_dynamics::Error>(())
//! ```
//!
//! A seed gives the same result on any number of threads. Nodes, clusters and groups are numbered
//! from 0 here, and from 1 in messages. Delays, noise terms and stiff solvers are out of scope.

mod coincide;
mod equations;
mod error;
mod expression;
mod integrate;
pub mod limits;
mod memory;
mod model;
mod network;
mod progress;
mod random;
mod simulate;
mod stability;
mod vectors;
mod workers;

pub use error::{Error, Trouble};
pub use model::{BuiltIn, Model, Values};
pub use network::System;
pub use simulate::{ClusterSpread, Initial, SimulateOptions, Simulation, Snapshot, simulate};
pub use stability::{
    ClusterStability, Stability, StabilityOptions, StableRange, Sweep, Swept, Verdict, stability,
    stand_in_sizes, sweep,
};
