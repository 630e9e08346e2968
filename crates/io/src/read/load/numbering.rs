//! From the codes of ids to node numbers.

use foldhash::HashMap;

use super::ids::FIRST_NAME;
use crate::{Result, pipeline};

const ABSENT: u32 = u32::MAX;
/// One plain pass over so many codes is worth a task.
const PIECE: usize = 1 << 18;

/// The declared nodes in their order, then the others: by value if all ids are integers, else as
/// the edges meet them.
#[derive(Default)]
pub(super) struct Numbering {
    /// The code of each node.
    pub(super) codes: Vec<u32>,
    /// How many of them were declared.
    pub(super) declared: usize,
    /// The first code, if the codes are consecutive. The tables are then not needed.
    pub(super) offset: Option<u32>,
    dense: Vec<u32>,
    sparse: HashMap<u32, u32>,
    named: Vec<u32>,
}

impl Numbering {
    /// `ends` are the sources and the targets, and `names` counts the ids that are no integers.
    pub(super) fn new(
        declared: &[u32],
        ends: [&[u32]; 2],
        names: usize,
        threads: usize,
    ) -> Result<Self> {
        if declared.is_empty() && are_met_in_order(ends, names) {
            let codes: Vec<u32> = (FIRST_NAME..).take(names).collect();
            return Ok(Self { offset: run_start(&codes), codes, ..Self::default() });
        }
        let threads = threads_for(ends[0].len(), threads);
        let (of_nodes, of_edges) = (span(&[declared], threads)?, span(&ends, threads)?);
        let is_covered = of_nodes.0 <= of_edges.0 && of_edges.1 <= of_nodes.1;
        if let offset @ Some(_) = run_start(declared).filter(|_| is_covered) {
            let (codes, declared) = (declared.to_vec(), declared.len());
            return Ok(Self { codes, declared, offset, ..Self::default() });
        }
        let integers = (of_nodes.1.max(of_edges.1).max(-1) as u32).wrapping_add(1);
        let [sources, targets] = ends;
        let all = || declared.iter().chain(sources).chain(targets).copied();
        let is_dense = integers as usize <= 4 * (declared.len() + sources.len()) + 1024;
        let mut numbering = Self { named: vec![ABSENT; names], ..Self::default() };
        if is_dense {
            numbering.dense.resize(integers as usize, ABSENT);
        } else {
            numbering
                .sparse
                .extend(all().filter(|&code| code < FIRST_NAME).map(|code| (code, ABSENT)));
        }
        declared.iter().for_each(|&code| numbering.add(code));
        numbering.declared = numbering.codes.len();
        if names > 0 {
            let ends = sources.iter().zip(targets).flat_map(|(&source, &target)| [source, target]);
            ends.for_each(|code| numbering.add(code));
        } else if is_dense {
            let seen = mark(ends, integers, threads)?;
            let is_seen = |&code: &u32| seen[code as usize / 64] >> (code % 64) & 1 == 1;
            (0..integers).filter(is_seen).for_each(|code| numbering.add(code));
        } else {
            let mut codes: Vec<u32> = numbering.sparse.keys().copied().collect();
            codes.sort_unstable();
            codes.into_iter().for_each(|code| numbering.add(code));
        }
        Ok(Self { offset: run_start(&numbering.codes), ..numbering })
    }

    #[inline]
    fn add(&mut self, code: u32) {
        let slot = match code.checked_sub(FIRST_NAME) {
            Some(index) => &mut self.named[index as usize],
            None => self
                .dense
                .get_mut(code as usize)
                .unwrap_or_else(|| self.sparse.entry(code).or_insert(ABSENT)),
        };
        if *slot == ABSENT {
            *slot = self.codes.len() as u32;
            self.codes.push(code);
        }
    }

    #[inline]
    pub(super) fn node(&self, code: u32) -> Option<u32> {
        if let Some(offset) = self.offset {
            return code.checked_sub(offset).filter(|&node| (node as usize) < self.codes.len());
        }
        let slot = match code.checked_sub(FIRST_NAME) {
            Some(index) => self.named.get(index as usize),
            None => self.dense.get(code as usize).or_else(|| self.sparse.get(&code)),
        };
        slot.copied().filter(|&node| node != ABSENT)
    }

    /// Turns the codes that were numbered into node numbers.
    pub(super) fn apply(&self, ends: [&mut [u32]; 2], threads: usize) -> Result<()> {
        let renumber = |codes: &mut [u32], _: &mut (), _: &mut ()| {
            match self.offset {
                Some(offset) => codes.iter_mut().for_each(|code| *code -= offset),
                None => {
                    codes.iter_mut().for_each(|code| *code = self.node(*code).unwrap_or(ABSENT))
                }
            }
            Ok(())
        };
        let threads = threads_for(ends[0].len(), threads);
        let pieces = ends.into_iter().flat_map(|codes| codes.chunks_mut(PIECE));
        pipeline::run(threads, pieces, renumber, |()| Ok(()))
    }
}

