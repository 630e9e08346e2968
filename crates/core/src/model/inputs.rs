//! Edges grouped by target: the storage that graphs, quotients and refinement share.

use std::ops::Range;

use crate::Error;
use crate::model::weight::{Total, Totals, Weight};
use crate::support::cache::{self, AHEAD};
use crate::support::interrupt::checkpoint_at;
use crate::support::{parallel, shared_sort, sorting};

/// So many loads from random places are worth starting together.
pub(crate) const AT_ONCE: usize = 256;
const NODES_PER_TASK: usize = 16_384;

/// Compressed sparse rows. `kinds` is empty without edge types, `counts` when all counts are 1,
/// and `weights` without weights. An entry's weight is that of all its edges together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Inputs {
    pub starts: Vec<u32>,
    pub sources: Vec<u32>,
    pub kinds: Vec<u32>,
    pub counts: Vec<u32>,
    pub weights: Vec<Weight>,
}

impl Inputs {
    /// No rows yet; add them with [`Inputs::end_row`].
    pub fn new() -> Self {
        Inputs {
            starts: vec![0],
            sources: Vec::new(),
            kinds: Vec::new(),
            counts: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Groups edges by target, keeping their order within a row.
    pub fn group(nodes: usize, targets: &[u32], columns: [Vec<u32>; 3]) -> Self {
        Inputs::group_on(1, nodes, targets, columns)
    }

    /// The same on several threads.
    pub fn group_on(threads: usize, nodes: usize, targets: &[u32], columns: [Vec<u32>; 3]) -> Self {
        let mut starts = vec![0u32; nodes + 1];
        let sorted = sorting::is_sorted(threads, targets);
        if sorted {
            find_ends(threads, targets, &mut starts[1..]);
        } else {
            targets.iter().for_each(|&target| starts[target as usize + 1] += 1);
            (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        }
        let [sources, kinds, counts] = columns
            .map(|column| if sorted { column } else { scatter(threads, &starts, targets, column) });
        Inputs { starts, sources, kinds, counts, weights: Vec::new() }
    }

    /// The members of each colour, as rows.
    pub fn members(colors: &[u32], color_count: usize) -> Self {
        Inputs::group(
            color_count,
            colors,
            [(0..colors.len() as u32).collect(), Vec::new(), Vec::new()],
        )
    }

    /// Adds the weights of the edges that were grouped by `targets`.
    pub fn weighing(self, threads: usize, targets: &[u32], weights: Vec<Weight>) -> Self {
        if weights.is_empty() || sorting::is_sorted(threads, targets) {
            return Inputs { weights, ..self };
        }
        Inputs { weights: scatter(threads, &self.starts, targets, weights), ..self }
    }

    pub fn end_row(&mut self) {
        self.starts.push(self.sources.len() as u32);
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline]
    pub fn parents(&self, node: usize) -> &[u32] {
        &self.sources[self.row(node)]
    }

    #[inline]
    pub fn kind(&self, edge: usize) -> u32 {
        self.kinds.get(edge).copied().unwrap_or(0)
    }

    #[inline]
    pub fn count(&self, edge: usize) -> u32 {
        self.counts.get(edge).copied().unwrap_or(1)
    }

    /// Without weights, each edge weighs 1.
    #[inline]
    pub fn weight(&self, edge: usize) -> f64 {
        self.weights.get(edge).map_or_else(|| self.count(edge).into(), |weight| weight.0)
    }

    /// Refuses weights that are not finite, or whose sum into one node is not.
    pub fn require_finite_weights(&self) -> Result<(), Error> {
        let row = |node| self.weights.get(self.row(node)).unwrap_or_default();
        let is_finite =
            |node| row(node).iter().map(|weight| weight.0.abs()).sum::<f64>().is_finite();
        if self.weights.is_empty() || (0..self.nodes()).all(is_finite) {
            return Ok(());
        }
        Err(Error::Unsupported("the weights into one node do not add up to a finite number"))
    }

    /// The target of every edge.
    pub fn targets(&self) -> Vec<u32> {
        let mut targets = Vec::with_capacity(self.sources.len());
        for node in 0..self.nodes() {
            targets.resize(self.starts[node + 1] as usize, node as u32);
        }
        targets
    }

    /// Every edge turned round, so that a row lists a node's children.
    pub fn transposed(&self) -> Inputs {
        let columns = [self.targets(), self.kinds.clone(), self.counts.clone()];
        Inputs::group(self.nodes(), &self.sources, columns).weighing(
            1,
            &self.sources,
            self.weights.clone(),
        )
    }

    /// The nodes of both sides, one side after the other. Each comes with the number that each of
    /// its types takes.
    pub fn disjoint_union(sides: [(&Inputs, &[u32]); 2], is_weighted: bool) -> Inputs {
        let is_typed = sides.iter().flat_map(|side| side.1).any(|&kind| kind > 0);
        let mut union = Inputs::new();
        for (rows, kinds) in sides {
            let (first_node, first_edge) = (union.nodes() as u32, union.sources.len() as u32);
            let edges = 0..rows.sources.len();
            union.starts.extend(rows.starts[1..].iter().map(|start| first_edge + start));
            union.sources.extend(rows.sources.iter().map(|source| first_node + source));
            union.counts.extend(edges.clone().map(|edge| rows.count(edge)));
            if is_weighted {
                union.weights.extend(edges.clone().map(|edge| Weight(rows.weight(edge))));
            }
            if is_typed {
                union.kinds.extend(edges.map(|edge| kinds[rows.kind(edge) as usize]));
            }
        }
        union
    }

    /// The entries for which `is_kept(node, entry)` holds.
    pub fn filtered(&self, is_kept: impl Fn(usize, usize) -> bool) -> Inputs {
        let mut kept = Inputs::new();
        for node in 0..self.nodes() {
            for entry in self.row(node).filter(|&entry| is_kept(node, entry)) {
                kept.sources.push(self.sources[entry]);
                kept.kinds.extend(self.kinds.get(entry));
                kept.counts.extend(self.counts.get(entry));
                kept.weights.extend(self.weights.get(entry));
            }
            kept.end_row();
        }
        kept
    }

    /// Every edge in both directions, and every loop once. For rows without counts.
    pub fn both_ways(&self) -> Inputs {
        let mut targets = self.targets();
        let (mut sources, mut kinds) = (self.sources.clone(), self.kinds.clone());
        let mut weights = self.weights.clone();
        for (edge, &source) in self.sources.iter().enumerate() {
            if source != targets[edge] {
                sources.push(targets[edge]);
                targets.push(source);
                kinds.extend(self.kinds.get(edge));
                weights.extend(self.weights.get(edge));
            }
        }
        Inputs::group(self.nodes(), &targets, [sources, kinds, Vec::new()])
            .weighing(1, &targets, weights)
            .sorted(1)
    }

    /// Each row sorted by source, then type, then count, then weight.
    pub fn sorted(mut self, threads: usize) -> Inputs {
        if self.kinds.is_empty() && self.counts.is_empty() && self.weights.is_empty() {
            self.sort_parents(threads);
            return self;
        }
        let mut entries = Vec::new();
        for node in 0..self.nodes() {
            checkpoint_at(node);
            let row = self.row(node);
            if self.parents(node).is_sorted_by(|one, next| one < next) {
                continue;
            }
            entries.clear();
            entries.extend(row.clone().map(|edge| {
                (self.sources[edge], self.kind(edge), self.count(edge), Weight(self.weight(edge)))
            }));
            entries.sort_unstable();
            for (edge, &(source, kind, count, weight)) in row.zip(&entries) {
                self.sources[edge] = source;
                self.kinds.get_mut(edge).into_iter().for_each(|place| *place = kind);
                self.counts.get_mut(edge).into_iter().for_each(|place| *place = count);
                self.weights.get_mut(edge).into_iter().for_each(|place| *place = weight);
            }
        }
        self
    }

    fn sort_parents(&mut self, threads: usize) {
        parallel::for_each(
            threads,
            share_rows(&self.starts, &mut self.sources, NODES_PER_TASK),
            |(_, starts, sources)| {
                for row in starts.windows(2) {
                    let row = (row[0] - starts[0]) as usize..(row[1] - starts[0]) as usize;
                    sorting::sort(&mut sources[row]);
                }
            },
        );
    }

    /// Brings the rows of these nodes into the cache, all at once.
    /// Gain: 1.6× on `expand --connected strong`.
    pub fn prefetch(&self, nodes: &[u32]) {
        for &node in nodes {
            cache::prefetch(&self.sources, self.starts[node as usize] as usize);
        }
    }

    /// Replaces `senders` with the colour of each entry's sender, row after row.
    pub fn sender_colors(&self, nodes: &[u32], colors: &[u32], senders: &mut Vec<u32>) {
        self.prefetch(nodes);
        senders.clear();
        for &node in nodes {
            senders.extend_from_slice(&self.sources[self.row(node as usize)]);
        }
        senders.iter_mut().for_each(|sender| *sender = colors[*sender as usize]);
    }

    /// Replaces `tally` with how many edges `node` receives per (colour, type), in that order.
    pub fn tally(&self, node: usize, colors: &[u32], tally: &mut Tally) {
        tally.clear();
        tally.extend(self.row(node).map(|edge| {
            ((colors[self.sources[edge] as usize], self.kind(edge)), u64::from(self.count(edge)))
        }));
        add_up(tally);
    }

    /// The same with the weights, or without weights the counts.
    pub fn totals(&self, node: usize, colors: &[u32], totals: &mut Totals) {
        totals.clear();
        totals.extend(self.row(node).map(|edge| {
            // Gain: 1.1× on a weighted `quotient --json`.
            if let Some(&later) = self.sources.get(edge + AHEAD) {
                cache::prefetch(colors, later as usize);
            }
            let key = (colors[self.sources[edge] as usize], self.kind(edge));
            (key, Total::of(self.weight(edge), self.count(edge)))
        }));
        totals.sort_unstable_by_key(|entry| entry.0);
        totals.dedup_by(|(key, next), (kept_key, kept)| {
            (key == kept_key).then(|| kept.add(next.value(), next.count)).is_some()
        });
    }
}

/// Where the row of each node ends among sorted `targets`.
fn find_ends(threads: usize, targets: &[u32], ends: &mut [u32]) {
    parallel::for_each(threads, ends.chunks_mut(NODES_PER_TASK).enumerate(), |(task, ends)| {
        let first = task * NODES_PER_TASK;
        let [start, end] = [first, first + ends.len()]
            .map(|node| targets.partition_point(|&target| (target as usize) < node));
        // Storing ends avoids a chain of increments on one counter.
        for (edge, &target) in (start as u32 + 1..).zip(&targets[start..end]) {
            ends[target as usize - first] = edge;
        }
        let mut last = start as u32;
        for end in ends {
            last = last.max(*end);
            *end = last;
        }
    });
}

/// Puts each value of a column into the row of its target. Each thread looks through all edges for
/// those of its own rows, which costs little beside storing them.
fn scatter<T: Copy + Default + Send + Sync>(
    threads: usize,
    starts: &[u32],
    targets: &[u32],
    column: Vec<T>,
) -> Vec<T> {
    if column.is_empty() {
        return column;
    }
    let mut grouped = vec![T::default(); column.len()];
    let nodes_per_task = (starts.len() - 1).div_ceil(threads.clamp(1, 8)).max(NODES_PER_TASK);
    parallel::for_each(
        threads,
        share_rows(starts, &mut grouped, nodes_per_task),
        |(first, starts, grouped)| {
            let mut next: Vec<u32> =
                starts[..starts.len() - 1].iter().map(|start| start - starts[0]).collect();
            let mut batch = [(0, T::default()); AT_ONCE];
            let batches = targets.chunks(AT_ONCE).zip(column.chunks(AT_ONCE));
            for (index, (targets, values)) in batches.enumerate() {
                checkpoint_at(index * AT_ONCE);
                let mut found = 0;
                for (&target, &value) in targets.iter().zip(values) {
                    let row = target.wrapping_sub(first as u32);
                    batch[found % AT_ONCE] = (row, value);
                    found += usize::from((row as usize) < next.len());
                }
                // A store whose place is still on its way from memory would hold up all later loads.
                for (row, _) in &mut batch[..found] {
                    let place = &mut next[*row as usize];
                    (*row, *place) = (*place, *place + 1);
                }
                batch[..found].iter().for_each(|&(place, value)| grouped[place as usize] = value);
            }
        },
    );
    grouped
}

/// Cuts a column into runs of rows: the first node of each, its starts and end, and its values.
fn share_rows<'a, T>(
    starts: &'a [u32],
    mut column: &'a mut [T],
    nodes: usize,
) -> impl ExactSizeIterator<Item = (usize, &'a [u32], &'a mut [T])> {
    (0..starts.len() - 1).step_by(nodes).map(move |first| {
        let starts = &starts[first..starts.len().min(first + nodes + 1)];
        let values = column.split_off_mut(..(starts[starts.len() - 1] - starts[0]) as usize);
        (first, starts, values.unwrap_or_default())
    })
}

/// Edge counts by (colour of the source, type).
pub(crate) type Tally = Vec<((u32, u32), u64)>;

/// Sorts by key and merges entries with equal keys.
pub(crate) fn add_up<K: Copy + Ord>(entries: &mut Vec<(K, u64)>) {
    entries.sort_unstable_by_key(|entry| entry.0);
    entries.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = kept.1.saturating_add(next.1);
        }
        same
    });
}

