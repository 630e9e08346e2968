//! Every expansion verifies against the quotient that is found in it.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{Scratch, seeded};

const NETWORKS: [&str; 9] =
    ["csv", "tsv.gz", "graphml", "gexf", "dot", "mtx", "parquet", "arrow", "arrows"];
const QUOTIENTS: [&str; 8] = ["toml", "json", "txt", "csv", "graphml", "dot", "mtx", "parquet"];
const MODES: [&str; 6] = [
    "",
    "--undirected",
    "--connected weak",
    "--connected strong",
    "--symmetry orbits",
    "--undirected --symmetry orbits",
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_network_verifies_against_its_own_quotient(
        counts in vec(prop_oneof![Just(0u64), 0..3u64], 9),
        (network, quotient) in (select(&NETWORKS[..]), select(&QUOTIENTS[..])),
        (mode, rule) in (select(&MODES[..]), select(&["merged", "distinct", "autonomous"][..])),
        seed: u32,
    ) {
        let entry = |row: usize, column: usize| {
            let place = if mode.contains("undirected") { 3 * row.min(column) + row.max(column) } else { 3 * row + column };
            counts[place].to_string()
        };
        let matrix = [0, 1, 2].map(|row| [0, 1, 2].map(|column| entry(row, column)).join(" ")).join("; ");
        let scratch = Scratch::new();
        let drawn = scratch.run(&format!("expand --matrix '{matrix}' --sizes 4 --grow --seed {seed} {mode} -o n.{network}"));
        prop_assume!(!drawn.stderr.contains("no connected expansion exists"));
        drawn.exits(0);
        scratch.ok(&format!("quotient n.{network} --sources {rule} -o own.{quotient}"));
        let connected = if mode.contains("connected") { mode } else { "" };
        scratch.ok(&format!("verify n.{network} own.{quotient} {connected}")).says("yes");
    }
}

#[test]
fn clusters_that_merge_earn_a_warning_and_no_refusal() {
    let scratch = Scratch::new();
    scratch.ok("expand --matrix '0 1; 1 0' --sizes 3 -o n.graphml");
    scratch.ok("quotient n.graphml -o own.toml");
    scratch.ok("verify n.graphml own.toml").says("the file's clusters are not the quotient's");
}

#[test]
fn loops_and_repeats_verify_on_request() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target\na,x\nb,y\nb,y\nc,c\nc,z\nd,d\nd,w\n");
    for rule in ["merged", "distinct", "autonomous"] {
        scratch.ok(&format!("quotient net.csv --sources {rule} -o own.toml"));
        scratch.run("verify net.csv own.toml").exits(1).says("--multigraph");
        scratch.ok("verify net.csv own.toml --multigraph");
    }
}

#[test]
fn a_quotient_remembers_that_it_is_undirected() {
    let scratch = Scratch::new();
    scratch.ok("expand --matrix '2 1; 1 0' --sizes 4 --undirected -o net.gexf");
    scratch.ok("expand --matrix '2 1; 1 0' --sizes 4 -o directed.gexf");
    for ending in QUOTIENTS.into_iter().chain(["gexf"]) {
        scratch.ok(&format!("quotient net.gexf -o own.{ending}"));
        for command in ["expand", "check", "verify directed.gexf"] {
            scratch
                .ok(&format!("{command} own.{ending}"))
                .says("that of an undirected network")
                .says("--undirected");
        }
        for command in ["expand --undirected", "check --undirected", "verify net.gexf"] {
            assert!(
                !scratch.ok(&format!("{command} own.{ending}")).stderr.contains("warning"),
                "{command} {ending}"
            );
        }
    }
}