/// A pass over a few edges is done before a second thread has started.
fn threads_for(edges: usize, threads: usize) -> usize {
    if edges > PIECE { threads } else { 1 }
}

/// The first code, if they are consecutive integers or consecutive names.
fn run_start(codes: &[u32]) -> Option<u32> {
    let first = *codes.first()?;
    let end = if first < FIRST_NAME { FIRST_NAME } else { u32::MAX };
    codes.iter().copied().eq((first..end).take(codes.len())).then_some(first)
}

/// The least and the greatest code, read as signed, which puts names before integers.
fn span(columns: &[&[u32]], threads: usize) -> Result<(i32, i32)> {
    const EMPTY: (i32, i32) = (i32::MAX, i32::MIN);
    let join = |one: (i32, i32), other: (i32, i32)| (one.0.min(other.0), one.1.max(other.1));
    let mut whole = EMPTY;
    pipeline::run(
        threads,
        columns.iter().flat_map(|codes| codes.chunks(PIECE)),
        |codes, _: &mut (), span| {
            *span = codes.iter().map(|&code| (code as i32, code as i32)).fold(EMPTY, join);
            Ok(())
        },
        |span| {
            whole = join(whole, *span);
            Ok(())
        },
    )?;
    Ok(whole)
}

/// Which integers the edges name. A bit a node stays in the cache where a number would not.
fn mark(ends: [&[u32]; 2], integers: u32, threads: usize) -> Result<Vec<u64>> {
    let words = (integers as usize).div_ceil(64);
    let mut all = vec![0; words];
    pipeline::run(
        threads,
        ends.into_iter(),
        |codes, _: &mut (), seen: &mut Vec<u64>| {
            seen.resize(words, 0);
            codes.iter().for_each(|&code| seen[code as usize / 64] |= 1 << (code % 64));
            Ok(())
        },
        |seen| {
            all.iter_mut().zip(seen).for_each(|(all, seen)| *all |= *seen);
            Ok(())
        },
    )?;
    Ok(all)
}

/// Whether the edges meet all names in the order of their codes, and nothing else.
fn are_met_in_order([sources, targets]: [&[u32]; 2], names: usize) -> bool {
    let meet = |next: u32, &code: &u32| {
        if code > next || code < FIRST_NAME { u32::MAX } else { next + u32::from(code == next) }
    };
    let next = |next, (source, target)| {
        Some(meet(meet(next, source), target)).filter(|&next| next < u32::MAX)
    };
    sources.iter().zip(targets).try_fold(FIRST_NAME, next) == Some(FIRST_NAME + names as u32)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn one_stray_id_in_any_piece_becomes_a_node() {
        let declared: Vec<u32> = (5..105).collect();
        let inside: Vec<u32> = declared.iter().copied().cycle().take(PIECE + 2).collect();
        for (end, place, stray) in
            [(0, 0, 4), (1, PIECE, 105), (0, PIECE + 1, 1 << 30), (1, 7, FIRST_NAME), (1, 7, 104)]
        {
            let mut ends = [inside.clone(), inside.clone()];
            ends[end][place] = stray;
            let names = usize::from(stray == FIRST_NAME);
            let numbering = Numbering::new(&declared, [&ends[0], &ends[1]], names, 2).unwrap();
            let mut expected = declared.clone();
            expected.extend(Some(stray).filter(|stray| !declared.contains(stray)));
            assert_eq!(numbering.codes, expected);

            let mut nodes = ends.clone();
            numbering.apply(nodes.each_mut().map(|nodes| &mut nodes[..]), 2).unwrap();
            let codes = nodes.iter().flatten().map(|&node| &expected[node as usize]);
            assert!(codes.eq(ends.iter().flatten()), "{stray}");
        }
    }

    #[test]
    fn undeclared_integers_of_both_ends_are_sorted() {
        let column = |step: u32| Vec::from_iter((0..=PIECE as u32).map(|at| at % 999 * step));
        let (sources, targets) = (column(2), column(3));
        let expected: BTreeSet<u32> = sources.iter().chain(&targets).copied().collect();
        for threads in [0, 1, 2, usize::MAX] {
            let numbering = Numbering::new(&[], [&sources, &targets], 0, threads).unwrap();
            assert!(numbering.codes.iter().eq(&expected));
        }
    }
}
