//! The largest inputs that are accepted. A later version may raise them.

use crate::Error;

/// Clusters in a quotient.
pub const CLUSTERS: u64 = 100_000_000;
/// Edges that one node receives.
pub const IN_DEGREE: u64 = 100_000_000;
/// Nodes, and also edges, of an expansion that streams. Ids then fit a signed 64-bit column.
pub const STREAMED: u64 = 1_000_000_000_000_000_000;
/// Nodes, and also edges, of an expansion with noise.
pub const NOISY: u64 = 1_000_000_000_000_000;
/// Nodes, and also edges, of an expansion that is built in memory (undirected or connected).
pub const HELD: u64 = 250_000_000;
/// Nodes, and also edges, of a [`Graph`](crate::Graph), and links of a quotient.
pub const LOADED: u64 = 2_000_000_000;
/// Clusters of an approximate colouring.
pub const APPROXIMATED: u64 = 10_000;
/// Expansions that [`AllExpansions`](crate::AllExpansions) lists.
pub const ENUMERATED: u64 = 100_000;

/// What [`Error::TooLarge`] says there is too much of, where memory is the limit.
#[doc(hidden)]
pub const FREE_MEMORY: &str = "bytes for the memory that is free";

pub(crate) fn within(what: &'static str, value: u128, limit: u64) -> Result<u64, Error> {
    match u64::try_from(value) {
        Ok(value) if value <= limit => Ok(value),
        _ => Err(Error::TooLarge { what, limit }),
    }
}
