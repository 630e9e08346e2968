//! The fast path for the usual large edge list: two integer ids a line.

use crate::write::pipeline;
use crate::{Dialect, Loader, Result};

/// Cuts whole lines into blocks of whole lines of about `size` bytes.
pub(super) fn blocks(mut text: &[u8], size: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let least = size.min(text.len().checked_sub(1)?);
        text.split_off(..=least + memchr::memchr(b'\n', &text[least..])?)
    })
}

#[derive(Default)]
struct Parsed {
    sources: Vec<u32>,
    targets: Vec<u32>,
    bytes: usize,
    is_whole: bool,
}

/// Loads edges up to the first line of another kind, and returns the bytes and lines taken.
pub(super) fn load<'a>(
    blocks: impl Iterator<Item = &'a [u8]> + Send,
    threads: usize,
    dialect: Dialect,
    tail: &str,
    directed: bool,
    loader: &mut Loader,
) -> Result<(usize, u64)> {
    let Ok(delimiter) = u8::try_from(dialect.delimiter.unwrap_or(' ')) else { return Ok((0, 0)) };
    let (mut bytes, mut lines, mut is_stopped) = (0, 0, false);
    let parse = |block: &[u8], _: &mut (), parsed: &mut Parsed| {
        parsed.sources.clear();
        parsed.targets.clear();
        parsed.bytes = 0;
        while let Some((source, target, size)) =
            line(&block[parsed.bytes..], delimiter, tail.as_bytes())
        {
            parsed.sources.push(source);
            parsed.targets.push(target);
            parsed.bytes += size;
        }
        parsed.is_whole = parsed.bytes == block.len();
        Ok(())
    };
    pipeline::run(threads, blocks, parse, |parsed| {
        if !is_stopped {
            loader.numbered_edges(&parsed.sources, &parsed.targets, directed)?;
            bytes += parsed.bytes;
            lines += parsed.sources.len() as u64;
            is_stopped = !parsed.is_whole;
        }
        Ok(())
    })?;
    Ok((bytes, lines))
}

#[inline(always)]
fn line(text: &[u8], delimiter: u8, tail: &[u8]) -> Option<(u32, u32, usize)> {
    let (source, rest) = integer(text)?;
    let (target, mut rest) = integer(rest.strip_prefix(&[delimiter])?)?;
    if !tail.is_empty() {
        rest = rest.strip_prefix(&[delimiter])?.strip_prefix(tail)?;
    }
    let (&[b'\n', ref rest @ ..] | &[b'\r', b'\n', ref rest @ ..]) = rest else { return None };
    Some((source, target, text.len() - rest.len()))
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
    let value = (value * 10 + (value >> 8)) & 0x00FF_00FF_00FF_00FF;
    let value = (value * 100 + (value >> 16)) & 0x0000_FFFF_0000_FFFF;
    let value = (value * 10_000 + (value >> 32)) as u32;
    match &text[length..] {
        [ninth @ b'0'..=b'9', rest @ ..] => Some((value * 10 + u32::from(ninth - b'0'), rest)),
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
        for other in ["01,2\n", "1,2,3\n", "1,2.0\n", "1234567890,1\n", "1,\n", "-1,2\n", "1,2"] {
            assert_eq!(line(other.as_bytes(), b',', b""), None, "{other}");
        }
    }
}
