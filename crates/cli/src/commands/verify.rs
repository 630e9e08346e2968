use std::path::PathBuf;

use clap::Args;
use fiberlift_api::{self as api, Answer, Context, Part};
use fiberlift_io::counted;

use crate::args::{KindArgs, PartArgs, QuotientArgs, ReadingArgs, SizeArgs, WeightArgs, positive};
use crate::console::{Console, Outcome};

/// Say whether a network is an expansion of a quotient: simple, balanced, of the right sizes
#[derive(Args)]
#[command(
    override_usage = "fiberlift verify [OPTIONS] <NETWORK> [QUOTIENT | --matrix ROWS]",
    after_help = "\
Examples:
  fiberlift verify out/ --matrix \"0 3 2; 2 0 1; 0 1 0\" --sizes 10,10,10
  fiberlift verify big.parquet genes.toml --scale 100 --grow
  fiberlift verify lake/ --part 3/8

A dataset that `expand` wrote records its quotient, sizes and kind, and needs none of them here.
The reading options apply to the network."
)]
#[command(mut_group("given_quotient", |group| group.required(false)))]
pub(crate) struct Verify {
    /// A network file or a dataset folder; - for standard input
    network: PathBuf,

    #[command(flatten)]
    quotient: QuotientArgs,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    /// Check only share I of N of a dataset's parts, counted from 1
    #[arg(long = "part", id = "part", value_name = "I/N")]
    share: Option<Part>,

    #[command(flatten)]
    sizes: SizeArgs,

    #[command(flatten)]
    kind: KindArgs,

    /// Allow loops and repeated edges, which then count as inputs
    #[arg(long)]
    multigraph: bool,

    /// Claim nothing of the edges inside a cluster
    #[arg(long)]
    laplacian: bool,

    /// The attribute of the nodes that the quotient's colouring started from; repeatable
    #[arg(long, value_name = "COLUMN")]
    start: Vec<String>,

    #[command(flatten)]
    weights: WeightArgs,

    /// The edges that carry each total of a bare matrix, which only the minimal sizes depend on
    #[arg(long, value_name = "C", value_parser = positive)]
    edges_per_link: Option<u64>,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    part: PartArgs,

    /// The quotient's format, if it is not recognised
    #[arg(long, value_name = "F")]
    quotient_format: Option<String>,

    /// Turn every link of the quotient round
    #[arg(long)]
    transpose_quotient: bool,
}

impl Verify {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let mut request = api::Verify::new(&*self.network, self.quotient);
        (request.sizes, request.kind, request.reading) =
            (self.sizes.into(), self.kind.into(), self.reading.into());
        self.part.apply(&mut request.reading);
        self.weights.apply(&mut request.reading);
        request.multigraph = self.multigraph;
        request.laplacian = self.laplacian;
        request.start = self.start;
        request.part = self.share;
        request.quotient_reading.edges_per_link = self.edges_per_link;
        request.quotient_reading.format = self.quotient_format;
        request.quotient_reading.transpose = self.transpose_quotient;
        let report = api::verify(request, context)?;
        if self.json {
            console.json(&report)?;
            return Ok(report.valid);
        }
        console.read(&report.read, report.directed);
        if let Some(reason) = &report.reason {
            console.answer(&format!(
                "{}: {reason}",
                if report.verdict == Answer::Open { "open" } else { "no" }
            ))?;
        } else {
            let (nodes, edges) = (counted(report.nodes, "node"), counted(report.edges, "edge"));
            let but = if self.laplacian { " but for the edges inside clusters" } else { "" };
            let subject = self.share.map_or("the network is".into(), |share| {
                format!("share {} of {} belongs to", share.index(), share.count())
            });
            console.answer(&format!(
                "yes: {subject} an expansion of the quotient{but}, with {nodes} and {edges}"
            ))?;
        }
        Ok(report.valid)
    }
}
