//! How well two partitions of the same items agree.

/// Hubert and Arabie's index: (b − c) / ((p + q) / 2 − c), where p and q pairs of items share a
/// group in each partition, b do in both, and c = p q / (all pairs) would by chance.
pub fn adjusted_rand_index<T: Copy + Ord>(one: &[T], other: &[T]) -> f64 {
    let in_one = pairs_alike(one.to_vec());
    let in_other = pairs_alike(other.to_vec());
    let in_both = pairs_alike(one.iter().copied().zip(other.iter().copied()).collect());
    // For equal partitions the formula can be 0 / 0.
    if in_both == in_one && in_both == in_other {
        return 1.0;
    }
    let by_chance = in_one * in_other / pairs(one.len());
    (in_both - by_chance) / ((in_one + in_other) / 2.0 - by_chance)
}

fn pairs(items: usize) -> f64 {
    (items as u64 * items.saturating_sub(1) as u64 / 2) as f64
}

fn pairs_alike<T: Ord>(mut groups: Vec<T>) -> f64 {
    groups.sort_unstable();
    groups.chunk_by(T::eq).map(|same| pairs(same.len())).sum()
}

#[cfg(test)]
mod tests {
    use super::adjusted_rand_index as index;

    #[test]
    fn the_index_has_its_known_values() {
        assert_eq!(index(&[0, 0, 1, 1], &[1, 1, 0, 0]), 1.0);
        assert_eq!(index(&[0, 0, 0], &[0, 0, 0]), 1.0);
        assert_eq!(index(&[0, 0, 0, 0], &[0, 0, 1, 1]), 0.0);
        // One pair of six is together in both, two in the first, and one in the second.
        assert!((index(&[0, 0, 1, 1], &[0, 0, 1, 2]) - 4.0 / 7.0).abs() < 1e-12);
    }
}
