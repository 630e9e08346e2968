//! The readers of all that is no table. `tests/readers` holds samples, with their figures.

mod archives;
mod arrays;
mod documents;
mod json;
mod matpower;
mod mutants;
mod refusals;
mod rules;

use std::fs;

use fiberlift_io::{Input, LoadedNetwork, Reading};
use serde_json::Value;

use crate::support::{Scratch, in_checkout};

fn sample(name: &str) -> Vec<u8> {
    fs::read(in_checkout("tests/readers").join(name)).unwrap()
}

/// Reads with all attributes, and with whatever `choose` sets.
fn try_read(
    name: &str,
    content: impl AsRef<[u8]>,
    choose: impl FnOnce(&mut Reading),
) -> Result<LoadedNetwork, String> {
    let mut reading = Reading::default();
    reading.attributes = true;
    choose(&mut reading);
    let input = Input::Bytes { name, bytes: content.as_ref() };
    fiberlift::registry().read_network(input, &reading).map_err(|error| error.to_string())
}

#[track_caller]
fn read(name: &str, content: impl AsRef<[u8]>) -> LoadedNetwork {
    try_read(name, content, |_| {}).unwrap()
}

#[track_caller]
fn assert_error(name: &str, content: impl AsRef<[u8]>, words: &str) {
    match try_read(name, content, |_| {}) {
        Ok(loaded) => panic!("{name} is read as {}, not refused: {words}", loaded.read.format),
        Err(error) => assert!(error.starts_with(name) && error.contains(words), "{error}"),
    }
}

#[track_caller]
fn assert_among(messages: &[String], words: &str) {
    assert!(messages.iter().any(|message| message.contains(words)), "{words:?}: {messages:?}");
}

/// The node table and the edge table that the command makes of a file.
fn tables(name: &str, content: impl AsRef<[u8]>, flags: &str) -> [String; 2] {
    let scratch = Scratch::new();
    scratch.write(name, content);
    scratch.ok(&format!("quotient {name} --colored out.csv {flags}"));
    [scratch.text("out.nodes.csv"), scratch.text("out.csv")]
}

fn cases() -> Vec<Value> {
    serde_json::from_slice(&sample("expected.json")).unwrap()
}

#[test]
fn every_sample_gives_its_figures() {
    let scratch = Scratch::new();
    assert_eq!(cases().len(), 11);
    for case in cases() {
        let name = case["file"].as_str().unwrap();
        let flags: Vec<String> = serde_json::from_value(case["flags"].clone()).unwrap();
        scratch.write(name, sample(name));
        // The content alone must be enough.
        for input in [name, "-"] {
            let run = scratch.piped(name, &format!("quotient {input} {} --json", flags.join(" ")));
            if let Some(format) = case["refused_as"].as_str() {
                run.exits(2).says(format);
                continue;
            }
            let report = run.exits(0).json();
            for key in ["nodes", "edges", "directed", "clusters"] {
                assert_eq!(report[key], case[key], "{key} of {name}");
            }
        }
    }
}

#[test]
fn an_option_that_cannot_apply_is_reported() {
    for name in ["rules.bnet", "grid.m", "records.json", "ndex.cx", "partition-first.paj"] {
        let loaded = try_read(name, sample(name), |reading| {
            reading.sheet = Some("1".into());
            reading.comments = Some(false);
        });
        let warnings = loaded.unwrap().warnings;
        assert_among(&warnings, "`sheet` has no effect");
        assert_among(&warnings, "`comments` has no effect");
        assert_eq!(read(name, sample(name)).warnings, [""; 0]);
    }
    for name in ["rules.bnet", "grid.m", "ndex.cx"] {
        let choose = |reading: &mut Reading| reading.source_column = Some("2".into());
        let error = try_read(name, sample(name), choose).unwrap_err();
        assert!(error.contains("has no columns to choose"), "{error}");
    }
}
