//! A stable sort for lists whose sorting takes no time to speak of, such as those of clusters.
//!
//! The library's sorts are compiled anew for each comparison, and are long. This one is compiled
//! once, which keeps the build short, and is slower to run.

use std::cmp::Ordering;

/// As [`slice::sort_by_key`].
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |one, other| key(one).cmp(&key(other)));
}

/// As [`slice::sort_by`].
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = order_of(items.len(), &|one, other| compare(&items[one], &items[other]));
    rearrange(order, &mut |one, other| items.swap(one, other));
}

/// For each place, the item that belongs there.
#[inline(never)]
fn order_of(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&one, &other| compare(one, other));
    order
}

/// Follows each cycle of the permutation, and marks a finished place as its own source.
#[inline(never)]
fn rearrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let source = std::mem::replace(&mut order[place], place);
            swap(place, source);
            place = source;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use crate::support::random::{Purpose, Streams};

    #[test]
    fn lists_come_out_as_the_library_sorts_them() {
        let mut stream = Streams::new(1, Purpose::Parents).get(0);
        for length in 0..60 {
            for bound in [2, 20, 1 << 32] {
                let mut list: Vec<_> = (0..length).map(|tie| (stream.below(bound), tie)).collect();
                let mut expected = list.clone();
                expected.sort_by_key(|item| item.0);
                super::by_key(&mut list, |item| item.0);
                assert_eq!(list, expected);
            }
        }
    }
}
