//! Awkward quotients, to show any cliff. All write CSV edges to nowhere.

use std::path::Path;

use anyhow::{Context, Result};

use super::measure::MIB;
use super::rows::{heading, verdict};
use super::{Rig, ten_clusters};

const TYPED: &str = r#"cluster = [{name = "a"}]
link = [{from = "a", to = "a", count = 6, type = "+"}, {from = "a", to = "a", count = 4, type = "-"}]"#;

/// The most time an edge, against the first shape.
const GOALS: [(&str, f64); 3] = [
    ("Two edge types", 2.0),
    ("`--undirected`", 12.0),
    ("`--connected strong`, in-degree 2", 30.0),
];

pub fn run(rig: &Rig) -> Result<()> {
    let one = |count: u64| rig.input(&format!("{count}.txt"), [count.to_string()]);
    let many = rig.many_clusters(1_000_000)?;
    let shapes = [
        ("Ten clusters", ten_clusters(), "--scale 132", 1),
        ("In-degree 1", one(1)?, "--sizes 2e7", 1),
        (
            "In-degree 100,000 of 10 M",
            rig.input("wide.txt", ["0 0; 100000 0".into()])?,
            "--sizes 1e7,200",
            1,
        ),
        ("Nearly complete, 4,490 of 4,500", one(4490)?, "--sizes 4500", 1),
        ("Two edge types", rig.input("typed.toml", [TYPED.into()])?, "--sizes 2e6", 1),
        ("The last part of a trillion edges", one(10)?, "--sizes 1e11", 50_000),
        ("`--symmetry orbits`", one(10)?, "--sizes 2e6 --symmetry orbits", 1),
        ("`--undirected`", one(10)?, "--sizes 2e5 --undirected", 1),
        ("`--undirected`, half complete", one(1000)?, "--sizes 2000 --undirected", 1),
        ("`--connected strong`, in-degree 2", one(2)?, "--sizes 5e5 --connected strong", 1),
        // Last, since its long report grows this process, whose peak memory its children inherit.
        ("A million clusters of 5, their TOML file read", many.clone(), "--sizes 5", 1),
    ];
    heading(&["Shape", "Edges", "Time", "Peak memory", "Time an edge, against the first", "Goal"]);
    let mut usual_edges = None;
    for (name, quotient, arguments, parts) in shapes {
        let mut check = rig.command(
            &rig.fiberlift,
            &[Path::new("check"), &quotient],
            &format!("--json {arguments}"),
        );
        let edges = rig.once(&mut check)?.report["edges"].as_f64().context("no count of edges")?
            / f64::from(parts);
        let part = if parts > 1 { format!("--part {parts}/{parts}") } else { String::new() };
        let [run, usual] = rig.in_turn([
            rig.expand(&quotient, &format!("{arguments} {part} -o /dev/null")),
            rig.expand(&ten_clusters(), "--scale 132 -o /dev/null"),
        ])?;
        let usual = if usual_edges.is_some() { &usual } else { &run };
        let ratio = run.seconds / edges / (usual.seconds / *usual_edges.get_or_insert(edges));
        let goal = GOALS
            .iter()
            .find(|goal| goal.0 == name)
            .map(|(_, goal)| format!("under {goal}×: {} ", verdict(ratio <= *goal)));
        let goal = goal.unwrap_or_default();
        println!(
            "| {name} | {:.1} M | {:.2} s | {:.0} MiB | {ratio:.1}× | {goal}|",
            edges / 1e6,
            run.seconds,
            run.peak_bytes / MIB
        );
    }
    let [start] = rig.in_turn([rig.expand(&many, "--sizes 5 --part 1/1000000 -o /dev/null")])?;
    println!(
        "\nJust reading that file and checking its quotient, timed apart: {:.2} s and {:.0} MiB.",
        start.seconds,
        start.peak_bytes / MIB
    );
    Ok(())
}
