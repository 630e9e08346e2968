use std::fmt;

use serde::Serialize;

/// A condition that keeps an expansion from existing. Clusters and edge types go by name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Violation {
    /// A cluster has too few nodes to send the edges that one node must receive from it.
    #[non_exhaustive]
    TooSmall {
        /// The sending cluster.
        cluster: String,
        /// Its size.
        size: u64,
        /// The least size that works.
        least: u64,
        /// The receiving cluster of the entry that forces this.
        receiver: String,
        /// The value of that entry.
        count: u64,
        /// Its edge type.
        edge_type: Option<String>,
    },
    /// Undirected, at any sizes: a link has no link in the other direction.
    #[non_exhaustive]
    OneWay {
        /// The sending cluster.
        cluster: String,
        /// The receiving cluster.
        receiver: String,
        /// The link's edge type.
        edge_type: Option<String>,
    },
    /// Undirected, at any sizes: the two ends of an edge would give it different weights.
    #[non_exhaustive]
    UnequalWeights {
        /// The two clusters.
        clusters: [String; 2],
        /// The weight that each gives an edge, in decimal.
        weights: [String; 2],
        /// The edge type.
        edge_type: Option<String>,
    },
    /// Undirected, at any sizes: the size ratios round a cycle contradict each other.
    #[non_exhaustive]
    Cycle {
        /// The clusters on the cycle.
        clusters: Vec<String>,
    },
    /// Undirected: two clusters count a different number of edges between them.
    #[non_exhaustive]
    Unbalanced {
        /// The two clusters.
        clusters: [String; 2],
        /// Their sizes.
        sizes: [u64; 2],
        /// The neighbours that a node of each has in the other.
        counts: [u64; 2],
        /// The edge type.
        edge_type: Option<String>,
    },
    /// Undirected: the edges inside a cluster would have an odd number of ends.
    #[non_exhaustive]
    Odd {
        /// The cluster.
        cluster: String,
        /// Its size.
        size: u64,
        /// The neighbours that each of its nodes has in it.
        count: u64,
        /// The edge type.
        edge_type: Option<String>,
    },
    /// Orbits: the nodes of a cluster cannot all send equally many of a link's edges.
    #[non_exhaustive]
    Indivisible {
        /// The sending cluster.
        cluster: String,
        /// Its size.
        size: u64,
        /// The receiving cluster.
        receiver: String,
        /// Its size.
        receiver_size: u64,
        /// The link's count.
        count: u64,
        /// The link's edge type.
        edge_type: Option<String>,
    },
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let typed = |name: &Option<String>| {
            name.as_ref().map(|name| format!(" of type {name:?}")).unwrap_or_default()
        };
        match self {
            Self::TooSmall { cluster, size, least, receiver, count, edge_type } => write!(
                f,
                "cluster {cluster} has size {size} but needs at least {least}: each node of \
                 cluster {receiver} receives {count} {}{} from {} (Q[{receiver}][{cluster}] = {count})",
                if *count == 1 { "edge" } else { "edges" },
                typed(edge_type),
                if cluster == receiver { "its other nodes" } else { "it" },
            ),
            Self::OneWay { cluster, receiver, edge_type } => write!(
                f,
                "cluster {receiver} receives edges{} from cluster {cluster} but sends none back, \
                 which no undirected network does at any size",
                typed(edge_type),
            ),
            Self::UnequalWeights { clusters: [one, other], weights: [mine, theirs], edge_type } => {
                write!(
                    f,
                    "an undirected edge{} has one weight, but the total of cluster {one} gives each edge from {other} the weight {mine}, and that of {other} gives it {theirs}",
                    typed(edge_type),
                )
            }
            Self::Cycle { clusters } => write!(
                f,
                "the size ratios that the counts force disagree round the cycle of clusters {}, \
                 so no sizes work",
                clusters.join(" - "),
            ),
            Self::Unbalanced { clusters: [one, other], sizes, counts, edge_type } => write!(
                f,
                "clusters {one} and {other} must count the same edges{} between them, but \
                 {} nodes x {} is not {} nodes x {}",
                typed(edge_type),
                sizes[0],
                counts[0],
                sizes[1],
                counts[1],
            ),
            Self::Odd { cluster, size, count, edge_type } => write!(
                f,
                "the edges{} inside cluster {cluster} would have {size} x {count} ends, an odd \
                 number; its size must be even",
                typed(edge_type),
            ),
            Self::Indivisible { cluster, size, receiver, receiver_size, count, edge_type } => {
                write!(
                    f,
                    "the {size} nodes of cluster {cluster} must share its {receiver_size} x {count} \
                 edges{} to cluster {receiver} equally, but {size} does not divide that number",
                    typed(edge_type),
                )
            }
        }
    }
}
