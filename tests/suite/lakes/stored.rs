//! Datasets that a release wrote must verify and open in every later one.

use crate::support::{Scratch, in_checkout};

#[test]
fn stored_datasets_verify_and_open() {
    let scratch = Scratch::new();
    for (name, nodes, edges) in [("partitioned", 10, 18), ("undirected", 6, 8)] {
        let path = in_checkout("tests/stored/lakes").join(name);
        for command in ["verify", "quotient"] {
            let report = scratch.ok(&format!("{command} '{}' --json", path.display())).json();
            assert_eq!(
                (&report["nodes"], &report["edges"]),
                (&nodes.into(), &edges.into()),
                "{name}"
            );
            assert_eq!(report["directed"], name != "undirected");
        }
    }
}
