use clap::Args;
use fiberlift_api::{self as api, Context, StabilityReport, StableRange, Sweep, Verdict};
use fiberlift_core::shared_sort;
use fiberlift_io::{grouped, listed};

use crate::args::{ModelArgs, OutputArgs, SystemArgs, hiding, positive};
use crate::console::{Console, Outcome, extent, prints_data, seeds};
use crate::table::{cluster_name, of_clusters};

/// Say for each cluster whether its synchrony is stable under a model
#[derive(Args)]
#[command(
    override_usage = "fiberlift stability [OPTIONS] --model <NAME|FILE> <NETWORK | --quotient FILE | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift stability net.graphml --model rossler --param coupling=0.3
  fiberlift stability net.graphml --model mine.toml --sweep coupling=0:3:40 -o sweep.svg
  fiberlift stability --quotient quotient.toml --nodes 1e12 --model kuramoto --samples 5

A negative exponent means that a small disturbance dies away. The exit code is 0 whatever is found."
)]
#[command(mut_args = hiding(&["keep_ids", "noise"]))]
pub(crate) struct Stability {
    /// Repeat along a parameter, and find the ranges in which each cluster is stable
    #[arg(long, value_name = "NAME=FROM:TO:POINTS")]
    sweep: Option<Sweep>,

    /// Repeat for K seeds, each with its own first states and, from a quotient, its own expansion
    #[arg(long, value_name = "K", value_parser = positive)]
    samples: Option<u64>,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    system: SystemArgs,
}

impl Stability {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let mut request = api::FindStability::new(self.system.into(), self.model.into());
        request.sweep = self.sweep.clone();
        request.samples = self.samples.unwrap_or(request.samples);
        request.output = self.output.into();
        if request.output.paths.is_empty() && request.output.format.is_some() {
            request.output.paths.push("-".into());
        }
        let prints_data = prints_data(&request.output.paths, self.json)?;
        let samples = request.samples;
        let report = api::stability(request, context)?;
        if self.json {
            console.json(&report)?;
        } else {
            report.read.iter().for_each(|read| console.read(read, report.directed));
            let findings = match &self.sweep {
                Some(sweep) => ranges(&report, sweep, samples),
                None if samples > 1 => across_samples(&report),
                None => verdicts(&report),
            };
            let network = extent(report.nodes, report.edges, report.directed);
            let estimate = if report.estimated { ", estimated on a smaller expansion" } else { "" };
            let answer =
                format!("{findings}\n\n{network}{estimate}; {}", seeds(report.seed, samples));
            console.answer_beside(prints_data, &answer)?;
        }
        console.wrote(&report.written);
        Ok(true)
    }
}

/// The clusters of more than one node, and the number of the others.
fn fibers(report: &StabilityReport) -> (Vec<usize>, usize) {
    let clusters = &report.runs[0].clusters;
    let fibers: Vec<usize> =
        clusters.iter().filter(|own| own.size > 1).map(|own| own.cluster).collect();
    let singles = clusters.len() - fibers.len();
    (fibers, singles)
}

fn name_and_size(report: &StabilityReport, cluster: usize) -> [String; 2] {
    [cluster_name(report.names.as_deref(), cluster), grouped(report.runs[0].clusters[cluster].size)]
}

fn number(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.4}"))
}

