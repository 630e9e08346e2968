//! What every registered format must do.

use std::path::Path;

use fiberlift_core::{
    EdgeList, Expansion, Graph, Mode, Network, Quotient, QuotientGraph, SourceRule,
    undirected_expansion,
};
use fiberlift_io::{Batch, Feature, Format, Input, Output, Reading, Registry, Shape, Writing};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Run, Scratch, WITH_PLUGINS, arcs, colored, seeded, sketch};

const AWKWARD: [&str; 20] = [
    "say \"hi\"",
    "back\\slash\\",
    "\\N",
    "<b>&amp;</b>",
    "a--b -->",
    "two\nlines",
    "cr\r\nlf\r",
    "bell\x07\0\x7F\u{FFFF}",
    "=1+1",
    "'=1",
    "+",
    "-3",
    " padded ",
    "%a",
    "Gène, ü; 基因\t|",
    "{id}",
    "_x0007_",
    "# not a comment",
    "5",
    "]]>",
];

/// Words by which a reader knows a header, a matrix or another format.
const HEADER_WORDS: [&str; 20] = [
    "Node",
    "name",
    "ID",
    "Label",
    "Partition",
    "Source",
    "Target",
    "TF",
    "target",
    "from",
    "to",
    "src",
    "dst",
    "node1",
    "node2",
    "Vertex",
    "shared name",
    ":START_ID",
    ":END_ID",
    "Total",
];

fn written(registry: &Registry) -> impl Iterator<Item = &Format> {
    registry.formats().iter().filter(|format| format.exporter.is_some())
}

fn write(registry: &Registry, network: &dyn Network, path: &Path, threads: usize) -> Vec<String> {
    let (mut batch, mut writing) = (Batch::default(), Writing::default());
    writing.threads = threads;
    let warnings = batch
        .write(network, &[Output::new(registry, path, None, "csv").unwrap()], &writing)
        .unwrap();
    batch.commit().unwrap();
    warnings
}

fn has_chinese_names(network: &dyn Network) -> bool {
    let labels = (0..network.node_count()).filter_map(|node| network.label(node));
    let names = network.quotient().names().unwrap_or_default().iter().map(String::as_str);
    labels.chain(names).any(|name| name.contains(|letter| ('一'..='鿿').contains(&letter)))
}

/// Every format writes the network, and every one that reads gives it back. PNG is left out: it
/// draws the scene of SVG, and is slow in a debug build.
fn assert_round_trip(network: &dyn Network) {
    let (registry, scratch) = (fiberlift::registry(), Scratch::new());
    for format in
        written(&registry).filter(|format| format.shape != Shape::Quotient && format.name != "png")
    {
        let name = format!("net.{}", format.extensions[0]);
        let warnings = write(&registry, network, &scratch.path(&name), 2);
        let loses_types = format.drops.contains(&Feature::EdgeTypes)
            && !network.quotient().edge_types().is_empty();
        // The built-in font has no Chinese.
        let lacks_letters = format.name == "pdf" && has_chinese_names(network);
        let expected = usize::from(loses_types) + usize::from(lacks_letters);
        assert_eq!(warnings.len(), expected, "{name}: {warnings:?}");
        if format.importer.is_none() {
            continue;
        }
        let loaded = scratch.load(&name);
        let mut expected = arcs(network);
        expected.iter_mut().filter(|_| loses_types).for_each(|arc| arc.2.clear());
        assert_eq!(loaded.notes, [""; 0], "{name}");
        assert_eq!(
            (loaded.graph.is_directed(), loaded.graph.node_count()),
            (network.is_directed(), network.node_count()),
            "{name}"
        );
        assert_eq!(arcs(&colored(&loaded)), expected, "{name}");
        let clusters = loaded.clusters.unwrap();
        for node in 0..network.node_count() {
            assert_eq!(
                loaded.graph.name(node),
                network.label(node).map_or((node + 1).to_string(), String::from),
                "{name}"
            );
            assert_eq!(
                clusters.names[clusters.of_node[node as usize] as usize],
                network.quotient().name(network.member(node).cluster),
                "{name}"
            );
        }
    }
}

