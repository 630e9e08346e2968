//! `quotient --canonical`, `compare`, `patterns`, `invent` and `expand --shuffle`, as users run them.

use serde_json::{Value, json};

use crate::support::Scratch;

const WORM: &str = "Source,Target,Type\na,b,chemical\na,c,chemical\nb,d,chemical\nc,e,chemical\n\
                    b,c,electrical\nc,b,electrical\n";

fn members(fibers: &Value) -> Value {
    fibers.as_array().unwrap().iter().map(|fiber| fiber["members"].clone()).collect()
}

#[test]
fn shuffled_copies_have_one_canonical_quotient_and_verify_against_it() {
    let scratch = Scratch::new();
    for (name, flags) in [("a", "--seed 1"), ("b", "--seed 2 --shuffle")] {
        scratch.ok(&format!("expand ten.toml {flags} --table edges -o {name}.csv"));
        scratch.ok(&format!("quotient {name}.csv --canonical -o {name}.toml"));
    }
    assert_eq!(scratch.text("a.toml"), scratch.text("b.toml"));
    scratch.ok("verify b.csv a.toml");
    scratch.ok("expand ten.toml --scale 2 --shuffle -o large.parquet");
    let digest =
        |name: &str| scratch.ok(&format!("quotient {name} --json")).json()["digest"].take();
    assert!(digest("a.csv").is_string() && digest("a.csv") == digest("large.parquet"));
    assert_eq!(digest("a.csv --sources distinct"), Value::Null);
}

#[test]
fn starting_colours_count_by_their_values() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\na,b\nb,c\nc,d\nd,a\n");
    let digest = |values: [&str; 2]| {
        let [one, other] = values;
        scratch.write("n.csv", format!("id,x\na,{one}\nb,{other}\nc,{other}\nd,{other}\n"));
        let line = "net.csv --node-table n.csv --start x";
        let report = scratch.ok(&format!("quotient {line} --canonical --json -o c.toml")).json();
        scratch.ok(&format!("verify {line} c.toml"));
        report["digest"].clone()
    };
    assert_eq!(digest(["1", "2"]), digest(["1.0", "2e0"]));
    assert_ne!(digest(["1", "2"]), digest(["2", "1"]));
}

#[test]
fn networks_and_quotient_files_of_every_form_are_compared() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 10 --shuffle --seed 1 -o net.graphml");
    scratch.ok("expand q.toml --sizes 10,20,10 -o other.csv");
    scratch.ok("quotient net.graphml -o f.toml -o f.json -o f.txt -o f.graphml -o f.csv -o f.mtx");
    for file in ["f.toml", "f.json", "f.txt", "f.graphml", "f.csv", "f.mtx"] {
        let report = scratch.ok(&format!("compare net.graphml {file} --json")).json();
        assert_eq!(report["matching"], json!([[1, 1], [2, 2], [3, 3]]), "{file}");
        assert_eq!(report["same_sizes"], true, "{file}");
        assert!(report.get("agreement").is_none(), "{file}");
    }
    scratch.ok("compare net.graphml other.csv").says("Same quotient: yes\nSame sizes: no");
    scratch.write("bare.txt", "0 3 2\n2 0 1\n0 1 0\n");
    assert_eq!(scratch.ok("compare bare.txt other.csv --json").json()["same_sizes"], Value::Null);
    scratch.write("near.txt", "0 2 3\n2 0 1\n0 1 0\n");
    let report = scratch.run("compare near.txt q.toml --json").exits(1).json();
    assert_eq!((&report["differ_at_depth"], &report["same_sizes"]), (&json!(2), &json!(false)));
    scratch.ok("compare near.txt q.toml --depth 1");
    scratch.run("compare net.graphml q.toml --drop-node-b 1").exits(2).says("apply to a network");
    scratch.run("compare net.graphml q.toml --direction out").exits(2).says("need two networks");
    scratch.write("alike.txt", "0 2\n2 0\n");
    scratch.write("one.txt", "2\n");
    scratch.ok("compare alike.txt one.txt").says("compared as one");
}

#[test]
fn weights_are_compared_within_the_tolerance() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "Source,Target,Weight\na,c,0.1\nb,c,0.2\n");
    scratch.write("b.csv", "Source,Target,Weight\nx,y,0.3\n");
    scratch.write("c.csv", "Source,Target,Weight\nx,y,0.301\n");
    scratch.run("compare a.csv b.csv").exits(1);
    scratch.ok("compare a.csv b.csv --weighted");
    scratch.run("compare a.csv c.csv --weighted").exits(1);
    scratch.ok("compare a.csv c.csv --weighted --tolerance 0.01");
    let [a, b, c] = ["a", "b", "c"].map(|name| {
        scratch.ok(&format!("quotient {name}.csv --weighted --json")).json()["digest"].take()
    });
    assert!(a == b && b != c);
}

