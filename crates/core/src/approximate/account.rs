//! What an approximate colouring says about its own result.

/// How the quotient of clusters that are not balanced was estimated.
///
/// ```
/// use fiberlift_core::{Control, EstimatedCounts, Expansion, Graph, Noisy, Quotient, Split};
///
/// let quotient = Quotient::from_matrix(&[[0, 4], [2, 0]])?;
/// let planted = Expansion::new(&quotient, &[100, 100], 1)?;
/// let noisy = Graph::from_network(&Noisy::new(&planted, 0.05, Split::Equal, 1)?)?;
/// let found = noisy.approximate(None, 1, &Control::default())?;
/// let estimate = found.estimate().unwrap();
/// assert_eq!((estimate.counts, estimate.edges), (EstimatedCounts::Corrected, 600));
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// What the quotient's counts stand for.
    pub counts: EstimatedCounts,
    /// The sizes that go with the counts. They are those of the clusters, except that rounded
    /// counts of an undirected graph have near ones at which an undirected expansion exists.
    pub sizes: Vec<u64>,
    /// The edges of an expansion with those sizes.
    pub edges: u64,
    /// Whether those are within a quarter of the graph's edges. Rounded counts miss that only
    /// where whole numbers are too coarse, as for one cluster with 1.5 edges a node.
    pub has_similar_edges: bool,
    /// How well several searches agree. A large graph is searched once, and has none.
    pub restarts: Option<Restarts>,
}

/// What the counts of an estimated quotient stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EstimatedCounts {
    /// The graph looks like an expansion that lost some edges and gained some at random. The
    /// counts are the likeliest ones before that noise.
    Corrected,
    /// It does not. The counts are the means of the clusters' members, rounded up or down so that
    /// an expansion has about as many edges as the graph.
    Rounded,
}

/// Searches that differ only in their random numbers. The shortest description was kept.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Restarts {
    /// The number of searches, at least 2.
    pub runs: usize,
    /// The mean adjusted Rand index between the clusters that were kept and those of each other
    /// search: 1 if all are the same, and about 0 if they agree by chance alone.
    pub agreement: f64,
    /// The fewest clusters that a search ended with.
    pub fewest_clusters: usize,
    /// The most.
    pub most_clusters: usize,
}
