//! `expand` and `check`.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{Scratch, sketch};

#[test]
fn the_main_job_writes_the_two_lists() {
    let scratch = Scratch::new();
    let run = scratch
        .ok("expand q.toml --sizes 10,10,10 -o out/")
        .says("30 nodes, 90 edges, 3 clusters; seed ");
    let (nodes, edges) = (scratch.text("out/node_list.csv"), scratch.text("out/edge_list.csv"));
    assert!(nodes.starts_with("ID,Label,Partition\n1,1,1\n") && nodes.ends_with("\n30,30,3\n"));
    assert!(
        edges.starts_with("Source,Target\n")
            && edges.lines().count() == 91
            && run.stdout.is_empty()
    );
    let seed = run.stderr.split_once("seed ").unwrap().1.lines().next().unwrap();
    assert_eq!(scratch.ok(&format!("expand q.toml --sizes 10 --seed {seed}")).stdout, edges);
}

#[test]
fn quiet_still_reports_a_fresh_seed() {
    let scratch = Scratch::new();
    assert_eq!(scratch.ok("expand q.toml --quiet --seed 1").stderr, "");
    assert!(scratch.ok("expand q.toml --quiet").stderr.starts_with("seed "));
}

#[test]
fn sizes_come_from_flags_then_the_file_then_the_minimum() {
    let scratch = Scratch::new();
    scratch.write("sized.toml", "matrix = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]\nsizes = [10, 20, 30]");
    for (arguments, sizes) in [
        ("q.toml", [2u64, 3, 2]),
        ("q.toml --scale 1e3", [2000, 3000, 2000]),
        ("sized.toml", [10, 20, 30]),
        ("sized.toml --minimal", [2, 3, 2]),
        ("sized.toml --sizes 1_000", [1000; 3]),
        ("sized.toml --sizes 1e12,5,6", [1_000_000_000_000, 5, 6]),
        ("sized.toml --nodes 600", [100, 200, 300]),
        ("sized.toml --nodes 6 --grow", [2, 3, 3]),
    ] {
        assert_eq!(
            scratch.ok(&format!("check {arguments} --json")).json()["sizes"],
            json!(sizes),
            "{arguments}"
        );
    }
}

#[test]
fn check_has_its_keys() {
    let scratch = Scratch::new();
    let mut found = scratch.ok("check q.toml --json").json();
    assert!((found["log10_expansions"].take().as_f64().unwrap() - 72f64.log10()).abs() < 1e-9);
    assert_eq!(
        found,
        json!({
            "clusters": 3, "feasible": true, "sizes": [2, 3, 2], "minimal_sizes": [2, 3, 2], "minimal_sizes_proved": true, "nodes": 7, "edges": 21,
            "expansions": "72", "log10_expansions": null, "minimal_coloring": true, "merged": [], "make_minimal": [], "make_minimal_proved": true, "make_minimal_fits": true, "violations": [],
        })
    );
    let large = scratch.ok("check ten.toml --json").json();
    assert_eq!(
        (&large["nodes"], &large["edges"], &large["expansions"]),
        (&json!(15_150), &json!(150_250), &json!(null))
    );
}

#[test]
fn infeasible_sizes_are_explained() {
    let scratch = Scratch::new();
    for command in ["check", "expand -o net.csv"] {
        scratch
            .run(&format!("{command} q.toml --sizes 1,2,9"))
            .exits(1)
            .says("cluster 1 has size 1 but needs at least 2")
            .says("Q[1][2] = 3")
            .says("--sizes 2,3,9");
    }
    assert!(!scratch.path("net.csv").exists());
    let found = scratch.run("check q.toml --sizes 2,2,2 --json").exits(1).json();
    assert_eq!((&found["feasible"], &found["violations"][0]["least"]), (&json!(false), &json!(3)));
}

