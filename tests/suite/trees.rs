//! `tree` agrees with the other commands.

use crate::support::{Scratch, in_checkout};

#[test]
fn trees_are_alike_exactly_within_the_clusters_of_any_coloring() {
    let scratch = Scratch::new();
    let net = in_checkout("tests/stored/options/net.csv");
    for flags in [
        "",
        "--sources distinct",
        "--sources autonomous",
        "--start side",
        "--direction out",
        "--direction both",
        "--weighted",
        "--approximate --clusters 3",
    ] {
        let net = format!("'{}' {flags}", net.display());
        let report = scratch.ok(&format!("fibers {net} --json")).json();
        let together = |one: &str, other: &str| {
            report["fibers"].as_array().unwrap().iter().any(|fiber| {
                let members = fiber["members"].as_array().unwrap();
                members.contains(&one.into()) && members.contains(&other.into())
            })
        };
        for [one, other] in [["a", "b"], ["c", "d"], ["c", "e"], ["g", "h"], ["i", "j"], ["k", "l"]]
        {
            scratch
                .run(&format!("tree {net} {one} {other}"))
                .exits(i32::from(!together(one, other)));
        }
    }
}

#[test]
fn any_number_of_nodes_are_compared() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target,Weight\nsun,oak,2\nsun,elm,2\nsun,fir,3\noak,moth,1\n");
    scratch.ok("tree net.csv oak elm fir").says("oak, elm and fir are isomorphic");
    scratch.run("tree net.csv oak elm fir --weighted").exits(1).says("└─ [3] sun").says(
        "first differ at level 2, the node being level 1; their clusters are {oak, elm}, {fir}",
    );
    scratch.ok("tree net.csv oak --direction out").says("oak (cluster 2)\n└─ moth");
    let edges = scratch.ok("tree net.csv oak --direction out --format csv").stdout;
    assert_eq!(edges, "Source,Target\n1,2\n");
}

#[test]
fn a_name_is_the_one_that_other_commands_print() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\n0,1\n0,2\n2,3\n");
    scratch.ok("quotient net.csv --colored net.graphml");
    scratch.ok("tree net.graphml 1 2").says("of 1 and 2 are isomorphic").says("--by-id chooses");
    scratch.run("tree net.graphml 1 2 --by-id").exits(1).says("of 0 and 1 first differ");
    scratch.write("genes.csv", "Source,Target\ncrp,lacZ\nCRP,lacY\n");
    scratch.ok("tree genes.csv LACZ lacy --ignore-case").says("lacZ and lacY are isomorphic");
    scratch.run("tree genes.csv LACZ").exits(2).says("did you mean \"lacZ\"");
}
