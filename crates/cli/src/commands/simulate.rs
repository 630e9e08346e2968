use std::path::PathBuf;

use clap::Args;
use fiberlift_api::{self as api, ClusterHeld, Context, SimulateReport};
use fiberlift_io::{counted, grouped};

use crate::args::{ModelArgs, OutputArgs, SystemArgs, real};
use crate::console::{Console, Outcome, extent, prints_data};
use crate::table::{cluster_name, of_clusters};

/// Integrate a model on the whole network, and say which clusters hold and which form
#[derive(Args)]
#[command(
    override_usage = "fiberlift simulate [OPTIONS] --model <NAME|FILE> <NETWORK | --quotient FILE | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift simulate net.graphml --model rossler --param coupling=0.3 -o states.png
  fiberlift simulate net.csv --model kuramoto --param omega=@frequency --initial random --colored found.gexf
  fiberlift simulate --quotient quotient.toml --sizes 1000 --noise 0.01 --model lorenz -o states.parquet"
)]
pub(crate) struct Simulate {
    /// Start near synchrony, at random, or from a table of node and the variables [default: near]
    #[arg(long, value_name = "near|random|TABLE")]
    initial: Option<PathBuf>,

    /// The time between two states that are written [default: a 500th of it all; less if the network is small]
    #[arg(long, value_name = "DT", value_parser = real, allow_negative_numbers = true)]
    every: Option<f64>,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the network with the clusters that really formed; repeatable
    #[arg(long, value_name = "PATH")]
    colored: Vec<PathBuf>,

    #[command(flatten)]
    system: SystemArgs,
}

impl Simulate {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let mut request = api::Simulate::new(self.system.into(), self.model.into());
        request.initial = self.initial.as_deref().map(Into::into).unwrap_or_default();
        request.every = self.every;
        request.output = self.output.into();
        request.colored = self.colored;
        let names_no_path = request.output.paths.is_empty() && request.colored.is_empty();
        if names_no_path && request.output.format.is_some() {
            request.output.paths.push("-".into());
        }
        let prints_data =
            prints_data(request.output.paths.iter().chain(&request.colored), self.json)?;
        let report = api::simulate(request, context)?;
        if self.json {
            console.json(&report)?;
        } else {
            report.read.iter().for_each(|read| console.read(read, report.directed));
            console.answer_beside(prints_data, &findings(&report))?;
        }
        console.wrote(&report.written);
        Ok(true)
    }
}

fn findings(report: &SimulateReport) -> String {
    let row = |own: &ClusterHeld| {
        let held = match own.spread {
            None => "-",
            _ if own.synchronized => "yes",
            _ if own.unclear => "unclear",
            _ => "no",
        };
        let spread = own.spread.map_or("-".into(), |spread| format!("{spread:.1e}"));
        [cluster_name(report.names.as_deref(), own.cluster), grouped(own.size), spread, held.into()]
    };
    let fibers = report.clusters.iter().filter(|own| own.size > 1);
    let singles = report.clusters.len() - fibers.clone().count();
    let table = of_clusters(
        ["Cluster", "Size", "Spread", "Synchronised"],
        fibers.map(row),
        &[1, 2],
        singles,
    );
    let formed = match report.found_clusters {
        Some(count) => format!("{} formed", counted(count as u64, "cluster")),
        None => "The run ended early".into(),
    };
    let network = extent(report.nodes, report.edges, report.directed);
    format!("{table}\n\n{formed}\n{network}; seed {}", report.seed)
}
