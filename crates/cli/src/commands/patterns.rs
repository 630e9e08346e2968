use clap::Args;
use fiberlift_api::{self as api, Context, Pattern, PatternsReport};
use fiberlift_io::{counted, grouped};

use crate::args::{ExactRuleArgs, NetworkArgs, OutputArgs, hiding, positive, real};
use crate::console::{Console, Outcome, prints_data};
use crate::table::{first_names, of_clusters};

/// The characters that a row gives to all its clusters, and to the members of one.
const WIDTHS: [usize; 2] = [72, 48];

/// List every pattern in which a network can synchronise: all its balanced colourings
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift patterns net.graphml --max-clusters 4
  fiberlift patterns net.csv --undirected --laplacian -o patterns.csv -o patterns.svg
  fiberlift stability net.csv --undirected --node-table patterns.csv --start pattern3 --model rossler")]
#[command(mut_args = hiding(&["keep_ids"]))]
pub(crate) struct Patterns {
    /// List only the patterns with at most K clusters
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    max_clusters: Option<u64>,

    /// The most patterns to list [default: 1000]
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true)]
    limit: Option<u64>,

    /// Search so many times as long as the usual minute or so before giving up
    #[arg(long, value_name = "E", value_parser = real, allow_negative_numbers = true)]
    effort: Option<f64>,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    coloring: ExactRuleArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    network: NetworkArgs,
}

impl Patterns {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let count = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let (network, reading) = self.network.into_parts();
        let mut request = api::Patterns::new(network);
        request.reading = reading;
        request.coloring = self.coloring.apply(&mut request.reading);
        request.max_clusters = self.max_clusters.map(count);
        request.limit = self.limit.map_or(request.limit, count);
        request.effort = self.effort.unwrap_or(request.effort);
        request.output = self.output.into();
        if request.output.paths.is_empty() && request.output.format.is_some() {
            request.output.paths.push("-".into());
        }
        let is_written = !request.output.paths.is_empty();
        let prints_data = prints_data(&request.output.paths, self.json)?;
        let report = api::patterns(request, context)?;
        if self.json {
            console.json(&report)?;
        } else {
            console.read(&report.read, report.directed);
            let list = (!is_written && report.count > 0).then(|| list(&report) + "\n\n");
            let summary = summary(&report, self.max_clusters);
            console.answer_beside(prints_data, &(list.unwrap_or_default() + &summary))?;
        }
        console.wrote(&report.written);
        Ok(true)
    }
}

fn summary(report: &PatternsReport, max_clusters: Option<u64>) -> String {
    let mut found = counted(report.count as u64, "pattern");
    found.extend(max_clusters.map(|most| format!(" of at most {}", counted(most, "cluster"))));
    match report.complete_up_to {
        None => format!("{found}; the list is complete"),
        Some(clusters) => format!(
            "{found}; the list is not complete, but has all with up to {}",
            counted(clusters as u64, "cluster")
        ),
    }
}

fn list(report: &PatternsReport) -> String {
    let row = |(number, pattern): (u64, &Pattern)| {
        [number.to_string(), grouped(pattern.clusters as u64), in_synchrony(pattern, &report.names)]
    };
    let rows = (1..).zip(&report.patterns).map(row);
    of_clusters(["Pattern", "Clusters", "In synchrony"], rows, &[0, 1], 0)
}

/// The clusters of more than one node, as `{a, b} {c, d}`.
fn in_synchrony(pattern: &Pattern, names: &[String]) -> String {
    let mut clusters = vec![Vec::new(); pattern.clusters];
    for (&color, name) in pattern.colors.iter().zip(names) {
        clusters[color as usize].push(name.clone());
    }
    clusters.retain(|members| members.len() > 1);
    let mut text = String::new();
    for (shown, members) in clusters.iter().enumerate() {
        let cluster = format!("{{{}}} ", first_names(members, WIDTHS[1]));
        if shown > 0 && text.chars().count() + cluster.chars().count() > WIDTHS[0] {
            return format!("{text}and {} more", grouped((clusters.len() - shown) as u64));
        }
        text += &cluster;
    }
    if text.is_empty() { "none".into() } else { text }
}