#[test]
fn clusters_that_merge_are_named() {
    let (scratch, ring) = (Scratch::new(), "--matrix '0 0 1; 1 0 0; 0 1 0'");
    scratch.ok(&format!("expand {ring}")).says("warning").says("{1, 2, 3}");
    assert_eq!(scratch.run(&format!("expand {ring} --strict")).exits(1).stdout, "");
    assert_eq!(
        scratch.ok(&format!("check {ring} --json")).json()["merged"],
        json!([["1", "2", "3"]])
    );
}

#[test]
fn transpose_turns_the_quotient() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.ok("expand --matrix '0 2 0; 3 0 1; 2 1 0' --transpose --seed 1").stdout,
        scratch.ok("expand q.toml --seed 1").stdout
    );
}

#[test]
fn undirected_failures_name_their_cause() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("'0 1; 0 0'", "sends none back"),
        ("'0 1 1; 2 0 1; 1 1 0'", "round the cycle"),
        ("'0 1; 2 0' --sizes 4,4", "--sizes 8,4"),
        ("3 --sizes 5", "must be even"),
    ] {
        for command in ["check", "expand"] {
            scratch
                .run(&format!("{command} --undirected --matrix {arguments}"))
                .exits(1)
                .says(cause);
        }
    }
}

#[test]
fn every_mode_verifies() {
    let scratch = Scratch::new();
    for mode in [
        "--undirected",
        "--symmetry orbits",
        "--symmetry orbits --undirected",
        "--connected strong",
        "--connected weak --undirected",
    ] {
        let request = format!("--matrix '1 1; 2 1' --sizes 40,20 {mode}");
        scratch.ok(&format!("check {request}"));
        scratch.ok(&format!("expand {request} -o net.gexf -o net.parquet -o net.mtx"));
        for file in ["net.gexf", "net.parquet", "net.mtx"] {
            scratch.ok(&format!("verify {file} {request}")).says("yes");
        }
    }
    scratch.ok("expand q.toml --symmetry orbits").says("(proved least)");
    scratch
        .run("expand --matrix '0 0; 1 0' --connected strong")
        .exits(1)
        .says("no connected expansion exists");
    scratch
        .run("check --matrix '0 0; 1 0' --sizes 2 --connected weak --json")
        .exits(1)
        .says("not_connectable");
}

#[test]
fn unsupported_combinations_are_refused() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--connected weak --symmetry orbits", "does not combine"),
        ("--undirected --seed 1 --part 1/2", "built whole"),
        ("--part 1/2", "--seed"),
        ("--seed 1 --part 0/2", "count from 1"),
        ("--seed 1 --part 1/2 -o net.graphml", "format of tables"),
        ("--samples 2 -o net.csv", "{seed}"),
        ("--samples 2 --seed 18446744073709551615 -o {seed}.csv", "seeds end"),
        ("--all", "{index}"),
        ("--all --undirected -o {index}.csv", "--all does not combine with --undirected"),
        ("--all --sizes 9 -o {index}.csv", "limit is 100000"),
        ("-o net.toml", "holds a quotient"),
        ("-o net.graphmll", "did you mean \"graphml\""),
        ("-o net.parquet.gz", "not text"),
        ("--set mtx.row=senders", "did you mean \"rows\""),
        ("--set mtx.rows=up", "receivers|senders"),
    ] {
        scratch.run(&format!("expand --matrix 2 {flags}")).exits(2).says(cause);
    }
    assert_eq!(scratch.files(".").len(), 2);
}

#[test]
fn each_sample_equals_its_single_run() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 9 --seed 5 --samples 3 -o runs/{seed}.graphml");
    assert_eq!(scratch.files("runs").len(), 3);
    for seed in 5..8 {
        assert_eq!(
            scratch.text(&format!("runs/{seed}.graphml")),
            scratch.ok(&format!("expand q.toml --sizes 9 --seed {seed} --format graphml")).stdout
        );
    }
}

#[test]
fn all_writes_the_papers_3_and_72() {
    let scratch = Scratch::new();
    for (quotient, count) in [("--matrix '0 0 0; 1 2 0; 0 1 0'", 3), ("q.toml", 72)] {
        scratch.ok(&format!("expand {quotient} --all -o {count}/{{index}}.csv"));
        let networks: BTreeSet<_> = (1..=count)
            .map(|index| sketch(&scratch.load(&format!("{count}/{index}.csv"))))
            .collect();
        assert_eq!((networks.len(), scratch.files(&count.to_string()).len()), (count, 2 * count));
    }
}

