//! The edges that a reader has found so far, one list for each property.

use std::ops::Range;

use fiberlift_core::limits;

use super::kept::Kept;
use super::keys::SeenKeys;
use crate::Interner;
use crate::text::numbers::is_printed_number;
use crate::{Result, parse_real, quote};

#[derive(Default)]
pub(super) struct EdgeFacts {
    pub(super) sources: Vec<u32>,
    pub(super) targets: Vec<u32>,
    /// The edge that stands first in the file.
    pub(super) first: usize,
    /// Shorter than the edges where the last of them have no type.
    pub(super) kinds: Vec<u32>,
    pub(super) types: Interner,
    pub(super) counts: Vec<u64>,
    /// Of a quotient's edges, the totals.
    pub(super) weights: Vec<f64>,
    /// Whether some edges came without attributes, and were given the weight 1.
    pub(super) lacks_weights: bool,
    pub(super) undirected: Vec<Range<usize>>,
    pub(super) keys: SeenKeys,
    pub(super) has_type_key: bool,
    pub(super) kept: Kept,
    /// The number under which `kept` knows each edge, once edges were dropped or added.
    pub(super) origins: Option<Vec<u32>>,
}

impl EdgeFacts {
    #[inline]
    pub(super) fn extend(
        &mut self,
        sources: &[u32],
        targets: &[u32],
        directed: bool,
    ) -> Result<()> {
        let added = self.sources.len()..self.sources.len() + sources.len();
        if added.end as u64 > limits::LOADED {
            return Err(
                fiberlift_core::Error::TooLarge { what: "edges", limit: limits::LOADED }.into()
            );
        }
        self.sources.extend(sources);
        self.targets.extend(targets);
        match self.undirected.last_mut() {
            _ if directed || added.is_empty() => {}
            Some(last) if last.end == added.start => last.end = added.end,
            _ => self.undirected.push(added),
        }
        Ok(())
    }

    /// Gives the edges so far that have no type the empty one.
    pub(super) fn pad_kinds(&mut self) {
        if self.kinds.len() < self.sources.len() {
            self.kinds.resize(self.sources.len(), self.types.intern(""));
        }
    }

    /// Makes one type of `1` and `1.0`, under the shortest of their spellings. Returns a warning if
    /// it joined two that may be different codes, such as `1.1` and `1.10`.
    pub(super) fn join_equal_numbers(&mut self) -> Option<String> {
        let value = |name: &str| {
            parse_real(name)
                .ok()
                .filter(|number| is_printed_number(name) && number.abs() < 1e15)
                .map(|number| (number + 0.0).to_bits())
        };
        let mut shortest = foldhash::HashMap::<u64, &str>::default();
        for (name, value) in self.types.texts.iter().filter_map(|name| Some((name, value(name)?))) {
            let best = shortest.entry(value).or_insert(name);
            *best = (best.len(), *best).min((name.len(), name)).1;
        }
        let warning = self.types.texts.iter().find_map(|name| {
            let kept = shortest[&value(name)?];
            (kept.trim_end_matches(".0") != name.trim_end_matches(".0")).then(|| {
                format!(
                    "{} and {} are one number, and so one edge type; if they are codes, put a letter before them",
                    quote(kept),
                    quote(name)
                )
            })
        });
        let mut joined = Interner::default();
        let kinds: Vec<u32> = self
            .types
            .texts
            .iter()
            .map(|name| joined.intern(value(name).map_or(name, |value| shortest[&value])))
            .collect();
        self.kinds.iter_mut().for_each(|kind| *kind = kinds[*kind as usize]);
        self.types = joined;
        warning
    }

    /// A note on two types that differ only in letter case or in the space round them.
    pub(super) fn twin_types(&self) -> Option<String> {
        let mut by_folded = foldhash::HashMap::default();
        self.types.texts.iter().find_map(|name| {
            let twin = by_folded.insert(name.trim().to_lowercase(), name)?;
            Some(format!("{} and {} are read as different edge types", quote(twin), quote(name)))
        })
    }

    /// Keeps these edges, in this order.
    pub(super) fn select(&mut self, order: Vec<u32>) {
        fn pick<T: Copy>(column: &mut Vec<T>, order: &[u32]) {
            *column = order.iter().filter_map(|&edge| column.get(edge as usize).copied()).collect();
        }
        for column in [&mut self.sources, &mut self.targets, &mut self.kinds] {
            pick(column, &order);
        }
        pick(&mut self.counts, &order);
        pick(&mut self.weights, &order);
        self.first = order.iter().position(|&edge| edge as usize == self.first).unwrap_or(0);
        self.origins = Some(match &self.origins {
            Some(earlier) => order.iter().map(|&edge| earlier[edge as usize]).collect(),
            None => order,
        });
    }

    /// Keeps the marked edges, and the types that those have.
    pub(super) fn keep(&mut self, is_kept: &[bool]) {
        let order: Vec<u32> =
            (0..is_kept.len() as u32).filter(|&edge| is_kept[edge as usize]).collect();
        let place = |edge: usize| order.partition_point(|&kept| (kept as usize) < edge);
        for run in &mut self.undirected {
            *run = place(run.start)..place(run.end);
        }
        self.select(order);

        let mut used = Interner::default();
        let mut new_kinds = vec![None; self.types.texts.len()];
        for kind in &mut self.kinds {
            let name = self.types.texts.get(*kind as usize).unwrap_or_default();
            *kind = *new_kinds[*kind as usize].get_or_insert_with(|| used.intern(name));
        }
        self.types = used;
    }

    /// Adds the reverse of every undirected edge but the loops.
    pub(super) fn mirror_undirected(&mut self) {
        let listed = self.sources.len();
        let mirrored = std::mem::take(&mut self.undirected).into_iter().flatten();
        let mirrored = mirrored.filter(|&edge| self.sources[edge] != self.targets[edge]);
        self.select((0..listed).chain(mirrored).map(|edge| edge as u32).collect());
        self.sources[listed..].swap_with_slice(&mut self.targets[listed..]);
    }

    /// Whether every edge is there in both directions.
    pub(super) fn is_symmetric(&self) -> bool {
        let upward = |from: &[u32], to: &[u32]| {
            let ends = from.iter().zip(to).enumerate().filter(|(_, (from, to))| from < to);
            let mut found: Vec<_> = ends
                .map(|(edge, (&from, &to))| {
                    (
                        from,
                        to,
                        self.kinds.get(edge).copied(),
                        self.weights.get(edge).map(|weight| weight.to_bits()),
                    )
                })
                .collect();
            found.sort_unstable();
            found
        };
        // Most lists fail this test, which needs no sorting.
        let sum = |ends: &[u32]| ends.iter().map(|&end| u64::from(end)).sum::<u64>();
        sum(&self.sources) == sum(&self.targets)
            && self.sources != self.targets
            && upward(&self.sources, &self.targets) == upward(&self.targets, &self.sources)
    }

    /// The name of an edge's type, or `""`.
    pub(super) fn type_of(&self, edge: usize) -> &str {
        self.kinds
            .get(edge)
            .and_then(|&kind| self.types.texts.get(kind as usize))
            .unwrap_or_default()
    }
}
