use std::fs;

use super::{KINDS, scratch};
use crate::support::Scratch;

#[test]
fn a_dataset_verifies_by_itself_and_in_shares() {
    let formats = ["parquet", "arrow", "csv.zst --set csv.header=first"];
    for ((kind, has_parts), format) in KINDS.into_iter().zip(formats.iter().cycle()) {
        let scratch = scratch();
        match has_parts {
            true => scratch.expand_in_parts(&format!("{kind} --format {format} -o lake/"), 3),
            false => drop(scratch.ok(&format!("expand {kind} --seed 5 --format parquet -o lake/"))),
        }
        scratch.ok(&format!("expand {kind} --seed 5 -o plain.csv"));
        let rows = |file| scratch.text(file).lines().count() as u64 - 1;
        let expected = [rows("plain.nodes.csv"), rows("plain.csv")];
        for shares in [1, 2, 5] {
            let mut found = [0, 0];
            for index in 1..=shares {
                let part =
                    if shares == 1 { String::new() } else { format!("--part {index}/{shares}") };
                let report = scratch.ok(&format!("verify lake {part} --json")).json();
                assert_eq!(report["streamed"], true);
                assert_eq!(report["directed"], !kind.contains("--undirected"));
                found[0] += report["nodes"].as_u64().unwrap();
                found[1] += report["edges"].as_u64().unwrap();
            }
            assert_eq!(found, expected, "{kind}");
        }
    }
}

#[test]
fn a_part_of_a_trillion_edges_verifies_alone() {
    let scratch = scratch();
    let part = "--part 7654321/1000000000";
    scratch
        .ok(&format!("expand --matrix 10 --sizes 1e11 --seed 1 {part} --format parquet -o lake/"));
    scratch.ok(&format!("verify lake {part}")).says("100 nodes and 1,000 edges");
    scratch.run("verify lake").exits(1).says("part 1 of 1000000000 is missing");
}

/// Each text that differs from `text` in one of a few rows: by a cell, or by the row's number.
fn damaged(text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.lines().collect();
    let mut texts = Vec::new();
    for at in [1, lines.len() / 2, lines.len() - 1] {
        let with =
            |rows: &[&str]| [&lines[..at], rows, &lines[at + 1..]].concat().join("\n") + "\n";
        texts.extend([with(&[]), with(&[lines[at]; 2])]);
        let cells: Vec<&str> = lines[at].split(',').collect();
        for (column, cell) in cells.iter().enumerate() {
            let other = match cell.parse::<f64>() {
                Ok(number) if number.fract() == 0.0 => (number + 1.0).to_string(),
                Ok(number) => number.next_up().to_string(),
                Err(_) => {
                    let mut others =
                        lines[1..].iter().filter_map(|line| line.split(',').nth(column));
                    others.find(|other| other != cell).unwrap_or("other").into()
                }
            };
            let changed = [&cells[..column], &[&*other], &cells[column + 1..]].concat().join(",");
            texts.push(with(&[&changed]));
            if column == 0 {
                texts.push(with(&[lines[at], &changed]));
            }
        }
    }
    texts
}

#[test]
fn every_changed_dropped_doubled_or_added_row_is_found() {
    let cases = [
        ("typed.toml --scale 7 --weights random --edge-clusters --part 2/3", "--part 2/3"),
        (
            "--matrix '3 1; 2 0' --sizes 20,10 --undirected --symmetry orbits --part 1/2",
            "--part 1/2",
        ),
        (
            "--matrix '3 1; 2 0' --sizes 20,10 --undirected --weights equal --partition-by cluster",
            "",
        ),
        ("--matrix 1 --sizes 20 --connected weak --partition-by cluster", ""),
        ("q.toml --shuffle --partition-by cluster", ""),
    ];
    for (arguments, share) in cases {
        let scratch = scratch();
        scratch.ok(&format!("expand {arguments} --seed 1 -o lake/"));
        for table in ["lake/nodes", "lake/edges"] {
            let file = scratch.paths_below(table).pop().unwrap();
            let text = scratch.text(&file);
            for other in damaged(&text) {
                scratch.write(&file, other);
                scratch.run(&format!("verify lake {share}")).exits(1).says("no: ");
            }
            scratch.write(&file, text);
        }
        scratch.ok(&format!("verify lake {share}"));
    }
}

