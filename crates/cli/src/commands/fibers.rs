use clap::Args;
use fiberlift_api::{self as api, Chance, Context, FibersReport, NamedFiber, Null};
use fiberlift_io::{counted, grouped};

use crate::args::{ColoringArgs, NetworkArgs, OutputArgs, hiding, positive};
use crate::console::{Console, Outcome, prints_data};
use crate::table::{first_names, table};

/// The characters that a row gives to regulators, and to members.
const WIDTHS: [usize; 2] = [24, 48];

/// List the clusters of more than one node with their building blocks, and compare them with chance
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift fibers genes.csv --edge-type Type --sources autonomous
  fiberlift fibers genes.csv -o fibers.csv
  fiberlift fibers genes.csv --of lacZ -o lacZ.pdf
  fiberlift fibers genes.csv --null 1000 --seed 1 --json

n is the branching of a fiber's input tree, and l the number of other clusters that send to it.")]
#[command(mut_args = hiding(&["keep_ids"]))]
pub(crate) struct Fibers {
    /// Only the fiber of this node; -o can then draw it with its regulators
    #[arg(long, value_name = "NODE")]
    of: Option<String>,
    /// Compare with K rewirings that keep the degrees
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    null: Option<u64>,
    /// The seed of those [default: a fresh one, which is reported]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    coloring: ColoringArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    network: NetworkArgs,
}

impl Fibers {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let (network, reading, coloring) = self.coloring.into_parts(self.network);
        let mut request = api::Fibers::new(network);
        (request.reading, request.coloring, request.output) =
            (reading, coloring, self.output.into());
        (request.null, request.seed) = (self.null, self.seed);
        let is_one = self.of.is_some();
        request.of = self.of;
        if request.output.paths.is_empty() && request.output.format.is_some() {
            request.output.paths.push("-".into());
        }
        let is_written = !request.output.paths.is_empty();
        let prints_data = prints_data(&request.output.paths, self.json)?;
        let report = api::fibers(request, context)?;
        if self.json {
            console.json(&report)?;
        } else {
            console.read(&report.read, report.directed);
            let mut parts = Vec::new();
            if is_one {
                parts.extend(report.fibers.iter().map(in_full));
            } else {
                parts.extend((!is_written && !report.fibers.is_empty()).then(|| list(&report)));
                parts.push(summary(&report));
            }
            parts.extend(report.null.as_ref().map(against_chance));
            console.answer_beside(prints_data, &parts.join("\n\n"))?;
        }
        console.wrote(&report.written);
        Ok(true)
    }
}

fn summary(report: &FibersReport) -> String {
    format!(
        "{}, holding {} of {}",
        counted(report.fibers.len() as u64, "fiber"),
        grouped(report.fibers.iter().map(|fiber| fiber.size).sum()),
        counted(report.nodes, "node")
    )
}

fn list(report: &FibersReport) -> String {
    let mut rows = vec![["Cluster", "Size", "n", "l", "Regulators", "Members"].map(String::from)];
    rows.extend(report.fibers.iter().map(|fiber| {
        [
            (fiber.cluster + 1).to_string(),
            grouped(fiber.size),
            fiber.n.map_or("-".into(), branching),
            fiber.l.map_or("-".into(), |l| l.to_string()),
            first_names(&fiber.regulators, WIDTHS[0]),
            first_names(&fiber.members, WIDTHS[1]),
        ]
    }));
    let is_cut = rows.iter().flat_map(|row| &row[4..]).any(|cell| cell.ends_with(" more"));
    table(&rows, &[0, 1, 2, 3]) + if is_cut { "\n-o and --json give all names." } else { "" }
}

/// One fiber with all its names.
fn in_full(fiber: &NamedFiber) -> String {
    let block = fiber.n.zip(fiber.l).map(|(n, l)| format!("; n = {}, l = {l}", branching(n)));
    let regulators =
        if fiber.regulators.is_empty() { "none".into() } else { fiber.regulators.join(", ") };
    format!(
        "Cluster {}: {}{}\nMembers: {}\nRegulators: {regulators}",
        fiber.cluster + 1,
        counted(fiber.size, "node"),
        block.unwrap_or_default(),
        fiber.members.join(", ")
    )
}

fn branching(n: f64) -> String {
    format!("{n:.*}", if n.fract() == 0.0 { 0 } else { 4 })
}

fn against_chance(null: &Null) -> String {
    let digits = (null.samples.ilog10() as usize + 1).max(2);
    let row = |name: String, Chance { observed, mean, sd, p, .. }: Chance| {
        [name, grouped(observed), format!("{mean:.2}"), format!("{sd:.2}"), format!("{p:.digits$}")]
    };
    let mut rows = vec![
        ["Fibers", "Found", "Mean", "SD", "p"].map(String::from),
        row("all".into(), null.fibers),
    ];
    // A block that the network lacks is of interest only if chance would give it.
    let shown =
        null.blocks.iter().filter(|block| block.chance.observed > 0 || block.chance.mean >= 0.5);
    rows.extend(
        shown
            .map(|block| row(format!("n = {}, l = {}", branching(block.n), block.l), block.chance)),
    );
    format!(
        "Against {} with the same degrees (seed {}); p estimates the chance of at least as many.\n{}",
        counted(null.samples, "rewiring"),
        null.seed,
        table(&rows, &[1, 2, 3, 4])
    )
}
