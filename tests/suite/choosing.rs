//! `--where`, `--drop-node` and `--simplify` give what an edited file would.

use proptest::prelude::*;

use crate::support::{Scratch, seeded, sketch};

const SYNAPSES: &str = "Source,Target,Weight,Type\na,b,5,chemical\nb,a,5,electrical\n\
    a,b,2,electrical\nb,c,7.0,chemical\nc,c,1,chemical\nc,d,,chemical\n";

fn with(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.csv", text);
    scratch
}

fn edges(scratch: &Scratch, flags: &str) -> String {
    let table = scratch.ok(&format!("quotient net.csv --keep-ids --colored - {flags}")).stdout;
    Vec::from_iter(table.lines().skip(1)).join(" ")
}

#[test]
fn conditions_keep_edges_and_all_nodes() {
    let scratch = with(SYNAPSES);
    assert_eq!(edges(&scratch, "--where Type=electrical"), "b,a,5,electrical a,b,2,electrical");
    assert_eq!(
        edges(&scratch, "--where weight>=5 --where Type!=electrical"),
        "a,b,5,chemical b,c,7.0,chemical"
    );
    assert_eq!(edges(&scratch, "--where Weight=7"), "b,c,7.0,chemical");
    assert_eq!(edges(&scratch, "--where Source=b --where Target=a"), "b,a,5,electrical");
    let run = scratch.ok("quotient net.csv --where Weight<2 --json");
    assert_eq!(run.says("drops 1 edge without a number").json()["nodes"], 4);
    scratch.ok("quotient net.csv --where Weight>9").says("warning: no edge meets");
    scratch.ok("quotient net.csv --edge-type Type --where Type=chemical -o q.toml");
    assert!(!scratch.text("q.toml").contains("electrical"));
}

#[test]
fn conditions_apply_to_matrices_and_to_direction() {
    let scratch = with("Source,Target,Type\na,b,Undirected\nb,c,Directed\n");
    assert_eq!(
        scratch.ok("quotient net.csv --where Type=Undirected --json").json()["directed"],
        false
    );
    scratch.write("net.txt", "0 1 6\n1 0 0\n6 0 0\n");
    let report = scratch
        .ok("quotient net.txt --input-format matrix --undirected --where Weight>1 --json")
        .json();
    assert_eq!((&report["nodes"], &report["edges"]), (&3.into(), &1.into()));
}

#[test]
fn what_is_not_there_is_an_error_with_a_suggestion() {
    let scratch = with(SYNAPSES);
    scratch.write("genes.csv", "Source,Target\ncrp,lacZ\n");
    for (line, message) in [
        ("net.csv --where Typo=chemical", "did you mean \"Type\""),
        ("net.csv --where Type=chemcal", "did you mean \"chemical\""),
        ("net.csv --where Type>3", "\"chemical\""),
        ("net.csv --where Weight>much", "needs a number"),
        ("genes.csv --drop-node lacz", "did you mean \"lacZ\""),
        ("genes.csv --drop-node crp --drop-node lacZ", "no nodes"),
    ] {
        scratch.run(&format!("quotient {line}")).exits(2).says(message);
    }
}

#[test]
fn every_command_that_reads_a_network_obeys() {
    let scratch = with("Source,Target,Weight\nr,a,1\nr,b,1\nr,b,1\nx,a,1\nb,a,9\n");
    scratch.write("net.nodes.csv", "ID,cluster\nr,1\nx,3\na,2\nb,2\n");
    let net = "net.csv --where Weight<5 --drop-node x --simplify";
    for line in ["quotient", "fibers", "rewire", "repair"] {
        let report = scratch.ok(&format!("{line} {net} --json")).json();
        assert_eq!((&report["nodes"], &report["edges"]), (&3.into(), &2.into()), "{line}");
    }
    scratch.ok(&format!("tree {net} a b"));
    scratch.ok(&format!("verify {net} --matrix '0 0; 1 0' --sizes 1,2"));
}

#[test]
fn simplifying_adds_repeats_and_joins_directions() {
    let scratch = with("Source,Target,Weight\na,b,1\na,b,2\nb,a,3\nb,c,4\nc,b,6\nc,c,9\n");
    assert_eq!(edges(&scratch, "--weighted --simplify"), "b,a,3.0 a,b,3.0 c,b,6.0 b,c,4.0");
    let flags = "--weighted --simplify --undirected";
    assert_eq!(edges(&scratch, flags), "a,b,3.0,Undirected b,c,5.0,Undirected");
    scratch.ok(&format!("quotient net.csv {flags}")).says("different weights for 1 pair");
}

#[test]
fn a_symmetric_list_is_pointed_out() {
    let pairs: String = (0..20).map(|at| format!("{at},{0}\n{0},{at}\n", at + 1)).collect();
    let scratch = with(&format!("Source,Target\n{pairs}0,7\n"));
    let advice = "97% of the edges are listed in both directions";
    scratch
        .ok("quotient net.csv")
        .says(&format!("note: {advice}"))
        .says("--undirected and --simplify");
    scratch.ok("fibers net.csv --null 2").says(&format!("warning: {advice}"));
    scratch.ok("fibers net.csv --undirected").says("counts each twice; --simplify");
    assert!(!scratch.ok("fibers net.csv --undirected --simplify --null 2").stderr.contains("both"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_part_is_what_the_edited_list_gives(
        rows in prop::collection::vec((1..6u32, 1..6u32, 0..2u32, 0..4u32), 1..20),
        dropped in 1..7u32,
        least in 0..4u32,
        undirected: bool,
        simplify: bool,
        is_named: bool,
    ) {
        use fiberlift_io::{Input, Reading};
        let name = |node: u32| if is_named { format!("n{node}") } else { node.to_string() };
        let read = |rows: &[(u32, u32, u32, u32)], without: u32, reading: &Reading| {
            let nodes = (1..7).filter(|&node| node != without).map(|node| name(node) + ";");
            let edges = rows.iter().map(|&(from, to, kind, score)| {
                format!("{} -> {} [kind=k{kind}, score={score}];", name(from), name(to))
            });
            let text = format!("digraph {{ {} }}", nodes.chain(edges).collect::<String>());
            let input = Input::Bytes { name: "net.dot", bytes: text.as_bytes() };
            sketch(&fiberlift::registry().read_network(input, reading).unwrap())
        };
        let mut plain = Reading::default();
        plain.undirected = undirected;
        let mut choosing = plain.clone();
        choosing.conditions = vec![format!("score>={least}").parse().unwrap()];
        choosing.drop_nodes = vec![name(dropped)];
        choosing.simplify = simplify;

        let mut edited = rows.clone();
        edited.retain(|&(from, to, _, score)| score >= least && from != dropped && to != dropped);
        let mut seen = std::collections::HashSet::new();
        edited.retain(|&(from, to, kind, _)| {
            let ends = if undirected { (from.min(to), from.max(to)) } else { (from, to) };
            !simplify || from != to && seen.insert((ends, kind))
        });
        prop_assert_eq!(read(&rows, 0, &choosing), read(&edited, dropped, &plain));
    }
}
