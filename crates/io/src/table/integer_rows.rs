//! The fast path for the usual large table, whose lines start with two plain integers.
//! Gain: 3.1× on `quotient` of such a file, over the plain rows.

use std::ops::Range;

use fearless_simd::Level;

use super::pairs;
use super::taken::Taken;
use crate::Table;

const ONES: u64 = u64::from_ne_bytes([1; 8]);

/// Edges with this many different endings in turn still find their group.
const OPEN_GROUPS: usize = 8;

/// Lines that differ only in their two integers.
#[derive(Default)]
struct Group {
    /// The first of them, and the number of lines before it in its block.
    first: (Range<usize>, u64),
    integers: [u32; 2],
    ending: Vec<u8>,
    /// The integers of the other lines.
    left: Vec<u32>,
    right: Vec<u32>,
}

/// Lines that differ only in the two integers that start them.
pub struct AlikeLines<'a> {
    /// The first of them.
    pub line: &'a str,
    /// Its number in the file.
    pub number: u64,
    /// Its integers.
    pub first: [u32; 2],
    /// The first and the second integers of the other lines.
    pub others: [&'a [u32]; 2],
}

/// The lines of a block up to the first of another kind.
#[derive(Default)]
pub(super) struct Numbered {
    groups: Vec<Group>,
    used: usize,
    pub(super) taken: Taken,
    words: Vec<[u8; 8]>,
}

impl Numbered {
    /// `lines` are those before the block.
    pub(super) fn groups<'a>(&'a self, block: &'a str, lines: u64) -> Vec<AlikeLines<'a>> {
        let spell_out = |group: &'a Group| AlikeLines {
            line: &block[group.first.0.clone()],
            number: lines + group.first.1 + 1,
            first: group.integers,
            others: [&group.left, &group.right],
        };
        self.groups[..self.used].iter().map(spell_out).collect()
    }

    /// Edges may change their order. Nodes may not, and their label must be their id.
    pub(super) fn parse(&mut self, block: &[u8], delimiter: u8, table: Table) {
        let open = if table == Table::Edges { OPEN_GROUPS } else { 1 };
        let (mut rest, mut lines) = (block, 0);
        self.used = 0;
        while let Some((left, right, ending, after)) = line(rest, delimiter) {
            if table == Table::Nodes && left != right {
                break;
            }
            let recent = &mut self.groups[self.used.saturating_sub(open)..self.used];
            let is_same = |group: &&mut Group| {
                group.ending.len() == ending.len() && group.ending.iter().eq(ending)
            };
            let at = block.len() - rest.len();
            if let Some(group) = recent.iter_mut().rfind(is_same) {
                let is_bare = lines == 1 && ending.is_empty() && table == Table::Edges;
                if is_bare
                    && pairs::read(
                        Level::new(),
                        rest,
                        delimiter,
                        &mut self.words,
                        [&mut group.left, &mut group.right],
                    )
                {
                    (rest, lines) = (&[], 1 + group.left.len() as u64);
                    break;
                }
                group.left.push(left);
                group.right.push(right);
            } else if ending.contains(&b'"') {
                // A quoted cell may go on in the next line.
                break;
            } else {
                self.open_group((at..block.len() - after.len(), lines), [left, right], ending);
            }
            (rest, lines) = (after, lines + 1);
        }
        self.taken = Taken { bytes: block.len() - rest.len(), lines };
    }

    #[cold]
    fn open_group(&mut self, first: (Range<usize>, u64), integers: [u32; 2], ending: &[u8]) {
        self.used += 1;
        self.groups.resize_with(self.groups.len().max(self.used), Group::default);
        let group = &mut self.groups[self.used - 1];
        group.first = first;
        group.integers = integers;
        ending.clone_into(&mut group.ending);
        group.left.clear();
        group.right.clear();
    }
}

#[inline(always)]
fn word_at(text: &[u8]) -> [u8; 8] {
    text.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..text.len()].copy_from_slice(text);
        padded
    })
}

