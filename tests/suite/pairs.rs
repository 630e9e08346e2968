//! Each pair of options does what it did in version 1.1.
//!
//! A file in `tests/stored/options` starts with a command. Each further line has the exit code that
//! the release gave, a digest of the data that it wrote or `-`, and the flags that were added.

use std::fs;
use std::path::Path;

use crate::support::{Scratch, in_checkout};

const INPUTS: [&str; 5] = ["q.txt", "net.csv", "net.nodes.csv", "drawn.csv", "drawn.nodes.csv"];

/// FNV-1a.
fn digest(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

/// The name of each new file, and the content of those that are CSV. The names of a dataset's parts
/// hold a digest of its recipe.
fn written(scratch: &Scratch, earlier: &[String]) -> Vec<u8> {
    let mut files: Vec<(String, Vec<u8>)> = Vec::new();
    for (path, content) in scratch.files(".") {
        if !earlier.contains(&path) && scratch.path(&path).is_file() {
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
    for case in cases.lines() {
        let mut cells = case.split('\t');
        let code: i32 = cells.next().unwrap().parse().unwrap();
        let expected = cells.next().unwrap();
        let line = format!("{command} {}", cells.next().unwrap_or_default());

        let scratch = Scratch::new();
        for input in INPUTS {
            fs::copy(folder.join(input), scratch.path(input)).unwrap();
        }
        let earlier: Vec<String> = scratch.files(".").into_keys().collect();
        let run = scratch.run(&line).exits(code);
        let data = [run.bytes(), &written(&scratch, &earlier)].concat();
        if expected != "-" && digest(&data) != expected {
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
