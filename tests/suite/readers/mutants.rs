//! No reader panics on a sample into which pieces of the samples are spliced.

use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::{cases, sample, try_read};
use crate::support::seeded;

static SAMPLES: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
    let names = cases().into_iter().map(|case| case["file"].as_str().unwrap().to_owned());
    names.map(|name| (name.clone(), sample(&name))).collect()
});

fn span(bytes: &[u8], start: Index, size: usize) -> std::ops::Range<usize> {
    let start = start.index(bytes.len() + 1);
    start..bytes.len().min(start + size)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn spliced_samples_never_panic(
        file: Index,
        splices in vec((any::<[Index; 3]>(), 0..8usize, 0..20usize), 1..4),
        is_weighted: bool,
    ) {
        let (name, mut bytes) = file.get(&SAMPLES).clone();
        for ([place, donor, start], removed, added) in splices {
            let (_, donor) = donor.get(&SAMPLES);
            let piece = &donor[span(donor, start, added)];
            bytes.splice(span(&bytes, place, removed), piece.iter().copied());
        }
        if let Err(error) = try_read(&name, bytes, |reading| reading.weighted = is_weighted) {
            prop_assert!(error.starts_with(&name), "{error}");
        }
    }
}
