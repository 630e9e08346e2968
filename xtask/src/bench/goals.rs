//! The jobs that have a goal.

use std::path::Path;

use anyhow::{Result, ensure};

use super::measure::{MIB, Measured, heading};
use super::{Rig, ten_clusters};
use crate::tools::root;

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

fn row(job: &str, ours: &Measured, other: &Measured, figure: String, goal: String, is_met: bool) {
    let peak = ours.peak_bytes / MIB;
    println!(
        "| {job} | {:.3} s, {peak:.0} MiB | {:.3} s | {figure} | {goal}: {} |",
        ours.seconds,
        other.seconds,
        verdict(is_met)
    );
}

fn faster(job: &str, ours: &Measured, peer: &Measured, goal: f64) {
    let ratio = peer.seconds / ours.seconds;
    row(job, ours, peer, format!("{ratio:.1}× as fast"), format!("{goal}×"), ratio >= goal);
}

fn within(job: &str, ours: &Measured, other: &Measured, goal: f64) {
    let ratio = ours.seconds / other.seconds;
    row(job, ours, other, format!("{ratio:.2}× the time"), format!("under {goal}×"), ratio <= goal);
}

fn below(job: &str, found: f64, goal: f64, unit: &str) {
    println!("| {job} | | | {found:.1} {unit} | under {goal:.1}: {} |", verdict(found <= goal));
}

pub fn speed(rig: &Rig) -> Result<()> {
    heading(&["Job", "fiberlift", "Other", "Figure", "Goal"]);
    let quotient = ten_clusters();
    let [small] = rig.in_turn([rig.expand(&quotient, "-o out/")])?;
    below("The paper's 15,150 nodes to CSV", 1000.0 * small.seconds, 50.0, "ms");
    let formats = [
        ("CSV", "csv", 132, 4.0),
        ("Parquet", "parquet", 132, 4.0),
        ("MatrixMarket", "mtx", 132, 6.0),
        ("GraphML", "graphml", 33, 20.0),
        ("DOT", "dot", 33, 20.0),
    ];
    for (name, format, scale, goal) in formats {
        let expand = || rig.expand(&quotient, &format!("--scale {scale} -o net.{format}"));
        let [ours, peer] =
            rig.in_turn([expand(), rig.peer(&format!("expand {format} {scale} net.{format}"))])?;
        let millions = peer.report["edges"].as_f64().unwrap_or_default() / 1e6;
        faster(&format!("{name}, {millions:.1} M edges"), &ours, &peer, goal);
        if format == "csv" {
            let copy =
                format!("if=/dev/zero of=zeros bs=1M count={} iflag=count_bytes", ours.written);
            let [ours, dd] = rig.in_turn([expand(), rig.command(Path::new("dd"), &[], &copy)])?;
            within("The same against `dd`", &ours, &dd, 1.5);
        } else if format == "parquet" {
            below("Its edge file against DuckDB's", ours.largest / 1e6, peer.largest / 1e6, "MB");
        }
    }
    let [ours, kagen] =
        rig.in_turn([rig.command(&rig.xtask, &[], "sample 132"), rig.peer("kagen 132")])?;
    ensure!(ours.report["edges"] == kagen.report["edges"], "the samples differ in size");
    faster("Sampling on one thread, against KaGen", &ours, &kagen, 4.0);
    coloring(rig)
}

fn coloring(rig: &Rig) -> Result<()> {
    let quotient =
        |network: &Path| rig.command(&rig.fiberlift, &[Path::new("quotient"), network], "--json");
    let compare = |job: &str, network: &Path, goal: f64| {
        let mut peer = rig.peer("color");
        peer.arg(network);
        let [ours, peer] = rig.in_turn([quotient(network), peer])?;
        ensure!(
            ours.report["clusters"] == peer.report["clusters"],
            "the colourings differ: {ours:?}, {peer:?}"
        );
        faster(job, &ours, &peer, goal);
        Ok(ours)
    };
    let expansion = rig.inputs.join("expansion.csv");
    rig.once(rig.expand(&ten_clusters(), "--scale 132 -o").arg(&expansion))?;
    let ours = compare("`quotient` of that CSV", &expansion, 3.0)?;
    below(
        "Its peak memory",
        ours.peak_bytes / ours.report["edges"].as_f64().unwrap_or_default(),
        24.0,
        "bytes an edge",
    );
    compare(
        "`quotient` of a random digraph, 10 M edges",
        &rig.random_digraph(1_000_000, 10_000_000)?,
        1.5,
    )?;
    let [long, short] =
        rig.in_turn([quotient(&rig.path(2_000_000)?), quotient(&rig.path(200_000)?)])?;
    within("`quotient` of a path, 2 M against 0.2 M nodes", &long, &short, 20.0);
    Ok(())
}