/// Every format that reads gives back a quotient that it wrote, with its names and sizes.
fn assert_quotient_round_trip(quotient: &Quotient, sizes: &[u64]) {
    let (registry, scratch) = (fiberlift::registry(), Scratch::new());
    let keeps_all = |format: &&Format| {
        format.importer.is_some() && (format.drops.is_empty() || quotient.edge_types().is_empty())
    };
    for format in written(&registry).filter(keeps_all) {
        let path = scratch.path(&format!("out.{}", format.extensions[0]));
        write(&registry, &QuotientGraph::new(quotient, sizes).unwrap(), &path, 1);
        let loaded = registry.read_quotient(Input::Path(&path), &Reading::default()).unwrap();
        assert_eq!(
            (&loaded.quotient, loaded.sizes.as_deref(), loaded.notes),
            (quotient, Some(sizes), vec![]),
            "{}",
            format.name
        );
    }
}

/// Tables that are written with the user's ids give back these senders, receivers and attributes.
fn assert_tables_keep(rows: &[[&str; 4]]) {
    let scratch = Scratch::new();
    let edge = |[source, target, role, other]: &[&str; 4]| {
        format!("{source:?} -> {target:?} [role={role:?}, other={other:?}]\n")
    };
    scratch
        .write("given.dot", format!("digraph {{\n{}}}", rows.iter().map(edge).collect::<String>()));
    let outputs = ["a.csv", "b.tsv", "c.parquet"];
    scratch.ok(&format!("quotient given.dot --keep-ids --colored {}", outputs.join(" --colored ")));
    for name in outputs {
        let loaded = scratch.load(name);
        assert_eq!(sketch(&loaded), sketch(&scratch.load("given.dot")), "{name}");
        assert!(!loaded.read.guessed, "{name}");
    }
}

#[test]
fn rows_that_repeat_a_header_come_back() {
    assert_tables_keep(&[["Source", "Target", "role", "other"], ["ID", "Source", "TF", "target"]]);
    assert_tables_keep(&[["crp", "lacZ", "TF", "target"]]);
}

fn awkward_quotient(is_typed: bool) -> Quotient {
    let mut builder = Quotient::builder(AWKWARD.len() + 1);
    let long = "é\\".repeat(9000);
    let names: Vec<String> = AWKWARD.into_iter().chain([long.as_str()]).map(String::from).collect();
    names
        .iter()
        .enumerate()
        .for_each(|(to, kind)| _ = builder.link(0, to, 2, if is_typed { kind } else { "" }));
    builder.names(names);
    builder.build().unwrap()
}

#[test]
fn awkward_names_stay_text() {
    let sizes = [3; AWKWARD.len() + 1];
    for quotient in [awkward_quotient(true), awkward_quotient(false)] {
        assert_round_trip(&Expansion::new(&quotient, &sizes, 1).unwrap());
        assert_quotient_round_trip(&quotient, &sizes);
    }
    let graph = Graph::directed(AWKWARD.len(), EdgeList::default())
        .unwrap()
        .with_labels(AWKWARD.into_iter().collect());
    assert_round_trip(&graph.unwrap().color(SourceRule::Merged, 1));
}

#[test]
fn undirected_expansions_come_back() {
    for matrix in [[[3, 1], [2, 0]], [[0, 0], [0, 0]]] {
        assert_round_trip(
            &undirected_expansion(&Quotient::from_matrix(&matrix).unwrap(), &[8, 4], 1).unwrap(),
        );
    }
}