/// A dataset in which the nodes 4 to 7 receive two of the nodes 1 to 3, and its file of edges.
fn small_dataset() -> (Scratch, String) {
    let scratch = scratch();
    scratch.expand_in_parts("--matrix '0 0; 2 0' --sizes 3,4 -o lake/", 1);
    let file = scratch.paths_below("lake/edges").remove(0);
    (scratch, file)
}

#[test]
fn a_fault_names_its_node() {
    let (scratch, file) = small_dataset();
    for (rows, reason) in [
        ("1,4\n1,5\n2,5", "node 4 of cluster 2 receives 1 from cluster 1, but should receive 2"),
        ("1,4\n2,4\n3,4", "node 4 of cluster 2 receives more than 2 from cluster 1"),
        ("1,4\n1,4", "node 4 receives a repeated edge from node 1"),
        ("4,4", "node 4 receives an edge from itself"),
        ("5,4", "node 4 of cluster 2 receives an edge from cluster 2, but should receive none"),
        ("0,4", "a row has the id 0, but they run from 1 to 7"),
        ("1,4\n2,4", "part 1 of 1 of the edges has 2 rows, but should have 8"),
    ] {
        scratch.write(&file, format!("Source,Target\n{rows}\n"));
        scratch.run("verify lake").exits(1).says(reason);
    }
    for (kind, reason) in [
        ("", "receives a total weight of 0.5 from cluster 1, but should receive 1.0"),
        ("--undirected", "receives an edge of weight 0.5 from cluster 1, but should receive 1.0"),
    ] {
        scratch.ok(&format!(
            "expand --matrix 1 --weights equal {kind} --partition-by cluster -o lake/ --force"
        ));
        let file = scratch.paths_below("lake/edges").remove(0);
        scratch.write(&file, scratch.text(&file).replace("1.0", "0.5"));
        scratch.run("verify lake").exits(1).says(reason);
    }
}

#[test]
fn a_named_quotient_claims_an_expansion_and_not_the_drawn_rows() {
    let (scratch, file) = small_dataset();
    let named = "verify lake --matrix '0 0; 2 0' --sizes 3,4 --json";
    let mut streamed = scratch.ok(named).json();
    assert_eq!(streamed.as_object_mut().unwrap().shift_remove("streamed"), Some(true.into()));
    assert_eq!(streamed, scratch.ok(&format!("{named} --multigraph")).json());

    let text = scratch.text(&file);
    let backwards: Vec<&str> = text.lines().skip(1).collect::<Vec<_>>().into_iter().rev().collect();
    scratch.write(&file, format!("Source,Target\n{}\n", backwards.join("\n")));
    scratch.ok("verify lake").says("that alone shows the network to be balanced, simple");
    assert!(scratch.ok(named).json().get("streamed").is_none());

    scratch.write(&file, "Source,Target\n1,4\n2,4\n1,5\n2,5\n1,6\n2,6\n1,7\n2,7\n");
    scratch.run("verify lake").exits(1).says("has other rows than were drawn");
    scratch.ok(named);
}

#[test]
fn other_claims_are_tested_on_the_loaded_network() {
    let (scratch, _) = small_dataset();
    for other in ["--sizes 4,3", "--connected strong", "--transpose", "--drop-node 7"] {
        scratch.run(&format!("verify lake {other}")).exits(1).says("so the dataset is loaded");
        scratch.run(&format!("verify lake {other} --part 1/1")).exits(2).says("--part ");
    }
    scratch.run("verify lake --matrix '0 0; 1 0' --sizes 3,4").exits(1);
    scratch
        .run("verify lake --matrix '0 0; 1 0' --sizes 3,4 --part 1/1")
        .exits(2)
        .says("the quotient is another");
    scratch.ok("verify lake --matrix '0 0; 2 0' --sizes 3,4 --part 1/1");
    scratch.ok("verify lake --transpose-quotient").says("--transpose-quotient has no effect");
}