fn verdicts(report: &StabilityReport) -> String {
    let run = &report.runs[0];
    let (fibers, singles) = fibers(report);
    let rows = fibers.into_iter().map(|cluster| {
        let own = run.clusters[cluster];
        let [name, size] = name_and_size(report, cluster);
        let group = (own.group + 1).to_string();
        [name, size, group, number(own.exponent), number(own.error), own.verdict.name().into()]
    });
    let heading = ["Cluster", "Size", "Group", "Exponent", "Error", "Verdict"];
    let mut text = of_clusters(heading, rows, &[1, 2, 3, 4], singles);
    let has = |verdict| run.clusters.iter().any(|own| own.verdict == verdict);
    if has(Verdict::AtRisk) {
        text += "\nat_risk: stable by itself, but a cluster upstream is not; simulate tells what happens";
    }
    if has(Verdict::Undecided) && run.exponent.is_some() {
        text += "\nundecided: the exponent is within its error of zero; a longer --time may tell";
    }
    if !run.merged.is_empty() {
        let name = |&cluster: &usize| cluster_name(report.names.as_deref(), cluster);
        let sets = run.merged.iter().map(|set| format!("{{{}}}", listed(set.iter().map(name))));
        text += &format!("\nmerged with each other: {}", listed(sets));
    }
    text
}

fn across_samples(report: &StabilityReport) -> String {
    let summary = report.across_samples.as_deref().unwrap_or_default();
    let (fibers, singles) = fibers(report);
    let rows = fibers.into_iter().map(|cluster| {
        let own = summary[cluster];
        let [name, size] = name_and_size(report, cluster);
        [name, size, number(own.mean), number(own.sd), format!("{:.0}%", 100.0 * own.stable_share)]
    });
    of_clusters(["Cluster", "Size", "Mean exponent", "SD", "Stable"], rows, &[1, 2, 3, 4], singles)
}

/// For each seed, the clusters in the order in which they become stable.
fn ranges(report: &StabilityReport, sweep: &Sweep, samples: u64) -> String {
    let [stable, own] =
        [&report.stable_ranges, &report.own_ranges].map(|all| all.as_deref().unwrap_or_default());
    let (fibers, singles) = fibers(report);
    let mut rows = Vec::new();
    for seed in report.seed..=report.seed + (samples - 1) {
        let ends = |all: &[StableRange], cluster: usize| -> Vec<[f64; 2]> {
            let ranges = all.iter().filter(|range| (range.seed, range.cluster) == (seed, cluster));
            ranges.map(|range| [range.from, range.to]).collect()
        };
        let onset = |ends: &[[f64; 2]]| ends.first().map_or(f64::INFINITY, |[from, _]| *from);
        let found =
            fibers.iter().map(|&cluster| (cluster, ends(stable, cluster), ends(own, cluster)));
        let mut found: Vec<_> = found.collect();
        shared_sort::by(&mut found, |one, other| onset(&one.2).total_cmp(&onset(&other.2)));
        for (cluster, stable, own) in found {
            let [name, size] = name_and_size(report, cluster);
            rows.push([
                name,
                size,
                seed.to_string(),
                spelled(&stable, sweep),
                spelled(&own, sweep),
            ]);
        }
    }
    let has_open_end = rows.iter().any(|row| row[4].contains('*'));
    let stable_for = format!("Stable for {}", sweep.parameter);
    let text = if rows.iter().all(|row| row[3] == row[4]) {
        let rows = rows.into_iter().map(|[name, size, seed, stable, _]| [name, size, seed, stable]);
        of_clusters(["Cluster", "Size", "Seed", &stable_for], rows, &[1, 2], singles)
    } else {
        let heading = ["Cluster", "Size", "Seed", &stable_for, "Own exponent negative"];
        of_clusters(heading, rows.into_iter(), &[1, 2], singles)
    };
    if has_open_end { text + "\n* the sweep ends here, and the range may go on" } else { text }
}

fn spelled(ranges: &[[f64; 2]], sweep: &Sweep) -> String {
    // About four digits of the sweep's span.
    let digits = (3.0 - (sweep.to - sweep.from).abs().log10().floor()).clamp(0.0, 15.0) as usize;
    let end = |value: f64| {
        let mark = if [sweep.from, sweep.to].contains(&value) { "*" } else { "" };
        format!("{value:.digits$}{mark}")
    };
    let each = ranges.iter().map(|&[from, to]| format!("{} to {}", end(from), end(to)));
    if ranges.is_empty() { "nowhere".into() } else { Vec::from_iter(each).join(", ") }
}
