//! Fibers, other colourings, rewiring, out-degrees and minimal quotients on the command line.

use serde_json::{Value, json};

use crate::support::{Scratch, sketch};

/// A regulator with three targets, and a pair of pairs that feed each other.
const GENES: &str =
    "from,to,note\nr,a,1\nr,b,2\nr,\"c;d\",3\np,x,4\nq,y,5\nx,p,6\ny,q,7\nr,p,8\nr,q,9\n";

fn with_genes() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("genes.csv", GENES);
    scratch
}

#[test]
fn fibers_are_listed_alike_as_json_and_in_any_table() {
    let scratch = with_genes();
    let fibers = &scratch.ok("fibers genes.csv --json").json()["fibers"];
    assert_eq!(
        fibers[0],
        json!({"cluster": 2, "size": 3, "members": ["a", "b", "c;d"], "regulators": ["r"], "n": 0.0, "l": 1})
    );
    assert_eq!((&fibers[1]["regulators"], &fibers[1]["l"]), (&json!(["r", "x", "y"]), &json!(2)));
    assert!((fibers[1]["n"].as_f64().unwrap() - (1.0 + 5f64.sqrt()) / 2.0).abs() < 1e-15);
    scratch.ok("fibers genes.csv -o out/ -o fibers.parquet").says("3 fibers, holding 7 of 8 nodes");
    let table = scratch.text("out/fibers.csv");
    assert!(table.starts_with("cluster,size,members,regulators,n,l\n2,3,\"a;b;\"\"c;d\"\"\",r,0,1\n3,2,\"p;q\",\"r;x;y\",1.618"), "{table}");
    scratch.write("path.csv", "1,2\n2,3\n");
    assert_eq!(scratch.ok("fibers path.csv -o -").stdout, "cluster,size,members,regulators,n,l\n");
    scratch.ok("fibers path.csv -o none.parquet -o none.arrow").says("0 fibers");
}

#[test]
fn the_null_model_is_the_same_on_any_threads_and_tells_structure_from_chance() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 40 --seed 1 -o planted.csv");
    let null =
        |line: &str| scratch.ok(&format!("fibers {line} --null 199 --json")).json()["null"].clone();
    let planted = null("planted.csv --seed 1 --threads 1");
    assert_eq!(planted, null("planted.csv --seed 1 --threads 3"));
    assert_ne!(planted["mean"], null("planted.csv --seed 2")["mean"]);
    let golden = |block: &&Value| block["observed"] == 2;
    assert_eq!(planted["blocks"].as_array().unwrap().iter().find(golden).unwrap()["p"], 0.005);
    // Every rewiring of a ring is one fiber.
    scratch.write("ring.csv", "1,2\n2,3\n3,4\n4,1\n");
    let ring = null("ring.csv");
    assert_eq!(
        ["samples", "mean", "sd", "p"].map(|key| ring[key].as_f64().unwrap()),
        [199.0, 1.0, 0.0, 1.0]
    );
}

#[test]
fn unbalanced_clusters_are_written_but_no_quotient() {
    let scratch = with_genes();
    let run = scratch.run("quotient genes.csv --depth 1 -o found.toml --colored net.csv --json");
    let report = run.exits(1).says("no quotient").json();
    assert_eq!(
        [&report["clusters"], &report["balanced"], &report["edits"]],
        [&json!(3), &json!(false), &json!(4)]
    );
    assert!(scratch.path("net.nodes.csv").exists() && !scratch.path("found.toml").exists());
    scratch.ok("quotient genes.csv --direction out --colored net.mat").says("no quotient");
    scratch.run("check net.mat --variable Q").exits(2);
    scratch.ok("quotient genes.csv --depth 9 -o found.toml");
    assert!(scratch.ok("fibers genes.csv --depth 1 --json").json()["fibers"][0]["n"].is_null());
}

