//! No parser panics or hangs on a damaged file, and damage that a format can show is an error.

use std::fs;
use std::sync::LazyLock;

use fiberlift_io::{Input, Reading};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::{in_checkout, seeded};

/// The name and the content of every sample and stored file.
static FILES: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
    let entries = ["tests/forms", "tests/inputs", "tests/stored/v1", "tests/stored/v1.1"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(in_checkout(folder)).unwrap());
    let mut files: Vec<_> = entries
        .map(Result::unwrap)
        .map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap()))
        .collect();
    files.sort();
    files
});

const PIECES: [&str; 24] = [
    "\"",
    "\n",
    "\r",
    ",",
    ";",
    "\t",
    " ",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "<",
    ">",
    "\\",
    "=",
    "-",
    "é",
    "0",
    "99999999999999999999",
    "e9",
    "#",
    "\\begin{",
];

/// Cells that steer the reading of a table.
const CELLS: [&str; 24] = [
    "",
    "",
    "",
    "0",
    "0",
    "0",
    "1",
    "1",
    "2",
    "0.5",
    "a",
    "a",
    "b",
    "b",
    "c",
    "NaN",
    "Total",
    "source",
    "target",
    "shared name",
    "a (pp) b",
    ":START_ID(A)",
    ":END_ID(B)",
    "#a",
];

#[derive(Clone, Debug)]
enum Mutation {
    Truncate,
    Overwrite(u8),
    Insert(&'static str),
    Delete(usize),
    Repeat(usize),
}

fn mutation() -> impl Strategy<Value = Mutation> {
    prop_oneof![
        1 => Just(Mutation::Truncate),
        2 => any::<u8>().prop_map(Mutation::Overwrite),
        4 => select(&PIECES[..]).prop_map(Mutation::Insert),
        2 => (1..12usize).prop_map(Mutation::Delete),
        1 => (1..60usize).prop_map(Mutation::Repeat),
    ]
}

fn apply(bytes: &mut Vec<u8>, mutation: Mutation, at: usize) {
    let span = |size: usize| at..bytes.len().min(at + size);
    let (replaced, new) = match mutation {
        Mutation::Truncate => (at..bytes.len(), Vec::new()),
        Mutation::Overwrite(byte) => (span(1), vec![byte]),
        Mutation::Insert(piece) => (at..at, piece.into()),
        Mutation::Delete(size) => (span(size), Vec::new()),
        Mutation::Repeat(size) => (at..at, bytes[span(size)].to_vec()),
    };
    bytes.splice(replaced, new);
}

fn read(name: &str, bytes: &[u8]) -> Result<(), TestCaseError> {
    let (registry, input) = (fiberlift::registry(), Input::Bytes { name, bytes });
    let errors = [
        registry.read_network(input, &Reading::default()).err(),
        registry.read_quotient(input, &Reading::default()).err(),
    ];
    for error in errors.into_iter().flatten() {
        prop_assert!(error.to_string().starts_with(name));
    }
    Ok(())
}

/// These formats mark their end, so no cut may pass for a whole file.
#[test]
fn damaged_files_give_errors() {
    let (registry, reading, mut cuts) = (fiberlift::registry(), Reading::default(), 0);
    let endings = [
        ".graphml", ".gexf", ".dot", ".json", ".parquet", ".arrow", ".arrows", ".gz", ".zst",
        ".xgmml", ".cyjs", ".npy", ".npz",
    ];
    for (name, bytes) in
        FILES.iter().filter(|(name, _)| endings.iter().any(|ending| name.ends_with(ending)))
    {
        let step = if in_checkout("tests/forms").join(name).exists() { 11 } else { 1 };
        for kept in (0..bytes.trim_ascii_end().len()).rev().step_by(step) {
            let input = Input::Bytes { name, bytes: &bytes[..kept] };
            assert!(registry.read_network(input, &reading).is_err(), "{name} cut at {kept}");
            assert!(registry.read_quotient(input, &reading).is_err(), "{name} cut at {kept}");
            cuts += 1;
        }
    }
    assert!(cuts > 10_000, "{cuts}");
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(4000, |cases| cases.parse().unwrap())))]

    #[test]
    fn mutated_files_never_panic(file: Index, mutations in vec((mutation(), any::<Index>()), 1..4)) {
        let (name, mut bytes) = file.get(&FILES).clone();
        for (mutation, at) in mutations {
            let at = at.index(bytes.len() + 1);
            apply(&mut bytes, mutation, at);
        }
        read(&name, &bytes)?;
    }

    #[test]
    fn jumbled_pieces_never_panic(pieces in vec(prop_oneof![select(&PIECES[..]), select(&["1", "a", "\n", ",", "Q", "c(", "matrix(", "\\end{"][..])], 0..16)) {
        read("jumble", pieces.concat().as_bytes())?;
    }
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(300, |cases| cases.parse().unwrap())))]

    #[test]
    fn jumbled_tables_never_panic(width in 1..7usize, cells in vec(select(&CELLS[..]), 1..40)) {
        let rows: String = cells.chunks(width).map(|row| row.join(",") + "\n").collect();
        read("jumble", rows.as_bytes())?;
        let mut reading = Reading::default();
        reading.two_mode = true;
        let input = Input::Bytes { name: "jumble", bytes: rows.as_bytes() };
        if let Err(error) = fiberlift::registry().read_network(input, &reading) {
            prop_assert!(error.to_string().starts_with("jumble"));
        }
    }
}
