use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fiberlift_core::{ColoredGraph, Mode, Network, QuotientGraph, SourceRule};
use fiberlift_io::Output;
use serde_json::json;

use super::Context;
use crate::args::{OutputArgs, ReadingArgs};
use crate::failure::{Failure, Outcome};
use crate::wording::counted;
use crate::writer::Writer;

/// Find the minimum balanced colouring of any network, and its quotient
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift quotient net.graphml
  fiberlift quotient genes.csv --edge-type Type -o genes.toml --colored genes.gexf
  fiberlift quotient lake/ -o quotient.svg")]
pub(crate) struct FindQuotient {
    /// A network file or a dataset folder; - for standard input
    network: PathBuf,

    /// How nodes without inputs are coloured
    #[arg(long, value_enum, default_value_t, value_name = "RULE")]
    sources: Sources,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the network itself with its clusters, where -o writes the quotient; repeatable
    #[arg(long, value_name = "PATH")]
    colored: Vec<PathBuf>,

    #[command(flatten)]
    reading: ReadingArgs,

    /// Read every edge as undirected
    #[arg(long)]
    undirected: bool,
}

#[derive(ValueEnum, Clone, Copy, Default)]
enum Sources {
    /// They share one colour, as in the paper
    #[default]
    Merged,
    /// Each has a colour of its own
    Distinct,
    /// So does a node fed only by its own loops, and its edges count as a type of their own
    Autonomous,
}

impl FindQuotient {
    pub(crate) fn run(&self, context: &Context) -> Outcome {
        let is_lone = self.output.outputs.len() + self.colored.len() == 1;
        let of_quotient = self.output.resolve(context, &self.output.outputs, "toml", is_lone)?;
        let of_network = self.output.resolve(context, &self.colored, "csv", is_lone)?;
        let writing = self.output.writing(context, of_quotient.iter().chain(&of_network))?;
        let prints_data = of_quotient.iter().chain(&of_network).any(Output::is_standard);
        if prints_data && self.json {
            return Err(Failure::usage(
                "--json and the output - both want standard output; name a file",
            ));
        }

        let loaded = self.reading.network(context, &self.network, self.undirected)?;
        drop(loaded.clusters);
        let rule = match self.sources {
            Sources::Merged => SourceRule::Merged,
            Sources::Distinct => SourceRule::Distinct,
            Sources::Autonomous => SourceRule::Autonomous,
        };
        let colored = loaded.graph.color(rule, context.threads);

        let mut writer = Writer::new(context.console, &loaded.files, 1);
        let write_quotient = |outputs: &[Output], writer: &mut Writer| -> Outcome {
            if !outputs.is_empty() {
                writer.write(
                    &QuotientGraph::new(colored.quotient(), colored.sizes())?,
                    outputs,
                    &writing,
                )?;
            }
            Ok(())
        };
        // Standard output comes last, so that a closed pipe costs no file.
        let (last, first): (Vec<_>, Vec<_>) =
            of_quotient.into_iter().partition(Output::is_standard);
        write_quotient(&first, &mut writer)?;
        writer.write(&colored, &of_network, &writing)?;
        write_quotient(&last, &mut writer)?;
        let paths = writer.commit()?;

        self.summarize(context, &colored, prints_data)?;
        context.console.wrote(&paths);
        if !self.output.outputs.is_empty()
            && !colored.quotient().violations(colored.sizes(), Mode::Directed)?.is_empty()
        {
            context.console.notes(&["loops or repeated edges make some clusters too small for a simple network; expand this quotient with --grow".into()]);
        }
        Ok(())
    }

    fn summarize(&self, context: &Context, colored: &ColoredGraph, prints_data: bool) -> Outcome {
        let nontrivial = || colored.sizes().iter().filter(|&&size| size > 1);
        let (clusters, shared, members) =
            (colored.sizes().len() as u64, nontrivial().count() as u64, nontrivial().sum::<u64>());
        if self.json {
            return context.console.json(&json!({
                "nodes": colored.node_count(),
                "edges": colored.edge_count(),
                "directed": colored.is_directed(),
                "clusters": clusters,
                "nontrivial_clusters": shared,
                "nodes_in_nontrivial_clusters": members,
            }));
        }
        let edge = if colored.is_directed() { "directed edge" } else { "undirected edge" };
        let summary = format!(
            "{}, {}\n{}; {} of more than one node, holding {}",
            counted(colored.node_count(), "node"),
            counted(colored.edge_count(), edge),
            counted(clusters, "cluster"),
            fiberlift_io::grouped(shared),
            counted(members, "node"),
        );
        if prints_data {
            context.console.summary(&summary);
            return Ok(());
        }
        context.console.answer(&summary)
    }
}