#[test]
fn parts_in_order_are_the_whole() {
    let scratch = Scratch::new();
    for request in [
        "--matrix '0 0 0; 9 0 0; 0 0 0' --sizes 500,70,300",
        "--matrix 4 --sizes 50 --undirected --symmetry orbits",
        "--matrix 1",
    ] {
        for table in ["nodes", "edges"] {
            let run = |part: String| {
                scratch
                    .ok(&format!(
                        "expand {request} --seed 3 --table {table} --set csv.header=first {part}"
                    ))
                    .stdout
            };
            assert_eq!(
                (1..=7).map(|part| run(format!("--part {part}/7"))).collect::<String>(),
                run(String::new())
            );
        }
    }
    let rows = |part| {
        scratch
            .ok(&format!("expand --matrix '0 0; 9 0' --sizes 500,70 --seed 3 --part {part}/7"))
            .stdout
            .lines()
            .count()
    };
    assert!((1..=7).all(|part| rows(part) == 1 + 90));
}

#[test]
fn any_part_of_a_huge_network_is_written_alone() {
    let scratch = Scratch::new();
    for (nodes, format) in [(10u64.pow(7), "csv"), (10u64.pow(11), "csv"), (10u64.pow(17), "tsv")] {
        let parts = nodes / 2;
        let run = scratch.ok(&format!(
            "expand --matrix 10 --sizes {nodes} --seed 1 --format {format} --part {parts}/{parts}"
        ));
        let targets: Vec<u64> = run
            .stdout
            .lines()
            .skip(1)
            .map(|line| line.split_once([',', '\t']).unwrap().1.parse().unwrap())
            .collect();
        assert_eq!(targets, [[nodes - 1; 10], [nodes; 10]].concat());
    }
}

#[test]
fn help_has_examples_and_completions_exist() {
    let scratch = Scratch::new();
    for command in ["expand", "check", "quotient", "verify", "tree", "formats", "completions"] {
        scratch.ok(&format!("{command} --help")).says(&format!("Examples:\n  fiberlift {command}"));
    }
    scratch.ok("completions zsh").says("--undirected");
}

#[test]
fn growing_makes_room_for_connectivity() {
    let scratch = Scratch::new();
    for (matrix, kind) in [("0 1; 1 0", "strong"), ("0 0; 2 0", "weak")] {
        let flags = format!("--matrix '{matrix}' --sizes 30,4 --connected {kind}");
        scratch.run(&format!("expand {flags}")).exits(1).says("--grow chooses them");
        scratch.run(&format!("check {flags}")).exits(1).says("--grow chooses them");
        scratch.ok(&format!("expand {flags} --grow -o net.csv")).says("not proved least");
        scratch.ok(&format!("verify net.csv {flags} --grow"));
    }
    scratch
        .run("expand --matrix '0 0; 1 0' --sizes 3 --connected weak --grow")
        .exits(1)
        .says("no connected expansion");
}

#[test]
fn a_tight_weakly_connected_expansion_is_found_feasible() {
    let matrix = "0 0 0 0 0 0; 2 0 1 0 0 0; 0 0 0 0 0 0; 0 0 1 0 1 0; 0 0 0 0 0 0; 0 0 0 0 1 0";
    Scratch::new()
        .ok(&format!("check --matrix '{matrix}' --sizes 1000 --connected weak"))
        .says("Feasible: yes");
}

#[test]
fn a_quotient_that_was_checked_as_undirected_says_so() {
    let scratch = Scratch::new();
    scratch.write("two.toml", "matrix = [[0, 1], [2, 3]]\nsizes = [20, 10]\n");
    scratch.ok("check two.toml --undirected -o checked.toml");
    scratch.ok("expand checked.toml -o net.csv").says("that of an undirected network");
}
