//! `--laplacian`: colourings that are balanced only between clusters.

use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::support::{Scratch, seeded};

/// The hub reaches all others, of which b alone also hears a.
fn hub() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\nhub,a\nhub,b\nhub,c\na,b\n");
    scratch.write("nodes.csv", "Id,role\nhub,leader\na,other\nb,other\nc,other\n");
    scratch
}

const HUB: &str = "net.csv --node-table nodes.csv --start role";

#[test]
fn such_a_colouring_is_not_called_balanced() {
    let scratch = hub();
    assert_eq!(scratch.ok(&format!("quotient {HUB} --json")).json()["clusters"], 3);
    let report = scratch.ok(&format!("quotient {HUB} --laplacian --json -o q.toml")).json();
    assert_eq!(report["clusters"], 2);
    assert_eq!((&report["balanced"], &report["laplacian"]), (&false.into(), &true.into()));
    let fibers = scratch.ok(&format!("fibers {HUB} --laplacian --json")).json();
    assert_eq!((&fibers["balanced"], &fibers["fibers"][0]["size"]), (&false.into(), &3.into()));
    scratch.ok(&format!("quotient {HUB} --laplacian --depth 5 -o deep.toml"));
    assert_eq!(scratch.text("deep.toml"), scratch.text("q.toml"));
    scratch.ok(&format!("verify {HUB} q.toml --laplacian"));
    scratch.run(&format!("verify {HUB} q.toml")).exits(1);
}

#[test]
fn only_a_diffusive_model_keeps_it() {
    let scratch = hub();
    let line = format!("{HUB} --laplacian --model kuramoto --seed 1");
    let report = scratch.ok(&format!("stability {line} --json")).json();
    let exponent = report["runs"][0]["clusters"][1]["exponent"].as_f64().unwrap();
    assert!((exponent + 1.0).abs() < 0.01, "{exponent}");
    let report = scratch.ok(&format!("simulate {line} --time 50 --json")).json();
    assert_eq!(report["clusters"][1]["synchronized"], true);
    scratch
        .run(&format!("stability {line} --param lag=0.4"))
        .exits(2)
        .says("does not keep cluster 2");
}

/// Source, target, type and weight.
type Edge = (usize, usize, u8, i32);

/// Splits by what comes from the other colours, until nothing splits.
fn by_definition(mut colors: Vec<usize>, edges: &[Edge]) -> Vec<usize> {
    loop {
        let mut known = Vec::new();
        let mut refined = Vec::new();
        for node in 0..colors.len() {
            let mut inputs = BTreeMap::new();
            for &(source, target, kind, weight) in edges {
                if target == node && colors[source] != colors[node] {
                    *inputs.entry((colors[source], kind)).or_insert(0) += weight;
                }
            }
            inputs.retain(|_, total| *total != 0);
            let signature = (colors[node], inputs);
            if !known.contains(&signature) {
                known.push(signature.clone());
            }
            refined.extend(known.iter().position(|other| *other == signature));
        }
        if refined == colors {
            return colors;
        }
        colors = refined;
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_colouring_is_the_coarsest_by_definition(
        start in prop::collection::vec(prop::bool::weighted(0.25), 7),
        edges in prop::collection::vec((0..7usize, 0..7usize, 0..6u8, -2..3i32), 1..9),
        types in prop::sample::select(vec![1, 2, 6]),
        is_weighted: bool,
    ) {
        let own = |&(source, target, kind, weight): &Edge| {
            (source, target, kind % types, if is_weighted { weight } else { 1 })
        };
        let edges: Vec<Edge> = edges.iter().map(own).collect();
        let scratch = Scratch::new();
        let rows = edges.iter().map(|(from, to, kind, weight)| format!("n{from},n{to},k{kind},{weight}\n"));
        scratch.write("net.csv", format!("Source,Target,Effect,Weight\n{}", String::from_iter(rows)));
        let rows = start.iter().enumerate().map(|(node, role)| format!("n{node},{role}\n"));
        scratch.write("nodes.csv", format!("Id,role\n{}", String::from_iter(rows)));
        let weighted = if is_weighted { "--weighted" } else { "" };
        let line = format!("fibers {HUB} --edge-type Effect {weighted} --laplacian --json");
        let report = scratch.ok(&line).json();

        let colors = by_definition(start.into_iter().map(usize::from).collect(), &edges);
        prop_assert_eq!(&report["clusters"], colors.iter().max().unwrap() + 1);
        for fiber in report["fibers"].as_array().unwrap() {
            let members = fiber["members"].as_array().unwrap().iter();
            let mut own: Vec<usize> = members
                .map(|name| colors[name.as_str().unwrap()[1..].parse::<usize>().unwrap()])
                .collect();
            own.dedup();
            prop_assert_eq!(own.len(), 1);
        }
    }
}
