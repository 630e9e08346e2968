//! The fewest edge edits that balance given clusters. Blocks are independent, and each brings all
//! its members to one count: a median of theirs, or for one kind of edit the largest or the least.

pub(crate) mod blocks;

use self::blocks::{Block, blocks};
use crate::coloring::{color_count, number_by_first_node};
use crate::expansion::subset::{Subsets, skip_taken};
use crate::limits::{self, within};
use crate::model::inputs::Inputs;
use crate::support::interrupt::checkpoint_at;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{ColoredGraph, EdgeList, Error, Graph, Network, Quotient};

/// A kind of edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edit {
    /// An edge is added.
    Add,
    /// An edge is removed.
    Remove,
}

/// A balanced graph, and how it differs from the one that was repaired.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// The graph with its clusters, which are balanced though perhaps not minimal.
    pub network: ColoredGraph,
    /// The edges that were added.
    pub added: EdgeList,
    /// The edges that were removed.
    pub removed: EdgeList,
    /// How many of the added edges are loops or repeats, for want of other senders.
    pub forced: u64,
}

impl Graph {
    /// Balances the clusters, one for each node, with provably the fewest edits, or the fewest of
    /// the `only` kind. `names` names the clusters, or is empty.
    ///
    /// Only the number of edits is determined; which edges are picked is arbitrary, but repeatable.
    ///
    /// ```
    /// use fiberlift_core::Graph;
    ///
    /// let star = Graph::directed(4, [(0, 1), (0, 2)].into_iter().collect())?;
    /// let repaired = star.repair(&[0, 1, 1, 1], &[], None)?;
    /// assert_eq!((repaired.added.sources, repaired.added.targets), (vec![0], vec![3]));
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn repair(
        self,
        clusters: &[u32],
        names: &[String],
        only: Option<Edit>,
    ) -> Result<Repaired, Error> {
        self.repair_if(clusters, names, only, |_| Ok(()))
    }

    /// The same, but `allow` first hears how many edges the result will have.
    #[doc(hidden)]
    pub fn repair_if<E: From<Error>>(
        self,
        clusters: &[u32],
        names: &[String],
        only: Option<Edit>,
        allow: impl FnOnce(u64) -> Result<(), E>,
    ) -> Result<Repaired, E> {
        Graph::require_repairable(self.is_directed(), self.is_weighted())?;
        let (numbers, names) = self.renumbered(clusters, names)?;
        let count_of = |block: &Block| match only {
            None => block.median(),
            Some(Edit::Add) => block.histogram.len() - 1,
            Some(Edit::Remove) => {
                block.histogram.iter().position(|&members| members > 0).unwrap_or(0)
            }
        };
        let members = Inputs::members(&numbers, color_count(&numbers));
        let mut builder = Quotient::builder(members.nodes());
        for block in blocks(&self.stored, &numbers) {
            let edge_type = self.types.get(block.kind as usize).map_or("", String::as_str);
            builder.link(
                block.from as usize,
                block.to as usize,
                count_of(&block) as u64,
                edge_type,
            );
        }
        if !names.is_empty() {
            builder.names(names);
        }
        let quotient = builder.build()?;
        let edges = quotient
            .links()
            .map(|link| u128::from(link.count) * members.row(link.to).len() as u128);
        allow(within("edges after the repair", edges.sum(), limits::LOADED)?)?;

        let mut editor = Editor::new(&self, &numbers, &members);
        let streams = Streams::new(0, Purpose::Repair);
        for node in 0..numbers.len() {
            checkpoint_at(node);
            editor.edit(node, &quotient, &mut streams.get(node as u64));
        }
        let Editor { mut kept, places, added, removed, forced, .. } = editor;
        kept.attributes =
            self.edge_attributes.iter().map(|column| column.select(&places)).collect();
        kept.sources.extend(&added.sources);
        kept.targets.extend(&added.targets);
        kept.kinds.extend(&added.kinds);
        let network = ColoredGraph::new(self.with_edges(kept)?, numbers);
        let quotient = Quotient { names: quotient.names, ..network.quotient().clone() };
        Ok(Repaired { network: network.with_quotient(quotient), added, removed, forced })
    }

    /// Fails, with the reason, for a kind of graph that [`Graph::repair`] cannot serve.
    pub fn require_repairable(is_directed: bool, is_weighted: bool) -> Result<(), Error> {
        Err(Error::Unsupported(if !is_directed {
            "an undirected network cannot be repaired: an edit changes the counts of both its ends, so the fewest cannot be found block by block"
        } else if is_weighted {
            "a weighted network cannot be repaired: totals are met by changing weights, which a number of edge edits does not measure"
        } else {
            return Ok(());
        }))
    }

