use std::path::PathBuf;

use clap::Args;
use fiberlift_api::{self as api, Context, QuotientReport};
use fiberlift_io::{counted, grouped};

use crate::args::{ColoringArgs, NetworkArgs, OutputArgs};
use crate::console::{Console, Outcome, extent, prints_data};

/// Find the minimum balanced colouring of any network, and its quotient
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift quotient net.graphml
  fiberlift quotient genes.csv --edge-type Type -o genes.toml --colored genes.gexf
  fiberlift quotient measured.csv --approximate --colored clusters.graphml
  fiberlift quotient cells.graphml --start tissue --depth 2 --colored roles.csv
  fiberlift quotient lake/ -o quotient.svg")]
pub(crate) struct FindQuotient {
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    coloring: ColoringArgs,

    /// Number the clusters by structure alone, and print the digest that names the quotient
    #[arg(long)]
    canonical: bool,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the network itself with its clusters, where -o writes the quotient; repeatable
    #[arg(long, value_name = "PATH")]
    colored: Vec<PathBuf>,

    #[command(flatten)]
    network: NetworkArgs,
}

impl FindQuotient {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let (network, reading, coloring) = self.coloring.into_parts(self.network);
        let mut request = api::FindQuotient::new(network);
        (request.reading, request.coloring) = (reading, coloring);
        (request.output, request.colored) = (self.output.into(), self.colored);
        request.canonical = self.canonical;
        let needs_quotient = !request.output.paths.is_empty();
        let prints_data =
            prints_data(request.output.paths.iter().chain(&request.colored), self.json)?;
        let report = api::quotient(request, context)?;
        let digest = if self.json || self.canonical { report.digest.get(context)? } else { None };
        if self.json {
            console.json(&report)?;
        } else {
            console.read(&report.read, report.directed);
            let summary = format!(
                "{}\n{}; {} of more than one node, holding {}",
                extent(report.nodes, report.edges, report.directed),
                counted(report.clusters, "cluster"),
                grouped(report.nontrivial_clusters),
                counted(report.nodes_in_nontrivial_clusters, "node"),
            );
            let digest = digest.map(|digest| format!("\ndigest {digest}")).unwrap_or_default();
            console.answer_beside(prints_data, &(summary + &verdict(&report) + &digest))?;
        }
        console.wrote(&report.written);
        Ok(report.has_quotient || !needs_quotient)
    }
}

/// Further lines on how good the clusters are.
fn verdict(report: &QuotientReport) -> String {
    if !report.has_quotient {
        return "\nthey are not balanced for inputs, so they have no quotient".into();
    }
    if report.laplacian && !report.balanced {
        return "\nthey are balanced between each other, but not in the edges inside them".into();
    }
    let Some(bits) = report.bits_saved else {
        let singles = report.nodes - report.nodes_in_nontrivial_clusters;
        let is_shattered = report.nodes >= 8 && 4 * singles >= 3 * report.nodes;
        return if is_shattered {
            "\nmost nodes stand alone; if the network is noisy, --approximate finds the clusters behind that".into()
        } else {
            String::new()
        };
    };
    let balance = match report.edits {
        None => "they are exactly balanced".into(),
        Some(0) => "an estimate: the counts are balanced, but not the total weights".into(),
        Some(edits) => format!(
            "an estimate: {}{} from balance, {:.1}% of the edges",
            if report.directed { "" } else { "at least " },
            counted(edits, "edit"),
            100.0 * edits as f64 / report.edges as f64
        ),
    };
    let fit = match report.clusters {
        1 if report.balanced => return format!("\n{balance}"),
        1 => {
            "no structure: no clusters were found that describe the network better than one".into()
        }
        _ if bits > 0.0 => format!(
            "they describe the network in {} bits fewer than one cluster does, {:.2} an edge",
            grouped(bits.ceil() as u64),
            bits / report.edges.max(1) as f64
        ),
        _ => format!(
            "they describe the network in {} bits more than one cluster does, so they may be chance",
            grouped((-bits).ceil() as u64)
        ),
    };
    format!("\n{balance}\n{fit}{}", estimate(report))
}

/// Lines on the counts of an estimated quotient, and on the searches for its clusters.
fn estimate(report: &QuotientReport) -> String {
    let Some(edges) = report.expansion_edges else { return String::new() };
    let is_corrected = report.counts == Some(api::EstimatedCounts::Corrected);
    let counts = format!(
        "\nthe counts are {}; an expansion has {}",
        if is_corrected { "corrected for noise" } else { "rounded means" },
        counted(edges, "edge")
    );
    let Some(restarts) = report.restarts else { return counts };
    let most = counted(restarts.most_clusters as u64, "cluster");
    let found = if restarts.fewest_clusters == restarts.most_clusters {
        most
    } else {
        format!("{} to {most}", grouped(restarts.fewest_clusters as u64))
    };
    format!(
        "{counts}\n{} searches found {found}, and agree to {:.2}",
        restarts.runs, restarts.agreement
    )
}
