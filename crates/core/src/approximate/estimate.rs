//! From the search's clusters to a [`Partition`] with the likeliest quotient.

use super::labels::Labels;
use super::law::Counts;
use super::length::Code;
use super::observed::Observed;
use super::planted::{self, Received};
use super::search::Search;
use crate::coloring::refine::refine;
use crate::coloring::{color_count, number_by_first_node};
use crate::limits::{APPROXIMATED, within};
use crate::model::inputs::Inputs;
use crate::model::weight::{Totals, Weight};
use crate::repair::blocks::{Block, blocks};
use crate::{ColoredGraph, Control, Error, Graph, Partition};

impl Graph {
    /// Finds the clusters behind noise, and so many if `clusters` is given.
    ///
    /// It searches for the shortest description of the graph, which it may miss, and a later
    /// version may find a shorter one. The result does not depend on `threads`.
    pub fn approximate(
        self,
        clusters: Option<usize>,
        threads: usize,
        control: &Control,
    ) -> Result<Partition, Error> {
        if let Some(clusters) = clusters {
            within("clusters for an approximate colouring", clusters as u128, APPROXIMATED)?;
            match clusters as u64 {
                0 => return Err(Error::Empty("clusters")),
                many if many > self.node_count() => {
                    return Err(Error::TooFewNodes { nodes: self.node_count(), clusters });
                }
                _ => {}
            }
        }
        let inputs = self.inputs();
        let (mut of_node, nats_saved, supported_clusters) =
            self.search(&inputs, clusters, threads, control)?;
        number_by_first_node(&mut of_node);
        let blocks = blocks(&inputs, &of_node);
        let edits: u64 = blocks.iter().map(|block| block.edits(block.median())).sum();
        let is_balanced = if self.is_weighted() {
            refine(&inputs, of_node.clone(), self.tolerance(), threads).0 == of_node
        } else {
            edits == 0
        };
        let rows = (!is_balanced).then(|| self.likeliest_rows(&inputs, &of_node, &blocks));
        drop(inputs);
        let mut colored = ColoredGraph::new(self, of_node);
        if let Some(quotient) = rows.map(|rows| colored.quotient_of(rows)) {
            colored = colored.with_quotient(quotient);
        }
        Ok(Partition {
            supported_clusters,
            bits_saved: nats_saved / std::f64::consts::LN_2,
            has_quotient: true,
            excess: edits.into(),
            ..Partition::new(colored, is_balanced)
        })
    }

    /// The cluster of each node, the nats that they save against one, and how many were found unforced.
    fn search(
        &self,
        inputs: &Inputs,
        clusters: Option<usize>,
        threads: usize,
        control: &Control,
    ) -> Result<(Vec<u32>, f64, usize), Error> {
        let observed = Observed::new(inputs, self.is_directed());
        let mut search = Search::new(&observed, threads, control);
        let mut labels = search.find()?;
        let mut supported = labels.clusters;
        if let Some(clusters) = clusters {
            labels = search.resize(labels, clusters)?;
        }
        let mut length = search.describe(&labels, Code::Sharp)?.length;

        // Without noise, the exact colouring is the answer, even where the search would miss it.
        let (exact, _) = refine(inputs, vec![0; inputs.nodes()], self.tolerance(), threads);
        let count = color_count(&exact);
        if clusters
            .map_or(count <= (APPROXIMATED as usize).min(inputs.nodes().div_ceil(2)), |clusters| {
                clusters == count
            })
        {
            let exact = Labels::new(exact.into_iter().map(|cluster| cluster as u16).collect());
            let exact_length = search.describe(&exact, Code::Sharp)?.length;
            if exact_length <= length || count <= labels.clusters {
                (labels, length, supported) = (exact, exact_length, count);
            }
        }
        let plain = search.describe(&search.one_cluster(), Code::Sharp)?.length;
        Ok((labels.of_node.into_iter().map(u32::from).collect(), plain - length, supported))
    }

    fn likeliest_rows(&self, inputs: &Inputs, clusters: &[u32], blocks: &[Block]) -> Inputs {
        let members = Inputs::members(clusters, color_count(clusters));
        let size = |cluster: u32| members.row(cluster as usize).len() as u32;
        let received: Vec<Received> = blocks
            .iter()
            .map(|block| Received {
                counts: Counts { histogram: &block.histogram, members: size(block.to) },
                edges: block.edits(0) as f64,
                kind: block.kind as usize,
                senders: size(block.from),
                most: (size(block.from) - u32::from(block.from == block.to)) as usize,
            })
            .collect();
        let price = (members.nodes() as f64).ln();
        let mut counts =
            planted::fit(&received, clusters.len(), self.types.len().max(1), price).counts;
        if !self.is_directed() {
            // A link that only one of its ends calls for cannot be undirected.
            let both = counts.clone();
            for (block, count) in blocks.iter().zip(&mut counts) {
                let back = blocks
                    .binary_search_by_key(&(block.from, block.to, block.kind), |other| {
                        (other.to, other.from, other.kind)
                    });
                *count *= usize::from(back.is_ok_and(|back| both[back] > 0));
            }
        }
        let mut links = blocks.iter().zip(counts).filter(|(_, count)| *count > 0).peekable();
        let mut rows = Inputs::new();
        for cluster in 0..members.nodes() {
            while let Some((block, count)) =
                links.next_if(|(block, _)| block.to as usize == cluster)
            {
                rows.sources.push(block.from);
                rows.kinds.extend((!self.types.is_empty()).then_some(block.kind));
                rows.counts.push(count as u32);
            }
            rows.end_row();
            if self.is_weighted() {
                add_typical_totals(
                    &mut rows,
                    inputs,
                    members.parents(cluster),
                    clusters,
                    self.tolerance(),
                );
            }
        }
        if !self.is_directed() {
            agree_on_weights(&mut rows);
        }
        rows
    }
}

/// Gives the edges of a link and of its reverse the mean of their two weights.
fn agree_on_weights(rows: &mut Inputs) {
    let back = rows.transposed();
    for (link, total) in rows.weights.iter_mut().enumerate() {
        let (count, theirs) =
            (f64::from(rows.counts[link]), back.weight(link) / f64::from(back.count(link)));
        if total.0 / count != theirs {
            total.0 = total.0 / 2.0 + count * theirs / 2.0;
        }
    }
}

/// Gives each link of the last row the median total of the members whose count is nearest to its.
fn add_typical_totals(
    rows: &mut Inputs,
    inputs: &Inputs,
    members: &[u32],
    clusters: &[u32],
    tolerance: f64,
) {
    let links = rows.row(rows.nodes() - 1);
    let keys: Vec<(u32, u32)> =
        links.clone().map(|link| (rows.sources[link], rows.kind(link))).collect();
    let (mut seen, mut totals) = (vec![Vec::new(); keys.len()], Totals::new());
    for &node in members {
        inputs.totals(node as usize, clusters, &mut totals);
        for (link, total) in
            totals.iter().filter_map(|(key, total)| Some((keys.binary_search(key).ok()?, total)))
        {
            let count = rows.count(links.start + link);
            let scaled =
                total.tidy(total.value() * (f64::from(count) / f64::from(total.count)), tolerance);
            seen[link].push((count.abs_diff(total.count), Weight(scaled)));
        }
    }
    for mut seen in seen {
        seen.sort_unstable();
        let nearest = seen.chunk_by(|a, b| a.0 == b.0).next();
        rows.weights.push(nearest.map(|nearest| nearest[nearest.len() / 2].1).unwrap_or_default());
    }
}
