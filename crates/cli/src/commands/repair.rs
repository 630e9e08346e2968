use std::path::PathBuf;

use clap::Args;
use fiberlift_api::{self as api, Context, Edit};
use fiberlift_io::{counted, grouped};

use crate::args::{ApproximateArgs, NetworkArgs, OutputArgs, WeightArgs, choice, hiding};
use crate::console::{Console, Outcome, prints_data};

/// Make a directed network exactly balanced, with the fewest edge edits
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift repair clustered.graphml -o balanced.graphml --edits edits.csv
  fiberlift repair measured.csv --approximate --only add --edits -")]
#[command(mut_args = hiding(&["weighted", "weight_column", "tolerance"]))]
pub(crate) struct Repair {
    /// Make only this kind of edit
    #[arg(long, value_parser = choice::<Edit>(), value_name = "EDIT")]
    only: Option<Edit>,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    weights: WeightArgs,

    #[command(flatten)]
    approximate: ApproximateArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the edits, by the nodes' names
    #[arg(long, value_name = "TABLE")]
    edits: Option<PathBuf>,

    #[command(flatten)]
    network: NetworkArgs,
}

impl Repair {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let (network, reading) = self.network.into_parts();
        let mut request = api::Repair::new(network);
        request.reading = reading;
        self.weights.apply(&mut request.reading);
        (request.approximate, request.clusters) = self.approximate.into_parts();
        request.only = self.only;
        request.output = self.output.into();
        request.edits = self.edits;
        let whose = if request.approximate { "estimated cluster" } else { "given cluster" };
        let prints_data =
            prints_data(request.output.paths.iter().chain(&request.edits), self.json)?;
        let report = api::repair(request, context)?;
        if self.json {
            console.json(&report)?;
        } else {
            console.read(&report.read, true);
            let summary = format!(
                "{} added and {} removed: the fewest that balance the {}\n{}, {}",
                counted(report.added, "edge"),
                grouped(report.removed),
                counted(report.clusters, whose),
                counted(report.nodes, "node"),
                counted(report.edges, "directed edge"),
            );
            console.answer_beside(prints_data, &summary)?;
        }
        console.wrote(&report.written);
        Ok(true)
    }
}
