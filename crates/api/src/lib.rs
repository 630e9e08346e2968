//! fiberlift as a library: one function for each job, with a request in and a report out.
//!
//! ```
//! use fiberlift_api::{Context, Expand, Quotient, expand};
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//!
//! let mut request = Expand::new(Quotient::from_matrix(&[[0, 3, 2], [2, 0, 1], [0, 1, 0]])?);
//! request.sizes.given = Some(vec![10, 10, 10]);
//! request.output.paths.push("net.graphml".into());
//! let report = expand(request, &Context::default())?;
//! assert_eq!(report.edges, 90);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here prints or exits. Reports own their data and carry their [`Notice`]s; serialised,
//! they are the command line's JSON. A [`Context`] holds the formats, the threads, and the
//! [`Control`] for progress and cancellation. Messages name options as
//! [`fiberlift_io::spell_options`] describes.

mod context;
mod description;
mod digest;
mod error;
mod jobs;
mod memory;
mod names;
#[doc(hidden)]
pub mod options;
mod plan;
mod plots;
mod record;
mod registry;
mod request;
mod writer;

pub use context::{Context, Notice};
pub use digest::Digest;
pub use error::{Error, Result};
pub use fiberlift_core::{
    Connectivity, Control, Direction, Edit, EstimatedCounts, Graph, Network, Partition, Progress,
    Quotient, Restarts, SourceRule, Split,
};
pub use fiberlift_dynamics::{BuiltIn, Verdict};
pub use fiberlift_io::{
    Condition, Feed, MatrixRows, Part, PartitionBy, ReadSummary, Reading, Table,
};
pub use jobs::check::{Check, CheckReport, Entry, Obstacle, check};
pub use jobs::compare::{
    Agreement, Compare, CompareReport, Compared, FiberChange, Side, SideInput, compare,
};
pub use jobs::expand::{Expand, ExpandReport, expand};
pub use jobs::fibers::{Fibers, FibersReport, NamedFiber, fibers};
pub use jobs::files::{Write, read_quotient, write};
pub use jobs::invent::{Invent, InventReport, invent};
pub use jobs::null::{BlockChance, Chance, Null};
pub use jobs::patterns::{Pattern, Patterns, PatternsReport, patterns};
pub use jobs::quotient::{FindQuotient, QuotientReport, quotient};
pub use jobs::repair::{Repair, RepairReport, repair};
pub use jobs::rewire::{Keep, Rewire, RewireReport, rewire};
pub use jobs::simulate::{ClusterHeld, Initial, Simulate, SimulateReport, simulate};
pub use jobs::stability::{
    ClusterExponent, FindStability, SampledExponent, StabilityReport, StabilityRun, StableRange,
    stability,
};
pub use jobs::tree::{Tree, TreeLine, TreeReport, tree};
pub use jobs::verify::{Answer, Verify, VerifyReport, verify};
#[doc(hidden)]
pub use memory::require_memory;
pub use registry::registry;
pub use request::coloring::Coloring;
pub use request::input::{NetworkInput, QuotientInput};
pub use request::kind::Kind;
pub use request::model::{Dynamics, ModelInput, Parameter, ParameterValue, Sweep};
pub use request::out_degrees::OutDegrees;
pub use request::outputs::Outputs;
pub use request::sizes::Sizes;
pub use request::system::{System, SystemInput};
