//! Random networks on the same nodes: edges of one block trade ends.

mod block;
mod chain;
mod grouping;
mod partners;
mod rows;
mod sieve;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use self::block::TradeBlock;
use self::chain::Chain;
use crate::coloring::rules::is_autonomous;
use crate::model::inputs::Inputs;
use crate::support::parallel;
use crate::support::random::{Purpose, Stream, Streams, mix};
use crate::support::shared_sort;
use crate::{Control, Direction, EdgeList, Error, Graph, Refinement, SourceRule};

/// Draws graphs with the in- and out-degrees, for each edge type, of a given one.
///
/// Loops stay where they are, and no new loop or repeated edge is made. As the trades grow in
/// number, all such simple graphs become equally likely. An edge takes its weight and its
/// attributes along with its target, or with its source where outputs are coloured.
///
/// ```
/// use fiberlift_core::{Control, Graph, Rewiring};
///
/// let ring = Graph::directed(50, (0..50).map(|node| (node, (node + 1) % 50)).collect())?;
/// let rewired = Rewiring::keeping_degrees(&ring).draw(7, 1, &Control::default())?;
/// assert!(rewired.graph.edge_count() == 50 && rewired.moved > 40);
/// # Ok::<(), fiberlift_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rewiring<'a> {
    graph: &'a Graph,
    blocks: Vec<TradeBlock>,
    /// Whether edges keep their sources and trade their targets.
    is_turned: bool,
    /// Whether edges trade their sources, though their weights and attributes belong to those.
    follows_sources: bool,
    trades_per_edge: u64,
}

/// One draw of a [`Rewiring`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewired {
    /// The graph.
    pub graph: Graph,
    /// How many of its edges the given graph did not have.
    pub moved: u64,
    /// The trades that were tried, rejected ones included.
    pub trades: u64,
}

impl<'a> Rewiring<'a> {
    /// Any two edges of one type may trade their sources.
    pub fn keeping_degrees(graph: &'a Graph) -> Self {
        Rewiring::new(graph, None, Direction::In, 1)
    }

    /// Keeps the degrees, and of these rules what needs no refinement. With starting colours, a
    /// node keeps its number of edges from each, so a two-mode network stays one. The direction
    /// says which end of an edge that is true of, and which keeps its weight and attributes.
    pub fn keeping_start(graph: &'a Graph, rules: &Refinement) -> Result<Self, Error> {
        graph.require_start(rules)?;
        Ok(match &rules.start {
            Some(start) => {
                Rewiring::in_blocks(graph, Some(start), graph.direction(rules), false, 1)
            }
            None => Rewiring::keeping_degrees(graph).following(rules),
        })
    }

    /// Turning the trades round instead would change the edges that a seed gives.
    fn following(self, rules: &Refinement) -> Self {
        Rewiring { follows_sources: self.graph.direction(rules) == Direction::Out, ..self }
    }

    /// Keeps also the colouring that these rules give (NeSt: Stamm et al., 2023).
    pub fn keeping_colors(
        graph: &'a Graph,
        rules: &Refinement,
        threads: usize,
    ) -> Result<Self, Error> {
        graph.require_start(rules)?;
        if rules.depth == Some(0) {
            return Ok(Rewiring::keeping_degrees(graph).following(rules));
        }
        // A round sees only the colours of the round before.
        let before = Refinement { depth: rules.depth.map(|depth| depth - 1), ..rules.clone() };
        let (mut classes, _) = graph.refined(&before, threads);
        if rules.sources == SourceRule::Autonomous {
            let rows = graph.counted_rows(rules);
            let own = (0..rows.nodes()).filter(|&node| is_autonomous(&rows, node));
            own.for_each(|node| classes[node] = (rows.nodes() + node) as u32);
        }
        Ok(Rewiring::new(graph, Some(&classes), graph.direction(rules), threads))
    }

    /// Ends may be traded within a class. Without classes, all nodes are in one.
    pub(crate) fn new(
        graph: &'a Graph,
        classes: Option<&[u32]>,
        direction: Direction,
        threads: usize,
    ) -> Self {
        Rewiring::in_blocks(graph, classes, direction, classes.is_some(), threads)
    }

    /// `keeps_totals` also keeps the weight that each node gets from each class.
    fn in_blocks(
        graph: &'a Graph,
        classes: Option<&[u32]>,
        direction: Direction,
        keeps_totals: bool,
        threads: usize,
    ) -> Self {
        let blocks = grouping::blocks(graph, classes, direction, keeps_totals, threads);
        let is_turned = direction == Direction::Out;
        Rewiring { graph, blocks, is_turned, follows_sources: false, trades_per_edge: 10 }
    }

    /// Sets the trades that are tried for each edge, 10 at first. Small and dense blocks get more.
    pub fn with_trades(self, trades_per_edge: u32) -> Self {
        Rewiring { trades_per_edge: trades_per_edge.into(), ..self }
    }