/// Puts edge types in the order of their names, so that the order of a file's lines never
/// matters, and renumbers `kinds` to match. A lone unnamed type is no type at all.
pub(crate) fn order_types(types: &mut Vec<String>, kinds: &mut Vec<u32>) -> Result<(), Error> {
    let mut ordered = types.clone();
    shared_sort::by(&mut ordered, Ord::cmp);
    if let Some(pair) = ordered.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::DuplicateName(pair[0].clone()));
    }
    let places: Vec<u32> =
        types.iter().map(|name| ordered.partition_point(|other| other < name) as u32).collect();
    for kind in kinds.iter_mut() {
        let missing = || Error::OutOfRange { what: "edge type", index: u64::from(*kind) };
        *kind = *places.get(*kind as usize).ok_or_else(missing)?;
    }
    if ordered.iter().all(String::is_empty) {
        ordered.clear();
        *kinds = Vec::new();
    }
    *types = ordered;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorted_targets_are_grouped_as_unsorted_ones_are() {
        // Some rows are empty, and so is the whole of the second task.
        let nodes = 3 * NODES_PER_TASK + 5;
        let degree = |node: usize| if node / NODES_PER_TASK == 1 { 0 } else { node % 3 };
        let rows = (0..nodes).flat_map(|node| std::iter::repeat_n(node as u32, degree(node)));
        let group = |targets: Vec<u32>| {
            Inputs::group_on(2, nodes, &targets, [targets.clone(), Vec::new(), Vec::new()])
        };
        assert!(group(rows.clone().collect()) == group(rows.rev().collect()));
    }
}
