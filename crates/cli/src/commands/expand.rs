use clap::Args;
use fiberlift_api::{self as api, Context, Part, PartitionBy, Table};
use fiberlift_io::{counted, listed};

use crate::args::{
    DrawingArgs, KindArgs, OutputArgs, QuotientArgs, ReadingArgs, SizeArgs, TotalsArgs, choice,
    hiding, positive,
};
use crate::console::{Console, Outcome, seeds};

/// Generate a random network with exactly the clusters of a quotient
#[derive(Args)]
#[command(
    override_usage = "fiberlift expand [OPTIONS] <QUOTIENT | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift expand --matrix \"0 3 2; 2 0 1; 0 1 0\" --sizes 10,10,10 -o out/
  fiberlift expand quotient.toml --seed 7 -o net.gexf -o net.svg
  fiberlift expand quotient.toml --nodes 1e7 --format parquet -o lake/
  fiberlift expand --matrix \"0 0.5; 1.5 0\" --weighted --edges-per-link 3 --weights random --sizes 10
  fiberlift expand quotient.toml --samples 100 -o 'runs/{seed}.graphml'"
)]
#[command(mut_args = hiding(&["keep_ids"]))]
pub(crate) struct Expand {
    #[command(flatten)]
    quotient: QuotientArgs,

    /// The same seed gives the same network [default: a fresh one, which is reported]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// Refuse a quotient whose clusters are not the minimum balanced colouring
    #[arg(long)]
    strict: bool,

    /// Write K networks, for the seeds S to S+K-1, to paths that hold {seed}
    #[arg(long, value_name = "K", value_parser = positive)]
    samples: Option<u64>,

    /// Write every directed expansion once, to paths that hold {index}
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    sizes: SizeArgs,

    #[command(flatten)]
    kind: KindArgs,

    #[command(flatten)]
    totals: TotalsArgs,

    #[command(flatten)]
    drawing: DrawingArgs,

    /// Number the nodes at random, so that an id does not give its cluster away
    #[arg(long)]
    shuffle: bool,

    #[command(flatten)]
    output: OutputArgs,

    /// Write only part I of N of the tables, counted from 1
    #[arg(long, value_name = "I/N")]
    part: Option<Part>,

    /// Write only this table [default: both, or the edges on standard output]
    #[arg(long, value_parser = choice::<Table>())]
    table: Option<Table>,

    /// Give each edge the clusters of its ends
    #[arg(long)]
    edge_clusters: bool,

    /// Spread the tables of a dataset over folders, as Hive does
    #[arg(long, value_parser = choice::<PartitionBy>(), value_name = "KEY")]
    partition_by: Option<PartitionBy>,

    #[command(flatten)]
    reading: ReadingArgs,
}

impl Expand {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let mut request = api::Expand::new(self.quotient);
        request.reading = self.reading.into();
        self.totals.apply(&mut request.reading);
        request.sizes = self.sizes.into();
        request.kind = self.kind.into();
        request.out_degrees = self.drawing.out_degrees;
        request.weights = self.drawing.weights;
        request.noise = self.drawing.noise.unwrap_or(request.noise);
        request.shuffle = self.shuffle;
        request.seed = self.seed;
        request.strict = self.strict;
        request.samples = self.samples.unwrap_or(request.samples);
        request.all = self.all;
        request.output = self.output.into();
        request.part = self.part;
        request.table = self.table;
        request.edge_clusters = self.edge_clusters;
        request.partition_by = self.partition_by;
        if request.output.paths.is_empty() {
            request.output.paths.push("-".into());
        }
        let report = api::expand(request, context)?;

        if let Some(proved) = report.proved_least {
            let claim = if proved { "proved least" } else { "they work, but are not proved least" };
            console.summary(&format!("sizes {} ({claim})", listed(&report.sizes)));
        }
        let drawn = match (report.seed, report.networks) {
            (Some(seed), count) => seeds(seed, count),
            (None, count) => format!("all of {}", counted(count, "expansion")),
        };
        let counts = [
            (report.nodes, "node"),
            (report.edges, "edge"),
            (report.sizes.len() as u64, "cluster"),
        ];
        let counts = listed(counts.map(|(count, noun)| counted(count, noun)));
        let part = self.part.map(|part| format!("; part {} of {}", part.index(), part.count()));
        console.summary(&format!("{counts}; {drawn}{}", part.unwrap_or_default()));
        console.wrote(&report.written);
        if console.is_quiet && self.seed.is_none() && !self.all {
            console.tell(&drawn);
        }
        Ok(true)
    }
}
