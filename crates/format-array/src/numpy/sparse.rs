//! SciPy spreads a sparse matrix over several arrays. Collections of graphs put a name in front of
//! each, as in `adj_indptr`, and leave out the format.

use std::collections::BTreeMap;

use fiberlift_io::{Error, Result};

use super::npy::Npy;
use crate::array::{Array, Budget, Entry, expand_lines, index};

const PARTS: [&str; 10] = [
    "shape",
    "format",
    "data",
    "indices",
    "indptr",
    "row",
    "col",
    "coords",
    "offsets",
    "_is_array",
];

/// Puts the sparse matrices together, and leaves the other arrays.
pub(super) fn take_matrices(
    arrays: &mut BTreeMap<&str, Npy>,
    budget: &mut Budget,
) -> Result<Vec<Array>> {
    let has = |prefix: &str, part: &str| arrays.contains_key(&*format!("{prefix}{part}"));
    let prefixes = arrays.keys().filter_map(|&name| name.strip_suffix("shape"));
    let prefixes: Vec<&str> = prefixes
        .filter(|prefix| has(prefix, "data") && (has(prefix, "format") || has(prefix, "indptr")))
        .collect();
    let take = |prefix: &str| {
        let parts = PARTS.map(|part| Some((part, arrays.remove(&*format!("{prefix}{part}"))?)));
        let parts: BTreeMap<&str, Npy> = parts.into_iter().flatten().collect();
        budget.spend(parts.values().map(Npy::size).sum())?;
        matrix(prefix.trim_end_matches(['_', '.']).into(), &parts)
    };
    prefixes.into_iter().map(take).collect()
}

fn matrix(name: String, parts: &BTreeMap<&str, Npy>) -> Result<Array> {
    let numbers = |part: &str| {
        let found = parts.get(part).and_then(Npy::numbers);
        found.map(|numbers| numbers.iter()).ok_or_else(|| {
            Error::invalid(format!("the sparse matrix has no real numbers under {part}"))
        })
    };
    let [rows, columns] = numbers("shape")?.take(3).map(index).collect::<Result<Vec<_>>>()?[..]
    else {
        return Ok(Array::unusable(name, "sparse, but no matrix"));
    };
    let format = parts.get("format").and_then(|format| format.texts()?.pop());
    let lines = || expand_lines(numbers("indptr")?, numbers("indices")?, numbers("data")?);
    let stored = numbers("data")?.count();
    let entries: Vec<Entry> = match format.as_deref().unwrap_or("csr") {
        "csr" => lines()?,
        "csc" => lines()?.into_iter().map(|(column, row, value)| (row, column, value)).collect(),
        "coo" => {
            let places: Vec<f64> = if parts.contains_key("coords") {
                numbers("coords")?.collect()
            } else {
                numbers("row")?.chain(numbers("col")?).collect()
            };
            if places.len() != 2 * stored {
                return Err(Error::damaged("a sparse matrix lacks entries"));
            }
            let entry = |(at, value)| Ok((index(places[at])?, index(places[stored + at])?, value));
            (0..stored).zip(numbers("data")?).map(entry).collect::<Result<_>>()?
        }
        "dia" => {
            let offsets: Vec<f64> = numbers("offsets")?.collect();
            let width = (stored / offsets.len().max(1)).max(1);
            let entry = |(at, value): (usize, f64)| {
                let (row, column) = (
                    index((at % width) as f64 - offsets.get(at / width)?).ok()?,
                    (at % width) as u32,
                );
                (row < rows && column < columns).then_some((row, column, value))
            };
            numbers("data")?.enumerate().filter_map(entry).collect()
        }
        _ => {
            return Ok(Array::unusable(
                name,
                "in a sparse format that is not read; convert it with tocsr()",
            ));
        }
    };
    let matrix = Array::sparse(name, [rows.into(), columns.into()], entries)?;
    let is_boolean = parts.get("data").is_some_and(Npy::is_boolean);
    Ok(if is_boolean { matrix.into_boolean() } else { matrix })
}
