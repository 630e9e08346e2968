//! Whether a network is an expansion of a quotient. Nothing here uses the code that expands.

pub(crate) mod audit;
pub(crate) mod checksum;
mod comparison;
mod counters;
mod unclustered;

use comparison::Comparison;

use crate::coloring::colored::clusters_in_order;
use crate::model::inputs::Inputs;
use crate::model::weight::are_alike;
use crate::{Connectivity, Error, Graph, Quotient};

/// The answer to a [`Claim`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The claim holds.
    Yes,
    /// The claim fails.
    No {
        /// A node at fault, where there is one.
        node: Option<u64>,
        /// What is wrong, as a sentence.
        reason: String,
    },
    /// Nothing was found against the claim, but it is not proved, for the reason given.
    Open(String),
}

fn no(node: Option<usize>, reason: String) -> Verdict {
    Verdict::No { node: node.map(|node| node as u64), reason }
}

/// The claim that a network is an expansion of a quotient: simple, balanced, of the right sizes.
/// Of a graph with weights, only the sizes and the total weights are claimed.
///
/// ```
/// use fiberlift_core::{Claim, Graph, Quotient, Verdict};
///
/// let quotient = Quotient::from_matrix(&[[0, 0], [1, 0]])?;
/// let star = Graph::directed(3, [(2, 0), (2, 1)].into_iter().collect())?;
/// assert_eq!(Claim::new(&quotient, &[1, 2]).verify(&star)?, Verdict::Yes);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Claim<'a> {
    quotient: &'a Quotient,
    sizes: &'a [u64],
    clusters: Option<&'a [u32]>,
    connectivity: Option<Connectivity>,
    orbits: bool,
    multigraph: bool,
    laplacian: bool,
}

impl<'a> Claim<'a> {
    /// The claim for any order of the nodes.
    pub fn new(quotient: &'a Quotient, sizes: &'a [u64]) -> Self {
        Claim {
            quotient,
            sizes,
            clusters: None,
            connectivity: None,
            orbits: false,
            multigraph: false,
            laplacian: false,
        }
    }

    /// Also claims that each node is in the cluster listed for it.
    pub fn with_clusters(self, clusters: &'a [u32]) -> Self {
        Claim { clusters: Some(clusters), ..self }
    }

    /// Also claims that the network is connected.
    pub fn connected(self, connectivity: Connectivity) -> Self {
        Claim { connectivity: Some(connectivity), ..self }
    }

    /// Also claims that automorphisms map each node to every other of its cluster. The only one
    /// tried is the shift of each cluster by one node, so the verdict may be open.
    pub fn orbits(self) -> Self {
        Claim { orbits: true, ..self }
    }

    /// Allows loops and repeated edges, which then count as inputs.
    pub fn multigraph(self) -> Self {
        Claim { multigraph: true, ..self }
    }

    /// Claims nothing of the edges inside a cluster. Unless the clusters are listed, or the nodes
    /// come cluster by cluster, the verdict is open.
    pub fn laplacian(self) -> Self {
        Claim { laplacian: true, ..self }
    }

    /// Decides the claim in O((n + m) log n) time. Errors are for malformed sizes or clusters.
    pub fn verify(&self, graph: &Graph) -> Result<Verdict, Error> {
        let nodes = self.quotient.check_sizes(self.sizes)?;
        self.check_clusters(graph)?;
        let inputs = graph.inputs();
        let quotient = if graph.is_weighted() {
            self.quotient.clone()
        } else {
            self.quotient.without_weights()
        };
        let mut comparison = Comparison::new(graph, &inputs, &quotient, self.sizes);
        comparison.is_laplacian = self.laplacian;
        let decide = || {
            if !self.multigraph && !graph.is_weighted() {
                require_simple(graph)?;
            }
            if graph.node_count() != nodes {
                let found = graph.node_count();
                return Err(no(
                    None,
                    format!("it has {found} nodes, but the sizes add up to {nodes}"),
                ));
            }
            self.require_connected(graph, &inputs)?;
            let found;
            let clusters = if let Some(clusters) = self.clusters {
                comparison.require_sizes(clusters)?;
                comparison.require_balanced(clusters)?;
                clusters
            } else {
                found = unclustered::find_clusters(&comparison, clusters_in_order(self.sizes))?;
                &found
            };
            if self.orbits { require_orbits(graph, &inputs, clusters, &quotient) } else { Ok(()) }
        };
        Ok(decide().err().unwrap_or(Verdict::Yes))
    }

