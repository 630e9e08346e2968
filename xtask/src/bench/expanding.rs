//! The goals of `expand`.

use std::path::Path;

use anyhow::{Result, ensure};

use super::measure::MIB;
use super::rows::{below, faster, goal_heading, heading, verdict, within, within_per_byte};
use super::{Rig, ten_clusters};

pub fn speed(rig: &Rig) -> Result<()> {
    goal_heading("Expanding");
    let quotient = ten_clusters();
    let [small] = rig.in_turn([rig.expand(&quotient, "-o out/")])?;
    below("The paper's 15,150 nodes to CSV", 1000.0 * small.seconds, 50.0, "ms");
    let formats = [
        ("CSV", "csv", 132, 4.0),
        ("Parquet", "parquet", 132, 7.0),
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
            within("The same against `dd`", &ours, &dd, 1.2);
        } else if format == "parquet" {
            below("Its edge file against DuckDB's", ours.largest / 1e6, peer.largest / 1e6, "MB");
        }
    }
    let [ours, kagen] =
        rig.in_turn([rig.command(&rig.xtask, &[], "sample 132"), rig.peer("kagen 132")])?;
    ensure!(ours.report["edges"] == kagen.report["edges"], "the samples differ in size");
    faster("Sampling on one thread, against KaGen", &ours, &kagen, 4.0);
    let [ours, peer] = rig.in_turn([
        rig.script("to_numpy.py", "fiberlift 132"),
        rig.script("to_numpy.py", "peer 132"),
    ])?;
    ensure!(ours.report["edges"] == peer.report["edges"], "the arrays differ in size");
    faster("Python's `to_numpy`, against the NumPy expansion alone", &ours, &peer, 5.0);
    variations(rig)
}

fn variations(rig: &Rig) -> Result<()> {
    let (plain, weighted) = (ten_clusters(), rig.weighted_ten_clusters()?);
    for (name, quotient, flags) in [
        ("equal weights", &weighted, ""),
        ("random weights", &weighted, "--weights random"),
        ("10% noise", &plain, "--noise 0.1"),
    ] {
        let [ours, other] = rig.in_turn([
            rig.expand(quotient, &format!("--scale 132 {flags} -o net.csv")),
            rig.expand(&plain, "--scale 132 -o net.csv"),
        ])?;
        within_per_byte(
            &format!("CSV with {name}, against without"),
            (&ours, ours.written),
            (&other, other.written),
            2.0,
        );
    }
    Ok(())
}

/// Flat memory may still grow by this factor: Parquet's footer has an entry for each row group.
const FLAT: f64 = 1.25;

pub fn memory(rig: &Rig) -> Result<()> {
    heading(&["Peak memory of `expand`", "19.8 M edges", "198 M edges", "1 G edges", "Goal"]);
    for (format, most) in
        [("csv", 64.0), ("csv.zst", 64.0), ("graphml", 64.0), ("arrow", 256.0), ("parquet", 256.0)]
    {
        let mut peaks = [0.0; 3];
        for (peak, scale) in peaks.iter_mut().zip([132, 1320, 6656]) {
            // The largest files would not fit the folder.
            let flags = format!("--scale {scale} --format {format} -o /dev/null");
            *peak = rig.once(&mut rig.expand(&ten_clusters(), &flags))?.peak_bytes / MIB;
        }
        let [small, middle, large] = peaks;
        let is_met = middle.max(large) < f64::min(most, FLAT * small);
        println!(
            "| {format} | {small:.0} MiB | {middle:.0} MiB | {large:.0} MiB | flat, under {most}: {} |",
            verdict(is_met)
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
