//! Lines of two integers and nothing else, read with the vector instructions that the processor has.
//! Gain: 1.1× on `quotient` of such a file, and 1.2× on one thread.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x32, u8x64, u16x16, u32x8, u64x4};

/// The bytes that are looked at together, and those before them that a number may start in.
const CHUNK: usize = 64;
const DIGITS: usize = 8;
/// Writing a few words too many spares a branch that cannot be foreseen.
const SPARE: usize = 10;

/// Replaces the columns with the integers of `text`, if each of its lines is two of up to eight
/// digits, without leading zeros. Otherwise it empties them and returns false.
pub(super) fn read(
    level: Level,
    text: &[u8],
    delimiter: u8,
    words: &mut Vec<[u8; DIGITS]>,
    [left, right]: [&mut Vec<u32>; 2],
) -> bool {
    words.resize(words.len().max(text.len() + 2 * CHUNK), [0; DIGITS]);
    let numbers = dispatch!(level, simd => find_words(simd, text, delimiter, words));
    let lines = numbers.unwrap_or(0) / 2;
    left.resize(lines.next_multiple_of(2), 0);
    right.resize(left.len(), 0);
    dispatch!(level, simd => convert(simd, words.as_flattened(), left, right));
    left.truncate(lines);
    right.truncate(lines);
    numbers.is_some()
}

/// Copies the eight bytes before each separator to `words`, and counts them. A bit stands for a byte.
#[inline(always)]
fn find_words<S: Simd>(
    simd: S,
    text: &[u8],
    delimiter: u8,
    words: &mut [[u8; DIGITS]],
) -> Option<usize> {
    let (mut found, mut odd, mut padded) = (0, 0, [0; DIGITS + CHUNK]);
    let (mut earlier_digits, mut earlier_zeros) = (0, 0);
    for start in (0..text.len()).step_by(CHUNK) {
        let size = CHUNK.min(text.len() - start);
        let window = match text.get(start.wrapping_sub(DIGITS)..).and_then(<[u8]>::first_chunk) {
            Some(window) => window,
            None => {
                let before = start.min(DIGITS);
                padded[DIGITS - before..DIGITS + size]
                    .copy_from_slice(&text[start - before..start + size]);
                &padded
            }
        };
        let (bytes, inside) =
            (u8x64::from_slice(simd, &window[DIGITS..]), u64::MAX >> (CHUNK - size));
        let (delimiters, zeros) =
            (bytes.simd_eq(delimiter).to_bitmask(), bytes.simd_eq(b'0').to_bitmask());
        let (breaks, digits) =
            (bytes.simd_eq(b'\n').to_bitmask(), (bytes - b'0').simd_lt(10).to_bitmask());
        let mut separators = !digits & inside;

        // These run on from the chunk before, in their low half.
        let [digit_run, zero_run] = [(earlier_digits, digits), (earlier_zeros, zeros)]
            .map(|(earlier, now)| u128::from(now) << 64 | u128::from(earlier));
        (earlier_digits, earlier_zeros) = (digits, zeros);
        let ninth_digits = [1, 2, 4, 1].iter().fold(digit_run, |run, shift| run & run << shift);
        let after_leading_zero = (zero_run & !(digit_run << 1)) << 1 & digit_run;
        let after_nothing = !digit_run & !(digit_run << 1);
        let parity = [1, 2, 4, 8, 16, 32].iter().fold(separators, |sum, shift| sum ^ sum << shift);
        let is_first = parity ^ (found as u64 & 1).wrapping_neg();
        odd |= ((ninth_digits | after_leading_zero | after_nothing) >> 64) as u64 & inside;
        odd |= separators & !(is_first & delimiters | !is_first & breaks);

        let (mut next, end) = (found, found + separators.count_ones() as usize);
        while next < end {
            for word in &mut words[next..next + SPARE] {
                word.copy_from_slice(&window[separators.trailing_zeros() as usize..][..DIGITS]);
                separators &= separators.wrapping_sub(1);
            }
            next += SPARE;
        }
        found = end;
    }
    (odd == 0 && text.ends_with(b"\n")).then_some(found)
}

/// Takes the number that each word ends in, four words at a time.
#[inline(always)]
fn convert<S: Simd>(simd: S, words: &[u8], left: &mut [u32], right: &mut [u32]) {
    let columns = left.as_chunks_mut::<2>().0.iter_mut().zip(right.as_chunks_mut::<2>().0);
    for (words, (left, right)) in words.as_chunks::<32>().0.iter().zip(columns) {
        let digits = u8x32::from_slice(simd, words) - b'0';
        let others: u64x4<S> =
            digits.simd_lt(10).select(u8x32::splat(simd, 0), u8x32::splat(simd, 0xFF)).bitcast();
        let before = others | others >> 8;
        let before = before | before >> 16;
        let before = before | before >> 32;
        // Neighbours join into pairs, then fours, then the whole.
        let digits: u16x16<S> = (digits.bitcast::<u64x4<S>>() & !before).bitcast();
        let pairs: u32x8<S> = ((digits * (1 + (10 << 8))) >> 8).bitcast();
        let fours = (pairs * (1 + (100 << 16))) >> 16;
        let high: u64x4<S> = (fours * 10_000).bitcast();
        let values = *(high + (fours.bitcast::<u64x4<S>>() >> 32));
        (*left, *right) =
            ([values[0] as u32, values[2] as u32], [values[1] as u32, values[3] as u32]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plainly(text: &str) -> Option<(Vec<u32>, Vec<u32>)> {
        let number = |cell: &str| {
            cell.parse::<u32>()
                .ok()
                .filter(|number| number.to_string() == cell && cell.len() <= DIGITS)
        };
        let pair = |line: &str| {
            line.split_once(',').and_then(|(left, right)| number(left).zip(number(right)))
        };
        text.strip_suffix('\n')?.split('\n').map(pair).collect()
    }

    #[test]
    fn every_level_agrees_with_plain_parsing_whichever_byte_is_changed() {
        let line =
            |line: u32| format!("{},{}\n", 98_765_432 >> (line % 29), line * line * (line % 3));
        let whole: String = (0..40).map(line).chain(["1,2\n".repeat(40)]).collect();
        let mut words = Vec::new();
        for (at, piece) in (0..whole.len())
            .flat_map(|at| ["", "0", "77", ",", "\n", ":", "é"].map(|piece| (at, piece)))
        {
            let (start, end) = (&whole[..at], &whole[at + 1..]);
            for (text, level) in [[start, piece, end].concat(), [start, piece].concat()]
                .iter()
                .flat_map(|text| [(text, Level::new()), (text, Level::baseline())])
            {
                let (mut left, mut right) = (vec![1], vec![2]);
                let is_read =
                    read(level, text.as_bytes(), b',', &mut words, [&mut left, &mut right]);
                assert_eq!(is_read.then_some((left, right)), plainly(text), "{text:?}");
            }
        }
    }
}