#[test]
fn noise_is_never_taken_for_an_expansion() {
    let scratch = scratch();
    scratch.ok("expand q.toml --sizes 50 --noise 0.1 --seed 1 --format parquet -o lake/");
    scratch.run("verify lake").exits(1).says("drawn with noise");
    // With one edge a node, a part can lose one and have no node with a wrong count.
    scratch.expand_in_parts("--matrix 1 --sizes 40 --noise 0.3 -o parts/", 10);
    for (file, index) in scratch.paths_below("parts/edges").iter().zip(1..) {
        let text = scratch.text(file);
        let targets: Vec<u64> = text
            .lines()
            .skip(1)
            .map(|line| line.split_once(',').unwrap().1.parse().unwrap())
            .collect();
        if targets.windows(2).any(|pair| pair[0] + 1 != pair[1]) {
            scratch.run(&format!("verify parts --part {index}/10")).exits(1);
        }
    }
}

#[test]
fn foreign_and_damaged_files_are_found() {
    let scratch = scratch();
    for (seed, lake) in [(1, "lake"), (2, "other")] {
        scratch.ok(&format!("expand q.toml --seed {seed} --format parquet -o {lake}/"));
    }
    let [own, other] =
        ["lake/edges", "other/edges"].map(|table| scratch.paths_below(table).remove(0));
    let bytes = fs::read(scratch.path(&own)).unwrap();
    let of_nodes = fs::read(scratch.path(&scratch.paths_below("lake/nodes")[0])).unwrap();
    for (content, reason) in [
        (&bytes[..bytes.len() / 2], "damaged or cut short"),
        (&fs::read(scratch.path(&other)).unwrap(), "has other rows than were drawn"),
        (&of_nodes, "its columns are id, label, cluster, but should be src, dst"),
    ] {
        scratch.write(&own, content);
        scratch.run("verify lake").exits(1).says(reason);
    }
    scratch.write(&own, &bytes);
    scratch.write("lake/edges/more.parquet", &bytes);
    scratch.run("verify lake").exits(1).says("more.parquet: this file is no part");
}

#[test]
fn a_record_is_only_beside_both_tables_of_an_expansion() {
    let scratch = scratch();
    let needs_quotient = "a quotient is needed";
    scratch.ok("expand q.toml --seed 1 --format parquet -o lake/ --table edges");
    assert!(!scratch.path("lake/_fiberlift").exists());
    scratch.ok("expand q.toml --seed 1 --format parquet -o lake/ --table nodes");
    scratch.ok("verify lake");

    scratch.ok("expand lake/_fiberlift/quotient.json --seed 1 --format parquet -o again/");
    assert_eq!(scratch.files("again"), scratch.files("lake"));

    scratch.write("again/_fiberlift/run.json", "{\"version\": 2}");
    scratch.run("verify again").exits(2).says("a later version");
    scratch.ok("verify again q.toml");

    scratch.ok("quotient again --colored lake/ --format parquet --force");
    assert!(!scratch.path("lake/_fiberlift").exists());
    scratch.run("verify lake").exits(2).says(needs_quotient);
    scratch.run("verify lake q.toml --part 1/2").exits(2).says("--part needs the folder");
    scratch.run("verify nowhere").exits(2).says("nowhere: ");
}

#[test]
fn each_of_several_networks_has_its_own_record() {
    let scratch = scratch();
    scratch.ok("expand q.toml --seed 1 --samples 2 --format arrow -o seed{seed}/");
    scratch
        .ok("expand --matrix '0 0; 1 0' --sizes 2,1 --all --partition-by cluster -o all{index}/");
    for lake in ["seed1", "seed2", "all1", "all2"] {
        scratch.ok(&format!("verify {lake}"));
    }
}

/// The edges alone are 48 MB as they are stored.
#[cfg(target_os = "linux")]
#[test]
fn verifying_does_not_hold_the_edges() {
    use crate::support::{BINARY, Run};

    let scratch = scratch();
    scratch.ok("expand --matrix 100 --sizes 3e4 --seed 1 --format arrow -o lake/");
    let within_limit = |line: &str| {
        let script = format!("ulimit -d 24000; exec '{BINARY}' {line} --threads 1");
        Run::of(scratch.command("sh", "-c").arg(script))
    };
    within_limit("verify lake").exits(0).says("3,000,000 edges");
    within_limit("verify lake --multigraph").exits(2).says("memory");
}
