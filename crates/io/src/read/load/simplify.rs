//! Drops loops and folds repeated edges.

use crate::{Loader, counted, quote};

impl Loader<'_> {
    /// Keeps the first edge of each pair and type, with the sum of their weights.
    ///
    /// With `has_two_ways`, the list is directed but the network is not. The two directions of a
    /// pair then describe one edge, so their weights are not added but averaged.
    pub(super) fn simplify(&mut self, is_directed: bool, has_two_ways: bool) {
        let edges = &mut self.edges;
        let key = |edge: u32| {
            let (from, to) = (edges.sources[edge as usize], edges.targets[edge as usize]);
            let ends = if is_directed { (from, to) } else { (from.min(to), from.max(to)) };
            (ends, edges.kinds.get(edge as usize).copied())
        };
        let is_no_loop = |&edge: &u32| edges.sources[edge as usize] != edges.targets[edge as usize];
        let mut order: Vec<u32> = (0..edges.sources.len() as u32).filter(is_no_loop).collect();
        order.sort_unstable_by_key(|&edge| (key(edge), edge));

        let mut is_kept = vec![false; edges.sources.len()];
        let mut weights = edges.weights.clone();
        let mut unequal_pairs = 0;
        for repeats in order.chunk_by(|&one, &other| key(one) == key(other)) {
            let first = repeats[0] as usize;
            is_kept[first] = true;
            if weights.is_empty() {
                continue;
            }
            let mut totals = [None, None];
            for &edge in repeats {
                let is_back = has_two_ways && edges.sources[edge as usize] != edges.sources[first];
                *totals[usize::from(is_back)].get_or_insert(0.0) += edges.weights[edge as usize];
            }
            weights[first] = match totals {
                [Some(forth), Some(back)] if forth != back => {
                    unequal_pairs += 1;
                    f64::midpoint(forth, back)
                }
                [forth, _] => forth.unwrap_or_default(),
            };
        }
        let loops = (is_kept.len() - order.len()) as u64;
        edges.weights = weights;
        edges.keep(&is_kept);
        let folded = (order.len() - edges.sources.len()) as u64;
        self.report_simplifying(loops, folded, unequal_pairs);
    }

    fn report_simplifying(&mut self, loops: u64, folded: u64, unequal_pairs: u64) {
        let mut note = format!(
            "`simplify` drops {} and folds {}",
            counted(loops, "loop"),
            counted(folded, "repeated edge")
        );
        let is_other = |name: &&str| {
            [&self.type_key, &self.weight_key].iter().all(|key| key.as_deref() != Some(name))
        };
        if let Some(name) = self.edges.kept.names().find(is_other).filter(|_| folded > 0) {
            note += &format!("; of columns such as {}, the first edge's value stays", quote(name));
        }
        self.note(note);
        if unequal_pairs > 0 {
            self.warn(format!(
                "the two directions have different weights for {}; `simplify` takes their mean",
                counted(unequal_pairs, "pair")
            ));
        }
    }
}
