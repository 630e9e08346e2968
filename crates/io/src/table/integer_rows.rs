//! The fast path for the usual large table, whose lines start with two plain integers.

use super::row::split;
use crate::pipeline;
use crate::{Dialect, Loader, Result, Row, Table};

/// The bytes that a thread parses at a time.
pub(super) const BLOCK: usize = 256 << 10;

/// The progress through one batch of lines.
pub(super) struct Numbered {
    pub(super) dialect: Dialect,
    pub(super) delimiter: u8,
    pub(super) table: Table,
    /// The lines of the file, and the bytes of the batch, that are done.
    pub(super) lines: u64,
    pub(super) bytes: usize,
}

impl Numbered {
    /// Loads the lines up to the first of another kind; `load` gets one of each group.
    pub(super) fn load(
        &mut self,
        text: &[u8],
        loader: &mut Loader,
        mut load: impl FnMut(&Row, &mut Loader) -> Result<()> + Send,
    ) -> Result<()> {
        let Self { dialect, delimiter, table, .. } = *self;
        let (threads, mut is_stopped, mut row) =
            (loader.reading().threads.clamp(1, 64), false, Row::default());
        let parse = |block, _: &mut (), parsed: &mut _| {
            Parsed::parse(parsed, block, delimiter, table);
            Ok(())
        };
        pipeline::run(threads, blocks(text, BLOCK), parse, |parsed| {
            if is_stopped {
                return Ok(());
            }
            for group in parsed.groups() {
                row.restart(self.lines + group.first.1 + 1);
                let loaded =
                    split(&String::from_utf8_lossy(group.first.0), dialect, false, &mut row)
                        .and_then(|_| load(&row, loader))
                        .and_then(|()| loader.repeat_last(table, &group.left, &group.right));
                loaded.map_err(|error| error.at_line(row.line()))?;
            }
            self.bytes += parsed.bytes;
            self.lines += parsed.lines;
            is_stopped = !parsed.is_whole;
            Ok(())
        })
    }
}

/// Cuts whole lines into blocks of whole lines of about `size` bytes.
fn blocks(mut text: &[u8], size: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let least = size.min(text.len().checked_sub(1)?);
        text.split_off(..=least + memchr::memchr(b'\n', &text[least..])?)
    })
}

/// Edges with this many different endings in turn still find their group.
const OPEN_GROUPS: usize = 8;

/// Lines that differ only in their two integers.
#[derive(Default)]
struct Group<'a> {
    /// The first of them, and the number of lines before it in its block.
    first: (&'a [u8], u64),
    ending: &'a [u8],
    /// The integers of the other lines.
    left: Vec<u32>,
    right: Vec<u32>,
}

/// The lines of a block up to the first of another kind.
#[derive(Default)]
struct Parsed<'a> {
    groups: Vec<Group<'a>>,
    used: usize,
    bytes: usize,
    lines: u64,
    is_whole: bool,
}

impl<'a> Parsed<'a> {
    fn groups(&self) -> &[Group<'a>] {
        &self.groups[..self.used]
    }

    /// Edges may change their order. Nodes may not, and their label must be their id.
    fn parse(&mut self, block: &'a [u8], delimiter: u8, table: Table) {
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
            if let Some(group) = recent.iter_mut().rfind(is_same) {
                let repeats = table == Table::Edges && group.right.last() == Some(&right);
                let (whole, before) = (&rest[..rest.len() - after.len()], group.left.len());
                group.left.push(left);
                group.right.push(right);
                rest = after;
                if repeats {
                    let digits = left.checked_ilog10().unwrap_or(0) as usize + 1;
                    rest = take_repeats(after, &whole[digits..], &mut group.left);
                    group.right.resize(group.left.len(), right);
                }
                lines += (group.left.len() - before) as u64;
            } else if ending.contains(&b'"') {
                // A quoted cell may go on in the next line.
                break;
            } else {
                self.open_group((&rest[..rest.len() - after.len()], lines), ending);
                (rest, lines) = (after, lines + 1);
            }
        }
        (self.bytes, self.lines, self.is_whole) =
            (block.len() - rest.len(), lines, rest.is_empty());
    }

    #[cold]
    fn open_group(&mut self, first: (&'a [u8], u64), ending: &'a [u8]) {
        self.used += 1;
        self.groups.resize_with(self.groups.len().max(self.used), Group::default);
        let group = &mut self.groups[self.used - 1];
        (group.first, group.ending) = (first, ending);
        group.left.clear();
        group.right.clear();
    }
}

/// Takes the first integer of each line that goes on with just `suffix`, and returns what is left.
/// In a list sorted by target, most lines end like the one before.
#[inline(always)]
fn take_repeats<'a>(mut text: &'a [u8], suffix: &[u8], left: &mut Vec<u32>) -> &'a [u8] {
    let mut padded = [0; 16];
    let Some(room) = padded.get_mut(..suffix.len()) else { return text };
    room.copy_from_slice(suffix);
    let (wanted, mask) = (u128::from_le_bytes(padded), u128::MAX >> (128 - 8 * suffix.len()));
    // A window of fixed size spares the bounds checks.
    while let Some(window) = text.first_chunk::<32>()
        && let Some((number, rest)) = integer(window)
        && rest.first_chunk().is_some_and(|&next| u128::from_le_bytes(next) & mask == wanted)
    {
        left.push(number);
        text = &text[window.len() - rest.len() + suffix.len()..];
    }
    text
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
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let word = text.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..text.len()].copy_from_slice(text);
        padded
    });
    let digits = u64::from_le_bytes(word) ^ (ONES * u64::from(b'0'));
    let length =
        (((digits | digits.wrapping_add(ONES * 6)) & (ONES * 0xF0)).trailing_zeros() / 8) as usize;
    if length == 0 || length > 1 && word[0] == b'0' {
        return None;
    }
    // Neighbouring digits join into pairs, then fours, then the whole.
    let value = digits << (64 - 8 * length);
    let value = value.wrapping_mul(1 + (10 << 8)) >> 8 & 0x00FF_00FF_00FF_00FF;
    let value = value.wrapping_mul(1 + (100 << 16)) >> 16 & 0x0000_FFFF_0000_FFFF;
    let value = (value.wrapping_mul(1 + (10_000 << 32)) >> 32) as u32;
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