#[test]
fn bytes_do_not_depend_on_threads() {
    let (registry, scratch) = (fiberlift::registry(), Scratch::new());
    let quotient = Quotient::from_matrix(&[[0, 0], [9, 4]]).unwrap();
    let network = Expansion::new(&quotient, &[4000, 12_000], 1).unwrap();
    let growing =
        written(&registry).filter(|format| matches!(format.shape, Shape::Document | Shape::Tables));
    let endings: Vec<&str> =
        growing.map(|format| format.extensions[0]).chain(["csv.gz", "dot.zst", "svg"]).collect();
    let [one, two, seven] = [1, 2, 7].map(|threads| {
        endings.iter().for_each(|ending| {
            _ = write(
                &registry,
                &network,
                &scratch.path(&format!("{threads}/net.{ending}")),
                threads,
            )
        });
        scratch.files(&threads.to_string())
    });
    assert!(one.len() > endings.len() && one == two && one == seven);
    for name in ["7/net.csv", "7/net.csv.gz", "7/net.parquet", "7/net.arrow"] {
        assert!(arcs(&colored(&scratch.load(name))) == arcs(&network), "{name}");
    }
}

#[test]
fn every_format_writes_the_same_bytes_again() {
    let (registry, scratch) = (fiberlift::registry(), Scratch::new());
    let quotient = Quotient::from_matrix(&[[1, 3], [2, 0]]).unwrap();
    let drawn = QuotientGraph::new(&quotient, &[4, 5]).unwrap();
    for format in written(&registry) {
        let name = format!("q.{}", format.extensions[0]);
        let [first, second] = ["first", "second"].map(|folder| {
            write(&registry, &drawn, &scratch.path(&format!("{folder}/{name}")), 2);
            scratch.files(folder)
        });
        assert!(!first[&name].is_empty() && first == second, "{name}");
    }
}

#[test]
fn row_groups_do_not_depend_on_threads() {
    let scratch = Scratch::new();
    let [one, seven] = [1, 7].map(|threads| {
        scratch.ok(&format!(
            "expand ten.toml --scale 14 --seed 1 --format parquet --threads {threads}"
        ))
    });
    assert!(one.bytes() == seven.bytes());
}

#[test]
fn a_format_from_another_crate_gets_the_whole_command_line() {
    let scratch = Scratch::new();
    let run = |line| Run::of(&mut scratch.command(WITH_PLUGINS, line));
    run("expand --matrix 1 -o net.sif --set sif.verb=drives")
        .exits(0)
        .says("sif cannot carry clusters");
    assert_eq!(scratch.text("net.sif"), "2 drives 1\n1 drives 2\n");
    run("formats sif").exits(0).says("sif.verb=feeds|drives");
    run("expand --help").exits(0).says(" sif");
    run("quotient net.sif").exits(2).says("sif can be written but not read");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn expansions_and_their_quotients_come_back(links in vec((0..4usize, 0..4usize, 1..4u64, 0..3usize), 0..8), is_typed: bool, seed: u64) {
        let mut builder = Quotient::builder(4);
        links.iter().for_each(|&(from, to, count, kind)| _ = builder.link(from, to, count, ["", "+", "-"][kind * usize::from(is_typed)]));
        let quotient = builder.build().unwrap();
        let sizes = quotient.grow_sizes(&[1, 2, 3, 4], Mode::Directed).unwrap().sizes;
        assert_round_trip(&Expansion::new(&quotient, &sizes, seed).unwrap());
        assert_quotient_round_trip(&quotient, &sizes);
    }

    #[test]
    fn networks_with_loops_and_repeats_come_back(edges in vec((0..5u32, 0..5u32), 0..14), directed: bool) {
        let list: EdgeList = edges.into_iter().collect();
        let graph = if directed { Graph::directed(7, list) } else { Graph::undirected(7, list) };
        assert_round_trip(&graph.unwrap().color(SourceRule::Merged, 1));
    }

    #[test]
    fn names_that_are_words_of_headers_come_back(
        words in Just(HEADER_WORDS.to_vec()).prop_shuffle(),
        edges in vec((0..5u32, 0..5u32), 1..8),
    ) {
        let graph = Graph::directed(5, edges.iter().copied().collect()).unwrap();
        let graph = graph.with_labels(words[..5].iter().collect()).unwrap();
        assert_round_trip(&graph.color(SourceRule::Merged, 1));

        let word = |index: u32| words[index as usize];
        let rows = edges.iter().map(|&(source, target)| [source, target, 5 + source, 10 + target].map(word));
        assert_tables_keep(&Vec::from_iter(rows));
    }
}
