//! A picture says how its clusters came about.

use crate::support::{Scratch, in_checkout};

fn with_genes() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("genes.csv", std::fs::read(in_checkout("docs/examples/genes.csv")).unwrap());
    scratch
}

/// The caption of the SVG file that `line` writes to the path at its end.
fn caption(scratch: &Scratch, line: &str) -> String {
    scratch.ok(&format!("{line} out.svg"));
    let svg = scratch.text("out.svg");
    let title = svg.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0;
    title.replace("&quot;", "\"")
}

#[test]
fn another_colouring_than_the_default_is_named() {
    let scratch = with_genes();
    for (flags, remark) in [
        ("", ""),
        ("--depth 0", "; coloured to depth 0; not balanced for inputs"),
        ("--depth 1", "; coloured to depth 1"),
        ("--direction out", "; coloured by outputs; not balanced for inputs"),
        ("--direction both", "; coloured by inputs and outputs"),
        ("--sources distinct", "; coloured with distinct sources"),
        ("--depth 3 --canonical", "; coloured to depth 3"),
        ("--start label", "; coloured starting from \"label\""),
        ("--laplacian", "; coloured without the edges inside clusters; not balanced for inputs"),
    ] {
        let found = caption(&scratch, &format!("quotient genes.csv {flags} --colored"));
        assert_eq!(found, format!("10 nodes, 11 edges{remark}"));
    }
    scratch.write("w.csv", "from,to,weight\na,b,1\na,c,1.01\n");
    let found = caption(&scratch, "quotient w.csv --weighted --tolerance 0.1 --colored");
    assert_eq!(found, "3 nodes, 2 edges; coloured by total weights with a tolerance of 0.1");
}

#[test]
fn every_picture_of_an_estimate_says_so() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 30 --noise 0.05 --seed 1 -o net.csv");
    let edits = &scratch.ok("quotient net.csv --approximate --json").json()["edits"];
    let estimate = format!("; an estimate: approximate clusters, {edits} edits from balance");
    for line in [
        "quotient net.csv --approximate --colored",
        "quotient net.csv --approximate -o",
        "tree net.csv 1 --approximate --max-nodes 9 -o",
        "rewire net.csv --approximate --seed 1 -o",
        "simulate net.csv --approximate --model kuramoto --time 1 -o",
    ] {
        let found = caption(&scratch, line);
        assert!(found.ends_with(&estimate), "{line}: {found}");
    }
    let found = caption(&scratch, "repair net.csv --approximate -o");
    let repair = format!("; repaired by {edits} edits to balance its approximate clusters");
    assert!(found.ends_with(&repair), "{found}");
}

#[test]
fn rewired_and_simulated_networks_say_what_they_are() {
    let scratch = with_genes();
    assert_eq!(
        caption(&scratch, "rewire genes.csv --keep degrees --seed 1 -o"),
        "10 nodes, 11 edges, seed 1; rewired, keeping its degrees"
    );
    assert_eq!(
        caption(&scratch, "simulate genes.csv --model kuramoto --time 1 --colored"),
        "10 nodes, 11 edges; coloured by synchrony at the end of a run of kuramoto"
    );
}

#[test]
fn long_names_do_not_hide_that_a_tree_is_cut() {
    let (scratch, name) = (Scratch::new(), "n".repeat(200));
    scratch.write("net.csv", format!("from,to\na,{name}\nb,{name}\n"));
    let found = caption(&scratch, &format!("tree net.csv {name} --max-nodes 2 -o"));
    assert!(found.ends_with("n…; 1 node not shown"), "{found}");
}
