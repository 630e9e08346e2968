use crate::Violation;
use crate::limits::FREE_MEMORY;

/// Why a value could not be built or a request could not be met.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A quotient without clusters, or a network without nodes.
    #[error("there are no {0}")]
    Empty(&'static str),
    /// A matrix row of the wrong length.
    #[error("row {} has {found} entries, but a square matrix of {rows} rows needs {rows}", row + 1)]
    NotSquare {
        /// The row, from 0.
        row: usize,
        /// Its length.
        found: usize,
        /// The number of rows.
        rows: usize,
    },
    /// A list that needs one entry per cluster, node or edge has another length.
    #[error("expected {expected} {what}, found {found}")]
    WrongLength {
        /// What the list holds.
        what: &'static str,
        /// The length it needs.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// An index past the last cluster, node or edge type.
    #[error("there is no {what} with index {index}")]
    OutOfRange {
        /// What the index counts.
        what: &'static str,
        /// The index.
        index: u64,
    },
    /// Two clusters, or two edge types, share this name.
    #[error("the name {0:?} is used twice")]
    DuplicateName(String),
    /// The cluster with this index has an empty name.
    #[error("cluster {} has an empty name", .0 + 1)]
    EmptyName(usize),
    /// Text that is not `#rrggbb`.
    #[error("{0:?} is not a colour of the form #rrggbb")]
    BadColor(String),
    /// The cluster of this name would have no nodes.
    #[error("cluster {0:?} has size 0, but every cluster needs at least one node")]
    ZeroSize(String),
    /// A total of nodes that is smaller than the number of clusters.
    #[error("{nodes} nodes are too few for {clusters} clusters")]
    TooFewNodes {
        /// The total asked for.
        nodes: u64,
        /// The number of clusters.
        clusters: usize,
    },
    /// One of the [`limits`](crate::limits) is exceeded.
    #[error("{}", too_large(what, *limit))]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that is accepted.
        limit: u64,
    },
    /// No expansion has these sizes. The list is never empty.
    #[error("infeasible: {}", .0.first().map(Violation::to_string).unwrap_or_default())]
    Infeasible(Vec<Violation>),
    /// No expansion with these sizes is connected, for the reason given.
    #[error("no connected expansion exists: {0}")]
    NotConnectable(String),
    /// No quotient is invented for a request, for the reason given.
    #[error("no such quotient can be drawn: {0}")]
    NotInventable(String),
    /// A connected expansion failed its own verification, which would be a fault in fiberlift.
    #[error("the connected expansion failed its verification; please report this")]
    GaveUp,
    /// A request that cannot be met, for the reason given.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The work was cancelled through its [`Control`](crate::Control).
    #[error("the work was cancelled")]
    Cancelled,
}

fn too_large(what: &str, limit: u64) -> String {
    if what == FREE_MEMORY {
        return format!("only {} MB of memory is free", limit / 1_000_000);
    }
    format!("too many {what}: the limit is {limit}")
}