    /// The graph for a seed, which does not depend on `threads`.
    pub fn draw(&self, seed: u64, threads: usize, control: &Control) -> Result<Rewired, Error> {
        let streams = Streams::new(seed, Purpose::Trades);
        let each = self.blocks.iter().map(|block| block.trades(self.trades_per_edge));
        let (trades, done) = (each.fold(0, u64::saturating_add), AtomicU64::new(0));
        let advance = |more| {
            control.report(
                "rewiring",
                done.fetch_add(more, Ordering::Relaxed) + more,
                Some(trades),
            );
            control.check().is_ok()
        };
        let rows = &self.graph.stored;
        let mut ends = [rows.targets(), rows.sources.clone()];
        if self.is_turned {
            ends.reverse();
        }
        // The blocks have no edge in common, so threads can share the columns.
        let ends = ends.map(|side| side.into_iter().map(AtomicU32::new).collect());
        let mut tasks: Vec<_> = (0..).zip(&self.blocks).collect();
        // With the largest first, the threads end together.
        shared_sort::by_key(&mut tasks, |(_, block)| Reverse(block.edges.len()));
        parallel::for_each(threads, tasks.into_iter(), |(index, block)| {
            let trades = block.trades(self.trades_per_edge);
            if block.is_complete {
                advance(trades);
                return;
            }
            let mut chain = Chain::new(block, &ends);
            chain.run(trades, streams.get(index), advance);
            chain.store(&ends);
        });
        control.check()?;
        let mut ends = ends.map(|side| side.into_iter().map(AtomicU32::into_inner).collect());
        if self.follows_sources {
            self.return_to_sources(&mut ends, streams.get(u64::MAX));
        }
        if self.is_turned {
            ends.reverse();
        }
        let [targets, sources] = ends;
        let graph = self.graph.with_edges(EdgeList {
            sources,
            targets,
            kinds: rows.kinds.clone(),
            types: self.graph.types.clone(),
            weights: rows.weights.iter().map(|weight| weight.0).collect(),
            attributes: self.graph.edge_attributes.clone(),
            threads,
        })?;
        let moved = graph.edge_count() - shared_edges(rows, &graph.stored, threads);
        Ok(Rewired { moved, graph, trades })
    }

    /// Rearranges traded edges so that each place has its old source again, and a random one of
    /// that node's new targets.
    fn return_to_sources(&self, [targets, sources]: &mut [Vec<u32>; 2], mut stream: Stream) {
        let (old_targets, old_sources) = (self.graph.stored.targets(), &self.graph.stored.sources);
        let kind = |edge: usize| self.graph.stored.kind(edge);
        let is_no_loop = |&edge: &usize| old_sources[edge] != old_targets[edge];
        let mut old_places: Vec<usize> = (0..sources.len()).filter(is_no_loop).collect();
        let mut new_places = old_places.clone();
        stream.shuffle(&mut new_places);
        old_places.sort_by_key(|&edge| (old_sources[edge], kind(edge)));
        new_places.sort_by_key(|&edge| (sources[edge], kind(edge)));
        for (old, new) in old_places.into_iter().zip(new_places) {
            // Trades have left each target in its place.
            targets[old] = old_targets[new];
        }
        sources.copy_from_slice(old_sources);
    }

    /// Measures so many independent draws, side by side. `measure` gets a silent control that is
    /// cancelled with the given one. The results do not depend on `threads`.
    pub fn sample<T: Send>(
        &self,
        samples: u32,
        seed: u64,
        (threads, control): (usize, &Control),
        measure: impl Fn(Graph, &Control) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (silent, done) = (Control::default(), AtomicU64::new(0));
        let _link = control.on_cancel({
            let silent = silent.clone();
            move || silent.cancel()
        });
        let results = parallel::map(threads, 0..samples, |index| {
            // Neighbouring seeds share no samples.
            let draw = |()| self.draw(mix(seed).wrapping_add(index.into()), 1, &silent);
            let result =
                silent.check().and_then(draw).and_then(|drawn| measure(drawn.graph, &silent));
            control.report(
                "sampling",
                done.fetch_add(1, Ordering::Relaxed) + 1,
                Some(samples.into()),
            );
            result
        });
        results.into_iter().collect()
    }
}

fn shared_edges(one: &Inputs, other: &Inputs, threads: usize) -> u64 {
    fn keys(rows: &Inputs, node: usize) -> impl Iterator<Item = (u32, u32)> {
        rows.row(node).map(|edge| (rows.sources[edge], rows.kind(edge)))
    }
    let shared = |node| {
        let mut theirs = keys(other, node).peekable();
        let is_shared = |key: &(u32, u32)| {
            while theirs.next_if(|their| their < key).is_some() {}
            theirs.next_if_eq(key).is_some()
        };
        keys(one, node).filter(is_shared).count() as u64
    };
    let in_piece =
        |first: usize| (first..one.nodes().min(first + parallel::PIECE)).map(shared).sum::<u64>();
    parallel::map(threads, (0..one.nodes()).step_by(parallel::PIECE), in_piece).into_iter().sum()
}