    fn check_clusters(&self, graph: &Graph) -> Result<(), Error> {
        let Some(clusters) = self.clusters else { return Ok(()) };
        let (expected, found) = (graph.node_count() as usize, clusters.len());
        if found != expected {
            return Err(Error::WrongLength { what: "clusters, one per node", expected, found });
        }
        match clusters.iter().find(|&&cluster| cluster as usize >= self.sizes.len()) {
            Some(&index) => Err(Error::OutOfRange { what: "cluster", index: u64::from(index) }),
            None => Ok(()),
        }
    }

    fn require_connected(&self, graph: &Graph, inputs: &Inputs) -> Result<(), Verdict> {
        let Some((from, to)) = self.connectivity.and_then(|kind| inputs.separated_pair(kind))
        else {
            return Ok(());
        };
        let (one, other) = (graph.name(from as u64), graph.name(to as u64));
        Err(no(Some(from.max(to)), format!("there is no path from node {one} to node {other}")))
    }
}

impl Graph {
    /// Whether there are no loops, and no repeated edges of one type.
    pub fn is_simple(&self) -> bool {
        require_simple(self).is_ok()
    }
}

fn require_simple(graph: &Graph) -> Result<(), Verdict> {
    let inputs = &graph.stored;
    for node in 0..inputs.nodes() {
        let mut previous = None;
        for edge in inputs.row(node) {
            let (source, kind) = (inputs.sources[edge], inputs.kind(edge));
            let fault = if source as usize == node {
                "receives an edge from itself, but should receive none".to_owned()
            } else if previous.replace((source, kind)) == Some((source, kind)) {
                let source = graph.name(u64::from(source));
                format!("receives a repeated edge from node {source}, but should receive it once")
            } else {
                continue;
            };
            return Err(no(Some(node), format!("node {} {fault}", graph.name(node as u64))));
        }
    }
    Ok(())
}

fn require_orbits(
    graph: &Graph,
    inputs: &Inputs,
    clusters: &[u32],
    quotient: &Quotient,
) -> Result<(), Verdict> {
    let members = Inputs::members(clusters, quotient.cluster_count());
    let mut shifted = vec![0; clusters.len()];
    for cluster in 0..members.nodes() {
        let ring = members.parents(cluster);
        for (&node, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            shifted[node as usize] = next;
        }
    }
    // Automorphisms keep edges in both directions, so an orbit also sends alike.
    let (outputs, mut mine, mut theirs) = (inputs.transposed(), Vec::new(), Vec::new());
    for (node, &next) in shifted.iter().enumerate() {
        outputs.totals(node, clusters, &mut mine);
        outputs.totals(next as usize, clusters, &mut theirs);
        let differ = !are_alike(&mine, &theirs, graph.tolerance());
        if differ && quotient.merged_clusters().is_empty() {
            let (one, other) = (graph.name(node as u64), graph.name(u64::from(next)));
            let reason = format!(
                "nodes {one} and {other} share a cluster but send different numbers of edges to \
                 some cluster, so no automorphism maps one to the other"
            );
            return Err(no(Some(node), reason));
        } else if differ {
            break;
        }
    }
    let identity: Vec<u32> = (0..clusters.len() as u32).collect();
    let mut kept = |(node, &next): (usize, &u32)| {
        inputs.totals(node, &shifted, &mut mine);
        inputs.totals(next as usize, &identity, &mut theirs);
        are_alike(&mine, &theirs, graph.tolerance())
    };
    if shifted.iter().enumerate().all(&mut kept) {
        return Ok(());
    }
    Err(Verdict::Open(
        "it is an expansion, but shifting each cluster by one node is no automorphism, and no \
         others were searched for"
            .to_owned(),
    ))
}
