//! The slots of a block, in a row for each owner.

use std::hint::select_unpredictable;

use crate::support::cache;

const SPAN: u32 = u32::BITS;
const ENDS_PER_CACHE_LINE: usize = 16;

/// Slots are numbered row after row.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    /// In ascending order.
    pub owners: Vec<u32>,
    /// The first slot of each row, and then the number of slots.
    starts: Vec<u32>,
    /// The length of the longest row.
    pub longest: u32,
    lookup: Lookup,
}

/// How the row of a slot is found.
#[derive(Clone, Debug)]
enum Lookup {
    /// All rows have this length.
    /// Gain: 1.25× on `--out-degrees even` at in-degree 40.
    Equal(u32),
    Spans(Vec<Span>),
}

/// All that tells the rows of `SPAN` consecutive slots, so that a lookup is one cache miss.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    /// A bit for each slot, set where a row starts.
    row_starts: u32,
    rows_before: u32,
    /// The nearest starts of rows outside it. The end of the last row counts as one.
    start_before: u32,
    start_after: u32,
}

/// A slot, and where its row lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub index: u32,
    pub row: u32,
    pub row_start: u32,
    pub row_len: u32,
}

impl Rows {
    /// From the owner of each slot, in ascending order. There is at least one.
    pub fn new(owners_of_slots: impl Iterator<Item = u32>) -> Self {
        let (mut owners, mut starts, mut slots) = (Vec::new(), Vec::new(), 0);
        for owner in owners_of_slots {
            if owners.last() != Some(&owner) {
                owners.push(owner);
                starts.push(slots);
            }
            slots += 1;
        }
        starts.push(slots);
        let lengths = starts.windows(2).map(|ends| ends[1] - ends[0]);
        let longest = lengths.clone().max().unwrap_or(0);
        let lookup = if lengths.min() == Some(longest) {
            Lookup::Equal(longest)
        } else {
            Lookup::Spans(spans(&starts))
        };
        Rows { owners, starts, longest, lookup }
    }

    pub fn slot_count(&self) -> usize {
        self.starts[self.owners.len()] as usize
    }

    /// Each owner with its part of a column that has a value for each slot.
    pub fn split<'a, T>(&'a self, column: &'a [T]) -> impl Iterator<Item = (u32, &'a [T])> {
        let parts = self.starts.windows(2).map(|ends| &column[ends[0] as usize..ends[1] as usize]);
        self.owners.iter().copied().zip(parts)
    }

    #[inline(always)]
    pub fn slot(&self, index: u32) -> Slot {
        match &self.lookup {
            &Lookup::Equal(row_len) => {
                let row = index / row_len;
                Slot { index, row, row_start: row * row_len, row_len }
            }
            Lookup::Spans(spans) => spans[(index / SPAN) as usize].slot(index),
        }
    }

    /// Prefetches what [`Rows::slot`] will read.
    #[inline(always)]
    pub fn prefetch(&self, index: u32) {
        if let Lookup::Spans(spans) = &self.lookup {
            cache::prefetch(spans, (index / SPAN) as usize);
        }
    }

    /// The next slot, and after the last one the first.
    #[inline(always)]
    pub fn after(&self, slot: Slot) -> Slot {
        if slot.index + 1 < slot.row_start + slot.row_len {
            return Slot { index: slot.index + 1, ..slot };
        }
        self.first_slot(if slot.row as usize + 1 < self.owners.len() { slot.row + 1 } else { 0 })
    }

    pub fn first_slot_of(&self, owner: u32) -> Option<Slot> {
        self.owners.binary_search(&owner).ok().map(|row| self.first_slot(row as u32))
    }

    #[inline(always)]
    fn first_slot(&self, row: u32) -> Slot {
        let row_start = self.starts[row as usize];
        let row_len = self.starts[row as usize + 1] - row_start;
        Slot { index: row_start, row, row_start, row_len }
    }
}

impl Span {
    #[inline(always)]
    fn slot(self, index: u32) -> Slot {
        let first = index - index % SPAN;
        let up_to_slot = u32::MAX >> (SPAN - 1 - index % SPAN);
        let (earlier, later) = (self.row_starts & up_to_slot, self.row_starts & !up_to_slot);
        // Which way these choices fall is random, so a branch would often be mispredicted.
        let last_earlier = first + (earlier | 1).ilog2();
        let row_start = select_unpredictable(earlier == 0, self.start_before, last_earlier);
        let row_end =
            select_unpredictable(later == 0, self.start_after, first + later.trailing_zeros());
        let row = self.rows_before + earlier.count_ones() - 1;
        Slot { index, row, row_start, row_len: row_end - row_start }
    }
}

/// Prefetches every cache line of so many ends, at least one.
#[inline(always)]
pub(super) fn prefetch_ends<T>(ends: &[T], first: usize, len: usize) {
    for line in 0..len.div_ceil(ENDS_PER_CACHE_LINE) {
        cache::prefetch(ends, first + line * ENDS_PER_CACHE_LINE);
    }
    cache::prefetch(ends, first + len - 1);
}

/// `starts` ends with the number of slots.
fn spans(starts: &[u32]) -> Vec<Span> {
    let mut row = 0;
    let span = |first: u32| {
        let start_before = starts[row.max(1) - 1];
        let mut span = Span { rows_before: row as u32, start_before, ..Span::default() };
        while row + 1 < starts.len() && starts[row] - first < SPAN {
            span.row_starts |= 1 << (starts[row] - first);
            row += 1;
        }
        Span { start_after: starts[row], ..span }
    };
    (0..starts[starts.len() - 1]).step_by(SPAN as usize).map(span).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_slot_finds_its_row() {
        let ragged = [1, 31, 32, 1, 1, 100, 29, 64, 3];
        for lengths in [&ragged[..], &ragged[..3], &[5; 20]] {
            let owners = || (0..).zip(lengths).flat_map(|(row, &len)| vec![row; len]);
            let rows = Rows::new(owners());
            let mut walked = rows.slot(0);
            for (index, row) in (0..).zip(owners()) {
                let row_start = lengths[..row as usize].iter().sum::<usize>() as u32;
                let expected =
                    Slot { index, row, row_start, row_len: lengths[row as usize] as u32 };
                assert_eq!([rows.slot(index), walked], [expected; 2]);
                walked = rows.after(walked);
            }
            assert_eq!(walked, rows.slot(0));
        }
    }
}