/// Our time is the whole process, and the peers' their swaps alone.
pub fn rewiring(rig: &Rig) -> Result<()> {
    let (network, script) = (rig.inputs.join("rewired.csv"), root().join("xtask/bench/rewire.py"));
    rig.once(rig.expand(&ten_clusters(), "--scale 13 -o").arg(&network))?;
    let peer =
        |library: &str| rig.command(&rig.python, &[&script, Path::new(library), &network], "");
    let ours =
        rig.command(&rig.fiberlift, &[Path::new("rewire"), &network], "--keep degrees --json");
    let [ours, igraph, nestmodel] =
        rig.in_turn([ours, peer("igraph"), peer("nestmodel")])?.map(|run| Measured {
            seconds: 1e6 * run.seconds / run.report["trades"].as_f64().unwrap_or(f64::NAN),
            ..run
        });
    faster("`rewire` of 2 M edges, a million swaps, against igraph", &ours, &igraph, 5.0);
    faster("The same against nestmodel", &ours, &nestmodel, 5.0);
    Ok(())
}

pub fn approximate(rig: &Rig, prototype: Option<&Path>) -> Result<()> {
    let noisy = |scale: u64, noise: f64| {
        let network = rig.inputs.join("noisy.csv");
        rig.once(
            rig.expand(&ten_clusters(), &format!("--scale {scale} --noise {noise} -o"))
                .arg(&network),
        )?;
        anyhow::Ok(rig.command(
            &rig.fiberlift,
            &[Path::new("quotient"), &network],
            "--approximate --json",
        ))
    };
    if let Some(script) = prototype {
        let [ours, mut peer] = rig.in_turn([
            noisy(1, 0.2)?,
            rig.command(&rig.python, &[&script.canonicalize()?], "ten 0.2 1"),
        ])?;
        peer.seconds = peer.report["seconds_found"].as_f64().unwrap_or_default();
        faster(
            "`--approximate`, 15,150 nodes at 20% noise, against the prototype",
            &ours,
            &peer,
            10.0,
        );
    }
    let exact = rig.command(
        &rig.fiberlift,
        &[Path::new("quotient"), &rig.inputs.join("expansion.csv")],
        "--json",
    );
    let [ours, exact] = rig.in_turn([noisy(132, 0.1)?, exact])?;
    ensure!(ours.report["clusters"] == 10, "the clusters were not found: {ours:?}");
    within(
        "`--approximate`, 19.8 M edges at 10% noise, against exact colouring without",
        &ours,
        &exact,
        20.0,
    );
    Ok(())
}

pub fn memory(rig: &Rig) -> Result<()> {
    heading(&["Peak memory of `expand`", "19.8 M edges", "198 M edges", "Goal"]);
    for (format, goal) in
        [("csv", 64.0), ("csv.zst", 64.0), ("graphml", 64.0), ("arrow", 256.0), ("parquet", 256.0)]
    {
        let mut peaks = [0.0; 2];
        for (peak, scale) in peaks.iter_mut().zip([132, 1320]) {
            // The largest files would not fit the folder, and the sink does not change the peak.
            let sink = if format == "parquet" { "out/" } else { "/dev/null" };
            *peak = rig
                .once(&mut rig.expand(
                    &ten_clusters(),
                    &format!("--scale {scale} --format {format} -o {sink}"),
                ))?
                .peak_bytes
                / MIB;
        }
        println!(
            "| {format} | {:.0} MiB | {:.0} MiB | under {goal}: {} |",
            peaks[0],
            peaks[1],
            verdict(peaks.iter().all(|&peak| peak < goal))
        );
    }
    Ok(())
}

pub fn billion(rig: &Rig) -> Result<()> {
    let run =
        rig.once(&mut rig.expand(&ten_clusters(), "--scale 6656 --format parquet -o lake/"))?;
    println!(
        "\nA billion edges as a Parquet dataset, one run: {:.1} s, {:.0} MiB, {:.2} GB written.",
        run.seconds,
        run.peak_bytes / MIB,
        run.written / 1e9
    );
    Ok(())
}
