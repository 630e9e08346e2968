use super::{Verdict, no};
use crate::model::inputs::Inputs;
use crate::model::weight::{Total, Totals, are_alike, unmatched};
use crate::support::shared_sort;
use crate::{Graph, Quotient};

/// The most entries of a node's inputs that a message lists.
const LISTED: usize = 8;

/// A network and a quotient side by side, with their edge types matched by name. The quotient
/// has weights only if the network has.
pub(super) struct Comparison<'a> {
    /// Whether the edges inside a cluster are left out.
    pub is_laplacian: bool,
    pub graph: &'a Graph,
    pub inputs: &'a Inputs,
    pub quotient: &'a Quotient,
    pub sizes: &'a [u64],
    types: Vec<&'a str>,
    /// The place in `types` of each type of the network, and of each type of the quotient.
    shared_kinds: [Vec<u32>; 2],
}

impl<'a> Comparison<'a> {
    pub fn new(
        graph: &'a Graph,
        inputs: &'a Inputs,
        quotient: &'a Quotient,
        sizes: &'a [u64],
    ) -> Self {
        let sides = [&graph.types[..], quotient.edge_types()].map(|types| match types {
            [] => vec![""],
            named => named.iter().map(String::as_str).collect(),
        });
        let mut types = sides.concat();
        shared_sort::by(&mut types, Ord::cmp);
        types.dedup();
        let place = |name: &&str| types.partition_point(|other| other < name) as u32;
        let shared_kinds = sides.map(|names| names.iter().map(place).collect());
        Comparison { graph, inputs, quotient, sizes, types, shared_kinds, is_laplacian: false }
    }

    /// The quotient's clusters as further nodes after `first`, which has the network's types.
    pub fn union(&self, first: &Inputs) -> Inputs {
        let [of_graph, of_quotient] = &self.shared_kinds;
        let sides = [(first, &of_graph[..]), (&*self.quotient.inputs, &of_quotient[..])];
        Inputs::disjoint_union(sides, self.graph.is_weighted())
    }

    pub fn require_sizes(&self, clusters: &[u32]) -> Result<(), Verdict> {
        let mut found = vec![0; self.sizes.len()];
        clusters.iter().for_each(|&cluster| found[cluster as usize] += 1);
        match (0..found.len()).find(|&cluster| found[cluster] != self.sizes[cluster]) {
            Some(cluster) => Err(self.wrong_size(&[cluster], found[cluster])),
            None => Ok(()),
        }
    }

    pub fn wrong_size(&self, clusters: &[usize], found: u64) -> Verdict {
        let expected: u64 = clusters.iter().map(|&cluster| self.sizes[cluster]).sum();
        no(None, format!("{} should have {expected} nodes, but has {found}", self.names(clusters)))
    }

    pub fn require_balanced(&self, clusters: &[u32]) -> Result<(), Verdict> {
        let Some((node, received, expected)) = self.unbalanced(clusters).next() else {
            return Ok(());
        };
        let name = |cluster: u32| self.names(&[cluster as usize]);
        let reason = format!(
            "node {} of {} receives {}, but should receive {}",
            self.graph.name(node as u64),
            name(clusters[node]),
            self.describe(&received, &expected, name),
            self.describe(&expected, &received, name),
        );
        Err(no(Some(node), reason))
    }

    /// Each node that does not receive what its cluster should, with both.
    pub fn unbalanced(&self, clusters: &[u32]) -> impl Iterator<Item = (usize, Totals, Totals)> {
        let [graph_kinds, quotient_kinds] = &self.shared_kinds;
        let (mut received, mut expected) = (Totals::new(), Totals::new());
        clusters.iter().enumerate().filter_map(move |(node, &cluster)| {
            self.inputs.totals(node, clusters, &mut received);
            received.iter_mut().for_each(|((_, kind), _)| *kind = graph_kinds[*kind as usize]);
            expected.clear();
            let links = self.quotient.links_into(cluster as usize);
            expected.extend(links.map(|link| {
                (
                    (link.from as u32, quotient_kinds[link.kind]),
                    Total::of(link.total_weight(), link.count as u32),
                )
            }));
            if self.is_laplacian {
                received.retain(|&((sender, _), _)| sender != cluster);
                expected.retain(|&((sender, _), _)| sender != cluster);
            }
            (!are_alike(&received, &expected, self.graph.tolerance()))
                .then(|| (node, received.clone(), expected.clone()))
        })
    }

    /// Totals in words. Of many, only those that `other` does not share.
    pub fn describe(&self, tally: &Totals, other: &Totals, name: impl Fn(u32) -> String) -> String {
        let shown: Vec<_> = if tally.len().max(other.len()) > LISTED {
            unmatched(tally, other, self.graph.tolerance()).collect()
        } else {
            tally.iter().collect()
        };
        let words = |&((sender, kind), total): &((u32, u32), Total)| {
            let amount = if self.graph.is_weighted() {
                format!("a total weight of {:?}", total.tidy(total.value(), self.graph.tolerance()))
            } else {
                total.count.to_string()
            };
            match self.types[kind as usize] {
                "" => format!("{amount} from {}", name(sender)),
                edge_type => format!("{amount} of type {edge_type:?} from {}", name(sender)),
            }
        };
        let mut parts: Vec<String> = shown.into_iter().take(LISTED).map(words).collect();
        if parts.len() < tally.len() {
            parts.push(format!("edges from {} more clusters", tally.len() - parts.len()));
        }
        if parts.is_empty() { "nothing".to_owned() } else { parts.join(" and ") }
    }

    pub fn names(&self, clusters: &[usize]) -> String {
        if clusters.len() == self.sizes.len() && clusters.len() > 1 {
            return "any cluster".to_owned();
        }
        format!("cluster {}", self.joined(clusters, "/"))
    }

    pub fn joined(&self, clusters: &[usize], between: &str) -> String {
        let names: Vec<_> = clusters.iter().take(LISTED).map(|&k| self.quotient.name(k)).collect();
        format!("{}{}", names.join(between), if clusters.len() > LISTED { " …" } else { "" })
    }
}