/// Eight digits, the first in the lowest byte. Neighbours join into pairs, then fours, then the whole.
#[inline(always)]
fn value(digits: u64) -> u32 {
    let value = digits.wrapping_mul(1 + (10 << 8)) >> 8 & 0x00FF_00FF_00FF_00FF;
    let value = value.wrapping_mul(1 + (100 << 16)) >> 16 & 0x0000_FFFF_0000_FFFF;
    (value.wrapping_mul(1 + (10_000 << 32)) >> 32) as u32
}

/// The two integers that start a line, the cells after them, and the text after the line.
#[inline(always)]
fn line(text: &[u8], delimiter: u8) -> Option<(u32, u32, &[u8], &[u8])> {
    let (left, rest) = integer(text)?;
    let (right, rest) = integer(rest.strip_prefix(&[delimiter])?)?;
    match rest {
        [b'\n', after @ ..] | [b'\r', b'\n', after @ ..] => Some((left, right, &[], after)),
        [next, ..] if *next == delimiter => {
            let end = rest.iter().position(|&byte| byte == b'\n')?;
            Some((left, right, &rest[..end], &rest[end + 1..]))
        }
        _ => None,
    }
}

/// An integer of up to nine digits without a leading zero, and what follows it.
#[inline(always)]
fn integer(text: &[u8]) -> Option<(u32, &[u8])> {
    let word = word_at(text);
    let digits = u64::from_le_bytes(word) ^ (ONES * u64::from(b'0'));
    let length =
        (((digits | digits.wrapping_add(ONES * 6)) & (ONES * 0xF0)).trailing_zeros() / 8) as usize;
    if length == 0 || length > 1 && word[0] == b'0' {
        return None;
    }
    let value = value(digits << (64 - 8 * length));
    match &text[length..] {
        [ninth @ b'0'..=b'9', rest @ ..] if length == 8 => {
            Some((value * 10 + u32::from(ninth - b'0'), rest))
        }
        rest => Some((value, rest)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_blocks_are_taken_as_line_by_line() {
        let lines =
            (0..60u32).map(|line| format!("{},{}\n", 98_765_432 >> (line % 29), line * line));
        let whole: String = lines.collect();
        for (at, piece) in (0..whole.len() - 1)
            .flat_map(|at| ["", "0", "7", ",", "\n", "x"].map(|piece| (at, piece)))
        {
            let block = [&whole[..at], piece, &whole[at + usize::from(piece != "7")..]].concat();
            let (mut numbered, mut rest, mut expected) =
                (Numbered::default(), block.as_bytes(), Vec::new());
            numbered.parse(rest, b',', Table::Edges);
            while let Some((left, right, _, after)) = line(rest, b',') {
                expected.push((left, right));
                rest = after;
            }
            let pairs = |group: &Group| {
                let first = line(&block.as_bytes()[group.first.0.clone()], b',')
                    .map(|found| (found.0, found.1));
                Vec::from_iter(
                    first.into_iter().chain(group.left.iter().copied().zip(group.right.clone())),
                )
            };
            let mut found: Vec<_> =
                numbered.groups[..numbered.used].iter().flat_map(pairs).collect();
            found.sort_unstable();
            expected.sort_unstable();
            assert_eq!((found, numbered.taken.bytes), (expected, block.len() - rest.len()));
        }
    }

    #[test]
    fn integers_of_every_length_are_read_and_other_spellings_left() {
        for number in
            (0..10).flat_map(|length| [987_654_321 / 10u32.pow(length), 10u32.pow(length) - 1])
        {
            for after in ["", ",1234567890", ":", "/", "é"] {
                let text = format!("{number}{after}");
                assert_eq!(integer(text.as_bytes()), Some((number, after.as_bytes())));
            }
        }
        for other in ["01,2\n", "1,2.0\n", "1234567890,1\n", "1,\n", "-1,2\n", "1,2"] {
            assert_eq!(line(other.as_bytes(), b','), None, "{other}");
        }
    }
}