#[test]
fn two_parts_of_one_file_are_compared_in_one_command() {
    let scratch = Scratch::new();
    scratch.write("w.csv", WORM);
    let line = "compare w.csv w.csv --where-a Type=chemical --where-b Type=electrical --json";
    let agreement = scratch.run(line).exits(1).json()["agreement"].take();
    assert_eq!(members(&agreement["kept"]), json!([["b", "c"]]));
    assert_eq!(members(&agreement["merged"]), json!([["a", "d", "e"]]));
    assert_eq!(agreement["split"], json!([]));

    let line = "compare w.csv w.csv --where Type=chemical --drop-node-b b --json";
    let agreement = scratch.ok(line).json()["agreement"].take();
    assert_eq!(agreement["nodes"], 4);
    assert_eq!(members(&agreement["split"]), json!([["d", "e"]]));
    assert!((agreement["adjusted_rand"].as_f64().unwrap() + 0.2).abs() < 1e-12);
}

#[test]
fn messages_name_the_side_that_an_option_was_given_for() {
    let scratch = Scratch::new();
    scratch.write("w.csv", WORM);
    let run = |options: &str| scratch.run(&format!("compare w.csv w.csv {options}"));
    run("--where-a Source=a --where-b Type=electrical")
        .says("--where-a keeps 2 of 6")
        .says("--where-b keeps 2 of 6");
    run("--drop-node a --drop-node-b b")
        .says("note: --drop-node removes 1 node")
        .says("--drop-node with --drop-node-b removes 2 nodes");
    run("--drop-node-a z").exits(2).says("--drop-node-a: there is no node");
}

#[test]
fn a_pattern_from_the_table_can_be_judged() {
    let scratch = Scratch::new();
    scratch.write("ring.csv", "Source,Target\na,b\nb,c\nc,d\nd,a\n");
    scratch.ok("quotient ring.csv --undirected --colored ring.graphml --colored named.csv");
    for network in ["ring.csv --undirected", "ring.graphml", "named.csv"] {
        let report = scratch.ok(&format!("patterns {network} -o p.csv -o p.svg --json")).json();
        assert_eq!((&report["count"], &report["complete"]), (&json!(7), &json!(true)));
        for (number, pattern) in (1..).zip(report["patterns"].as_array().unwrap()) {
            let start = format!("{network} --node-table p.csv --start pattern{number} --json");
            let judged =
                scratch.ok(&format!("stability {start} --model logistic --time 50")).json();
            assert_eq!(
                judged["runs"][0]["clusters"].as_array().unwrap().len(),
                pattern["clusters"]
            );
        }
    }
    assert!(scratch.text("p.svg").contains("7 patterns"));
    let run = scratch.ok("patterns ring.graphml --limit 3 --json").says("more than 3 patterns");
    assert_eq!(
        (&run.json()["complete"], &run.json()["complete_up_to"]),
        (&json!(false), &json!(1))
    );
    scratch.ok("patterns ring.graphml --max-clusters 2").says("4 patterns of at most 2 clusters");
    scratch.ok("patterns ring.graphml --effort 1e-12").says("gave up").says("not complete");
}

#[test]
fn an_invented_quotient_expands_as_it_says() {
    let scratch = Scratch::new();
    for kind in ["", "--undirected --connected weak", "--connected strong"] {
        scratch.ok(&format!("invent --clusters 40 --in-degree 3 {kind} -o i.toml")).says("3.00");
        scratch.ok(&format!("expand i.toml --strict {kind} -o i.graphml"));
        scratch.ok("compare i.toml i.graphml").says("Same sizes: yes");
    }
    scratch.run("invent --clusters 40 --in-degree 0.5").exits(1).says("without inputs merge");
    scratch.run("invent --clusters 40 --in-degree -1").exits(2).says("from 0 up");
}

#[test]
fn shuffling_combines_with_every_mode_part_and_thread_count() {
    let scratch = Scratch::new();
    scratch.write("u.txt", "2 1\n1 1\n");
    for mode in [
        "",
        "--undirected",
        "--undirected --connected weak",
        "--connected strong",
        "--out-degrees even",
        "--out-degrees powerlaw:2.5",
        "--symmetry orbits",
        "--symmetry orbits --undirected",
        "--weights random",
        "--noise 0.1",
    ] {
        let line = format!("expand u.txt --sizes 40 --seed 1 {mode}");
        scratch.ok(&format!("{line} -o plain.graphml"));
        scratch
            .ok(&format!("{line} --shuffle -o s.graphml -o s.csv -o s.mtx -o s.parquet -o s.svg"));
        for name in ["s.graphml", "s.csv", "s.mtx", "s.parquet"] {
            assert!(!scratch.load(name).clusters.unwrap().of_node.is_sorted(), "{mode} {name}");
            scratch.ok(&format!("compare plain.graphml {name}")).says("Same sizes: yes");
        }
    }
    let line = "expand ten.toml --scale 8 --seed 1 --shuffle --set csv.header=first";
    let whole = scratch.ok(&format!("{line} --threads 1")).stdout;
    let parts =
        (1..=3).map(|part| scratch.ok(&format!("{line} --part {part}/3 --threads 3")).stdout);
    assert!(parts.collect::<String>() == whole);
    let part =
        scratch.ok("expand q.toml --sizes 1e12 --seed 1 --shuffle --part 77777/100000000000");
    assert!((85..=95).contains(&part.stdout.lines().count()));
}