    /// The clusters and their names, in the order of their first nodes.
    fn renumbered(
        &self,
        clusters: &[u32],
        names: &[String],
    ) -> Result<(Vec<u32>, Vec<String>), Error> {
        let (expected, found) = (self.stored.nodes(), clusters.len());
        if found != expected {
            return Err(Error::WrongLength { what: "clusters, one per node", expected, found });
        }
        let known = if names.is_empty() { expected } else { names.len() };
        if let Some(&index) = clusters.iter().find(|&&cluster| cluster as usize >= known) {
            return Err(Error::OutOfRange { what: "cluster", index: index.into() });
        }
        let (mut numbers, mut ordered) = (clusters.to_vec(), Vec::new());
        number_by_first_node(&mut numbers);
        for (&number, &cluster) in numbers.iter().zip(clusters) {
            if number as usize == ordered.len() {
                ordered.extend(names.get(cluster as usize).cloned());
            }
        }
        Ok((numbers, ordered))
    }
}

struct Editor<'a> {
    graph: &'a Graph,
    clusters: &'a [u32],
    members: &'a Inputs,
    kept: EdgeList,
    /// The place of each kept edge in the graph.
    places: Vec<u32>,
    added: EdgeList,
    removed: EdgeList,
    forced: u64,
    subsets: Subsets,
}

fn push(list: &mut EdgeList, source: u32, target: usize, kind: u32) {
    list.sources.push(source);
    list.targets.push(target as u32);
    list.kinds.extend((!list.types.is_empty()).then_some(kind));
}

impl<'a> Editor<'a> {
    fn new(graph: &'a Graph, clusters: &'a [u32], members: &'a Inputs) -> Self {
        let list = EdgeList { types: graph.types.clone(), ..EdgeList::default() };
        let (kept, added, removed) = (list.clone(), list.clone(), list);
        Editor {
            graph,
            clusters,
            members,
            kept,
            places: Vec::new(),
            added,
            removed,
            forced: 0,
            subsets: Subsets::default(),
        }
    }

    /// Gives one node exactly the links of its cluster.
    fn edit(&mut self, node: usize, quotient: &Quotient, stream: &mut Stream) {
        let (rows, types) = (&self.graph.stored, &self.graph.types);
        let wanted = quotient.links_into(self.clusters[node] as usize).map(|link| {
            let kind = types.partition_point(|name| name.as_str() < quotient.edge_type(link.kind));
            ((link.from as u32, kind as u32), link.count as usize)
        });
        let mut wanted: Vec<((u32, u32), usize)> = wanted.collect();
        // Within a block, loops and repeats come last and so are removed first.
        let ranked = rows.row(node).map(|edge| {
            let (source, kind) = (rows.sources[edge], rows.kind(edge));
            let is_repeat = edge > rows.row(node).start
                && (rows.sources[edge - 1], rows.kind(edge - 1)) == (source, kind);
            (
                (self.clusters[source as usize], kind),
                is_repeat || source as usize == node,
                stream.below(u64::MAX),
                edge,
            )
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        for &(key, .., edge) in &ranked {
            match wanted.binary_search_by_key(&key, |link| link.0).map(|at| &mut wanted[at].1) {
                Ok(lacking) if *lacking > 0 => {
                    *lacking -= 1;
                    self.places.push(edge as u32);
                    push(&mut self.kept, rows.sources[edge], node, key.1);
                }
                _ => push(&mut self.removed, rows.sources[edge], node, key.1),
            }
        }
        for (key, lacking) in wanted.into_iter().filter(|&(_, lacking)| lacking > 0) {
            let block = ranked[ranked.partition_point(|edge| edge.0 < key)..]
                .iter()
                .take_while(|edge| edge.0 == key);
            let parents = block.map(|edge| rows.sources[edge.3]).collect();
            self.add(node, key, lacking, parents, stream);
        }
    }

    /// Adds edges from members that are neither the node nor its `parents`, while there are any.
    fn add(
        &mut self,
        node: usize,
        (from, kind): (u32, u32),
        lacking: usize,
        parents: Vec<u32>,
        stream: &mut Stream,
    ) {
        let senders = self.members.parents(from as usize);
        let taken = parents
            .into_iter()
            .chain([node as u32])
            .filter_map(|parent| senders.binary_search(&parent).ok());
        let mut taken: Vec<u64> = taken.map(|rank| rank as u64).collect();
        taken.sort_unstable();
        taken.dedup();
        let free = senders.len() - taken.len();
        let mut ranks = vec![0; lacking.min(free)];
        self.subsets.draw(stream, free as u64, &mut ranks);
        skip_taken(&mut ranks, taken.into_iter());
        self.forced += (lacking - ranks.len()) as u64;
        ranks.resize_with(lacking, || stream.below(senders.len() as u64));
        ranks
            .into_iter()
            .for_each(|rank| push(&mut self.added, senders[rank as usize], node, kind));
    }
}