#[test]
fn a_start_column_is_refined() {
    let scratch = with_genes();
    scratch.write(
        "genes.nodes.csv",
        "id,Tissue,dose\nr,,\na,gut,1\nb,gut,1.0\nc;d,skin,1.5\np,gut,\nq,gut,\nx,gut,\ny,gut,\n",
    );
    for column in ["tissue", "dose"] {
        let report = scratch
            .ok(&format!("quotient genes.csv --start {column} --json"))
            .says("is empty for")
            .json();
        assert_eq!((&report["clusters"], &report["balanced"]), (&json!(5), &json!(true)));
    }
    scratch.run("fibers genes.csv --start tisue").exits(2).says("did you mean \"Tissue\"?");
}

#[test]
fn a_rewired_network_keeps_names_attributes_and_quotient() {
    let scratch = with_genes();
    scratch.ok("quotient genes.csv -o genes.toml");
    scratch
        .ok("rewire genes.csv --seed 1 --samples 8 --keep-ids -o 'runs/{seed}.csv'")
        .says("seeds 1 to 8");
    let mut seen =
        Vec::from_iter((1..=8).map(|seed| sketch(&scratch.load(&format!("runs/{seed}.csv")))));
    seen.sort();
    seen.dedup();
    assert!((2..=4).contains(&seen.len()), "{seen:?}");
    scratch.ok("verify runs/5.csv genes.toml");
    let single =
        scratch.ok("rewire genes.csv --seed 5 --keep-ids").says("% of the edges moved").stdout;
    assert!(single == scratch.text("runs/5.csv") && single.contains("\nr,a,1\n"), "{single}");

    scratch.ok("expand q.toml --sizes 200 --seed 1 --noise 0.02 -o noisy.csv");
    let moved = |flags: &str| {
        scratch.ok(&format!("rewire noisy.csv --json {flags}")).json()["moved"].as_f64().unwrap()
    };
    assert!(moved("") < 0.6 && moved("--approximate") > 0.9 && moved("--keep degrees") > 0.9);
}

#[test]
fn a_power_law_streams_in_parts() {
    let scratch = Scratch::new();
    let expand = |flags: &str| {
        scratch
            .ok(&format!("expand q.toml --sizes 500 --seed 1 --set csv.header=first {flags}"))
            .stdout
    };
    let part = |part| expand(&format!("--out-degrees powerlaw:2.2 --part {part}/3"));
    assert_eq!([1, 2, 3].map(part).concat(), expand("--out-degrees powerlaw:2.2"));
    assert_eq!(expand("--out-degrees random"), expand(""));
    scratch.write("even.csv", expand("--out-degrees even --weights random"));
    scratch.ok("verify even.csv q.toml --sizes 500");
}

#[test]
fn check_says_how_to_make_a_quotient_minimal() {
    let scratch = Scratch::new();
    assert_eq!(scratch.ok("check q.toml --json").json()["make_minimal"], json!([]));
    let report = scratch.ok("check --matrix '0 1; 1 0' --sizes 3 --undirected --json").json();
    assert_eq!(report["make_minimal"], json!([{"from": "1", "to": "1", "count": 2}]));
    assert!(report["make_minimal_proved"] == true && report["make_minimal_fits"] == true);
    scratch
        .ok("check --matrix '0 1; 1 0' --sizes 1 --undirected")
        .says("(proved fewest), at other sizes");
    scratch
        .ok("check --matrix '0 0.5; 0.5 0' --weighted --sizes 3")
        .says("receives 2 from 2 weighing 1.0, not 1");
}

#[test]
fn options_that_cannot_combine_are_refused_before_anything_is_read() {
    for (line, message) in [
        ("fibers none.csv --seed 1", "--seed needs --null"),
        ("fibers none.csv -o fibers.svg", "needs a format of tables"),
        ("fibers none.csv --null 1e9", "too many samples"),
        ("quotient none.csv --approximate --depth 2", "does not combine with --start, --depth"),
        ("rewire none.csv --approximate --direction out", "does not combine"),
        ("rewire none.csv --samples 2 -o one.csv", "must hold {seed}"),
        ("expand none.toml --out-degrees powerlaw:1", "exponent above 1"),
        ("expand none.toml --out-degrees even --undirected", "does not combine"),
        ("expand none.toml --out-degrees powerlaw:2 --connected weak", "could not keep"),
        ("expand none.toml --out-degrees even --part 1/2 --seed 1", "built whole"),
    ] {
        Scratch::new().run(line).exits(2).says(message);
    }
}
