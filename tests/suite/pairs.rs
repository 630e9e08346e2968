//! Each pair of options does what it did in version 1.1.
//!
//! A file in `tests/stored/options` starts with a command. Each further line has the exit code that
//! the release gave, a digest of the data that it wrote or `-`, and the flags that were added.

use std::fs;
use std::path::Path;

use crate::support::{Scratch, in_checkout};

const INPUTS: [&str; 5] = ["q.txt", "net.csv", "net.nodes.csv", "drawn.csv", "drawn.nodes.csv"];

/// Python accepted these, so the command does now too.
const NOW_ACCEPTED: [&str; 2] = ["--seed", "--samples"];
/// The release ignored an option in each of these. `ignored_options.rs` has the right results.
const CORRECTED: [&str; 3] = [
    "rewire net.csv --seed 1 --start side --keep degrees",
    "rewire net.csv --seed 1 --depth 0 --direction out",
    "rewire net.csv --seed 1 --direction out --keep degrees",
];

/// The case that an `--all` with idle options must equal: the same without them.
fn without_idle_options(flags: &str) -> String {
    let mut words: Vec<&str> = flags.split(' ').collect();
    while let Some(at) = words.iter().position(|word| NOW_ACCEPTED.contains(word)) {
        words.drain(at..at + 2);
    }
    words.join(" ")
}

/// FNV-1a.
fn digest(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

/// The name of each new file, and the content of those that are CSV. The names of a dataset's parts
/// hold a digest of its recipe. Its record is a later addition, which `lakes` tests.
fn written(scratch: &Scratch, earlier: &[String]) -> Vec<u8> {
    let mut files: Vec<(String, Vec<u8>)> = Vec::new();
    for (path, content) in scratch.files(".") {
        let is_record = path.contains("_fiberlift/");
        if !earlier.contains(&path) && !is_record && scratch.path(&path).is_file() {
            let name = Path::new(&path).file_name().unwrap().to_str().unwrap().to_owned();
            let content = if name.ends_with(".csv") { content } else { Vec::new() };
            files.push((name, content));
        }
    }
    files.sort();
    files.into_iter().flat_map(|(name, content)| [name.into_bytes(), content].concat()).collect()
}

fn replay(name: &str) {
    let folder = in_checkout("tests/stored/options");
    let text = fs::read_to_string(folder.join(format!("{name}.pairs"))).unwrap();
    let (command, cases) = text.split_once('\n').unwrap();
    let mut changed = Vec::new();
    let cases: Vec<Vec<&str>> = cases.lines().map(|case| case.split('\t').collect()).collect();
    let flags_of = |case: &[&str]| case.get(2).copied().unwrap_or_default().to_owned();
    for mut case in &cases {
        let line = format!("{command} {}", flags_of(case));
        // With a seed, a part of each expansion is written, which the command had no way to ask for.
        if line.contains("--all") && line.contains("--seed 1 --part") {
            continue;
        }
        if line.contains("--all") {
            let plain = without_idle_options(&flags_of(case));
            case = cases.iter().find(|other| flags_of(other) == plain).unwrap();
        }
        let code: i32 = case[0].parse().unwrap();
        let expected = case[1];

        let scratch = Scratch::new();
        for input in INPUTS {
            fs::copy(folder.join(input), scratch.path(input)).unwrap();
        }
        let earlier: Vec<String> = scratch.files(".").into_keys().collect();
        let run = scratch.run(&line).exits(code);
        let data = [run.bytes(), &written(&scratch, &earlier)].concat();
        if expected != "-" && (digest(&data) != expected) != CORRECTED.contains(&&*line) {
            changed.push(line);
        }
    }
    assert!(changed.is_empty(), "these write other data:\n{}", changed.join("\n"));
}

#[test]
fn pairs_of_expand() {
    replay("expand");
    replay("expand-all");
}

#[test]
fn parts_keep_their_names() {
    replay("expand-parts");
}

#[test]
fn pairs_of_check_and_verify() {
    replay("check");
    replay("verify");
}

#[test]
fn pairs_of_the_commands_that_color() {
    ["quotient", "fibers", "tree"].into_iter().for_each(replay);
}

#[test]
fn pairs_of_rewire_and_repair() {
    replay("rewire");
    replay("repair");
}
