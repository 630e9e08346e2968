//! Weights, from a quotient to a network and back.

use fiberlift_io::{Feature, Shape};
use serde_json::json;

use crate::support::Scratch;

const MATRIX: &str =
    "--matrix '0 0.1; -1.5e-7 0.30000000000000004' --weighted --edges-per-link 3 --sizes 5,6";

/// The extension of each format that is both written and read.
fn extensions(holds_networks: bool) -> Vec<&'static str> {
    let registry = fiberlift::registry();
    let both = registry
        .formats()
        .iter()
        .filter(|format| format.exporter.is_some() && format.importer.is_some());
    both.filter(|format| !holds_networks || format.shape != Shape::Quotient)
        .inspect(|format| assert!(format.holds(Feature::Weights), "{}", format.name))
        .map(|format| format.extensions[0])
        .collect()
}

#[test]
fn every_format_gives_the_weights_back_exactly() {
    let scratch = Scratch::new();
    let undirected =
        "--matrix '0 0.7; 0.7 -2' --weighted --edges-per-link 2 --sizes 5 --undirected";
    for (quotient, split) in [(MATRIX, "random"), (undirected, "equal")] {
        let expand = format!("expand {quotient} --weights {split} --seed 1");
        let whole = scratch.ok(&expand).stdout;
        assert!(whole.starts_with("Source,Target,Weight"), "{whole}");
        for extension in extensions(true) {
            scratch.ok(&format!("{expand} -o net.{extension}"));
            let back =
                scratch.ok(&format!("quotient net.{extension} --weighted --colored -")).stdout;
            let cut = |text: &str| {
                Vec::from_iter(
                    text.lines().map(|line| line.split(',').take(3).collect::<Vec<_>>().join(",")),
                )
            };
            assert_eq!(cut(&back), cut(&whole), "{extension}");
            scratch.ok(&format!("verify net.{extension} {quotient}"));
            scratch
                .ok(&format!("quotient net.{extension}"))
                .says("weights, ")
                .says("were not used");
        }
    }
}

#[test]
fn weights_that_cancel_do_not_join_unequal_totals() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target,Weight\na,x,1e6\nb,x,-999999\na,y,1\na,z,1.001\n");
    assert_eq!(scratch.ok("quotient net.csv --weighted -o own.toml --json").json()["clusters"], 3);
    scratch.ok("verify net.csv own.toml --weighted");
}

#[test]
fn every_format_gives_a_weighted_quotient_back() {
    let scratch = Scratch::new();
    scratch.ok(&format!("expand {MATRIX} --weights random --seed 1 -o net.csv"));
    let expected = json!({"version": 1, "matrix": [[0, 3], [3, 3]], "total_weights": [[0.0, 0.1], [-1.5e-7, 0.30000000000000004]], "sizes": [5, 6]});
    assert_eq!(scratch.ok("quotient net.csv --weighted -o - --format json").json(), expected);
    for extension in extensions(false) {
        scratch.ok(&format!("quotient net.csv --weighted -o back.{extension}"));
        let again = scratch.ok(&format!("expand back.{extension} --weights random --seed 1"));
        assert_eq!(again.stdout, scratch.text("net.csv"), "{extension}");
    }
}

#[test]
fn links_have_totals_and_parts_share_them() {
    let scratch = Scratch::new();
    let link = |kind: &str, more: &str| {
        format!("[[link]]\nfrom = 'a'\nto = 'a'\ncount = 2\ntype = '{kind}'\n{more}\n")
    };
    scratch.write(
        "w.toml",
        format!(
            "[[cluster]]\nname = 'a'\nsize = 900\n{}{}",
            link("+", ""),
            link("-", "total_weight = -3")
        ),
    );
    let equal = scratch.ok("expand w.toml --seed 1").stdout;
    assert!(
        equal.lines().skip(1).all(|line| line.ends_with(",+,1.0") || line.ends_with(",-,-1.5"))
    );
    let expand = "expand w.toml --seed 1 --weights random --noise 0.1";
    let parts: String = (1..=3)
        .map(|part| {
            scratch
                .ok(&format!("{expand} --part {part}/3 --set csv.header=first --threads {part}"))
                .stdout
        })
        .collect();
    assert_eq!(parts, scratch.ok(expand).stdout);
    scratch.ok(&format!("{expand} --part 1/2 -o lake/"));
    scratch
        .run("expand w.toml --seed 1 --noise 0.1 --part 2/2 -o lake/")
        .exits(2)
        .says("another run");
}

