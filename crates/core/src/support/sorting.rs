//! Order in the short rows and long columns of a network.

use super::parallel;

/// Up to here, comparing all pairs costs less than the branches that a sort would mispredict.
/// Gain: 1.06× on `quotient` of a random digraph.
const SHORT: usize = 24;

/// Faster than `!is_sorted()` on sorted input, since it does not look for an early exit.
#[inline]
fn descends<T: Ord>(numbers: &[T]) -> bool {
    numbers
        .iter()
        .zip(numbers.get(1..).unwrap_or_default())
        .fold(false, |any, (one, next)| any | (one > next))
}

pub(crate) fn is_sorted(threads: usize, column: &[u32]) -> bool {
    let pieces = (0..column.len()).step_by(parallel::PIECE);
    // Neighbouring pieces overlap by one number.
    let piece = |start: usize| &column[start..column.len().min(start + parallel::PIECE + 1)];
    !parallel::any(threads, pieces.map(piece), descends)
}

#[inline]
pub(crate) fn sort<T: Copy + Ord>(row: &mut [T]) {
    if !descends(row) {
        return;
    }
    if row.len() > SHORT {
        return row.sort_unstable();
    }
    for end in 1..row.len() {
        let mut largest = row[end];
        for number in &mut row[..end] {
            (*number, largest) = (largest.min(*number), largest.max(*number));
        }
        row[end] = largest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::{Purpose, Streams};

    #[test]
    fn rows_come_out_as_the_library_sorts_them() {
        let mut stream = Streams::new(1, Purpose::Parents).get(0);
        for length in 0..2 * SHORT {
            for bound in [2, 20, 1 << 32] {
                let mut row: Vec<u32> = (0..length).map(|_| stream.below(bound) as u32).collect();
                let mut expected = row.clone();
                expected.sort_unstable();
                sort(&mut row);
                assert_eq!(row, expected);
            }
        }
    }

    #[test]
    fn a_descent_is_found_between_pieces_too() {
        let sorted: Vec<u32> = (1..2 * parallel::PIECE as u32 + 2).collect();
        assert!(is_sorted(2, &sorted) && is_sorted(2, &[]));
        for place in [1, parallel::PIECE, parallel::PIECE + 1, sorted.len() - 1] {
            let mut column = sorted.clone();
            column[place] = 0;
            assert!(!is_sorted(2, &column), "{place}");
        }
    }
}