#[test]
fn totals_decide_minimality_and_verification() {
    let scratch = Scratch::new();
    let is_minimal = |totals: &str| {
        scratch.write(
            "w.toml",
            format!("matrix = [[0, 1], [2, 0]]\ntotal_weights = {totals}\nsizes = [2, 2]"),
        );
        scratch.ok("check w.toml --json").json()["minimal_coloring"].clone()
    };
    assert_eq!([is_minimal("[[0, 1], [1, 0]]"), is_minimal("[[0, 1], [2, 0]]")], [false, true]);
    scratch.write("net.csv", "from,to,w\na,x,0.5\nb,x,0.5\na,y,1\na,z,1.01\n");
    let clusters = |flags: &str| {
        scratch.ok(&format!("quotient net.csv --weighted --weight-column w {flags} --json")).json()
            ["clusters"]
            .clone()
    };
    assert_eq!([clusters(""), clusters("--tolerance 0.02")], [3, 2]);
    let verify = "verify net.csv --matrix '0 0; 1 0' --sizes 2,3 --weighted --weight-column 3";
    scratch.run(verify).exits(1).says("node z").says("a total weight of 1.01");
    scratch.ok(&format!("{verify} --tolerance 0.02"));
}

#[test]
fn bad_weights_are_errors_with_their_place() {
    let scratch = Scratch::new();
    for (name, text, words) in [
        (
            "a.csv",
            "source,target,weight\n1,2,1\n2,3,\n",
            "line 3: the edge's weight, \"weight\", is missing",
        ),
        ("b.csv", "source,target,weight\n1,2,1\n2,3,NaN\n", "line 3: the edge's weight"),
        ("c.csv", "1 2 1\n2 3 1\n3 4 1\n4 1 inf\n", "line 4: the edge's weight"),
        ("d.csv", "source,target,score\n1,2,1\n", "--weight-column"),
        ("e.csv", "0,1,NaN,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", "row 1, column 3"),
        ("a.dot", "digraph {\na -> b [weight=2]\nb -> c }", "line 3"),
    ] {
        scratch.write(name, text);
        scratch.run(&format!("quotient {name} --weighted")).exits(2).says(name).says(words);
    }
    scratch.write("f.csv", "from;to;weight\na;b;1,200\n");
    scratch.ok("quotient f.csv --weighted").says("decimal comma");
    scratch.ok("expand q.toml -o plain.parquet");
    scratch.run("quotient plain.parquet --weighted").exits(2).says("no weight");
    scratch.write("w.toml", "matrix = [[0]]\ntotal_weights = [[2]]");
    for (line, code, words) in [
        ("expand --matrix '0 0.5; 1.5 0'", 2, "not a whole number; --weighted"),
        ("expand w.toml", 2, "line 2: row 1, column 1"),
        ("expand --matrix '0 0.5; 1.5 0' --weighted --undirected", 1, "has one weight"),
        ("expand --matrix 2 --undirected --weights random", 2, "both its ends"),
        ("expand --matrix 2 --symmetry orbits --weights random", 2, "automorphisms"),
        ("quotient a.csv --tolerance 0.1", 2, "--weighted"),
    ] {
        scratch.run(line).exits(code).says(words);
    }
}

#[test]
fn pictures_show_weights() {
    let scratch = Scratch::new();
    scratch
        .ok("expand --matrix '0 0.25; -4 0' --weighted --sizes 3 --seed 1 -o net.svg -o net.csv");
    assert!(scratch.text("net.svg").contains(">weight −2<"));
    scratch.ok("quotient net.csv --weighted -o quotient.svg");
    assert!([">0.25<", ">−4<"].iter().all(|total| scratch.text("quotient.svg").contains(total)));
}
