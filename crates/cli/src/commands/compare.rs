use std::path::PathBuf;

use clap::Args;
use fiberlift_api::{
    self as api, Agreement, CompareReport, Compared, Condition, Context, FiberChange, Network,
    Reading, Side,
};
use fiberlift_io::{counted, grouped, listed};

use crate::args::{ColoringArgs, NetworkReadingArgs};
use crate::console::{Console, Outcome, extent};
use crate::table::{cluster_name, first_names, of_clusters};

/// The characters that a row gives to the members of a fiber.
const MEMBERS_WIDTH: usize = 56;
/// Where the quotients differ, more matches than these would bury the differences.
const MOST_MATCHES: usize = 12;

/// Say whether two networks or quotients have the same structure, and where they differ
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift compare net.graphml quotient.toml
  fiberlift compare worm.csv worm.csv --where-a Type=chemical --where-b Type=electrical
  fiberlift compare genes.csv genes.csv --drop-node-b crp

The reading options apply to both networks. The exit code is 1 if the quotients differ.")]
pub(crate) struct Compare {
    /// A network or a quotient file
    a: PathBuf,

    /// Another
    b: PathBuf,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    /// Keep the edges of A that meet a condition; repeatable
    #[arg(long, value_name = "CONDITION")]
    where_a: Vec<Condition>,

    /// Keep the edges of B that meet a condition; repeatable
    #[arg(long, value_name = "CONDITION")]
    where_b: Vec<Condition>,

    /// Leave a node out of A; repeatable
    #[arg(long, value_name = "NAME")]
    drop_node_a: Vec<String>,

    /// Leave a node out of B, as in a knock-out; repeatable
    #[arg(long, value_name = "NAME")]
    drop_node_b: Vec<String>,

    #[command(flatten)]
    coloring: ColoringArgs,

    #[command(flatten)]
    reading: NetworkReadingArgs,
}

impl Compare {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let mut request = api::Compare::new(Side::new(&*self.a), Side::new(&*self.b));
        let mut reading = Reading::from(self.reading);
        request.coloring = self.coloring.apply(&mut reading);
        for (side, conditions, dropped) in [
            (&mut request.a, self.where_a, self.drop_node_a),
            (&mut request.b, self.where_b, self.drop_node_b),
        ] {
            side.reading = reading.clone();
            side.reading.conditions.extend(conditions);
            side.reading.drop_nodes.extend(dropped);
        }
        let depth = request.coloring.depth;
        let report = api::compare(request, context)?;
        if self.json {
            console.json(&report)?;
            return Ok(report.same_quotient);
        }
        for side in [&report.a, &report.b] {
            if let Some((read, network)) = side.read.as_ref().zip(side.network.as_ref()) {
                console.read(read, network.is_directed());
            }
        }
        let mut parts = vec![verdict(&report, depth)];
        parts.extend(matches(&report));
        parts.extend(report.agreement.as_ref().map(agreement));
        console.answer(&parts.join("\n\n"))?;
        Ok(report.same_quotient)
    }
}

fn describe(side: &Compared) -> String {
    let clusters = counted(side.clusters as u64, "cluster");
    let Some(network) = &side.network else { return format!("a quotient of {clusters}") };
    let size = extent(network.node_count(), network.edge_count(), network.is_directed());
    format!("{size}, {clusters}")
}

fn verdict(report: &CompareReport, depth: Option<usize>) -> String {
    let subject = match depth {
        Some(depth) => format!("Same input trees to depth {depth}"),
        None if report.estimated => "Same estimated quotient".into(),
        None => "Same quotient".into(),
    };
    let answer = match (report.differ_at_depth, report.same_sizes) {
        (Some(depth), _) => format!("no, they first differ at depth {depth}"),
        (None, Some(true)) => "yes\nSame sizes: yes".into(),
        (None, Some(false)) => "yes\nSame sizes: no".into(),
        (None, None) => "yes\nSame sizes: a quotient gives none".into(),
    };
    format!("A: {}\nB: {}\n{subject}: {answer}", describe(&report.a), describe(&report.b))
}

fn matches(report: &CompareReport) -> Option<String> {
    let count = report.matching.len();
    if !report.same_quotient && count > MOST_MATCHES {
        return Some(format!("{} match, which --json lists", counted(count as u64, "cluster")));
    }
    let cells = |side: &Compared, cluster: usize| {
        let size = side.sizes.as_ref().map_or("-".into(), |sizes| grouped(sizes[cluster]));
        (cluster_name(side.names.as_deref(), cluster), size)
    };
    let row = |&[of_a, of_b]: &[usize; 2]| {
        let (a, b) = (cells(&report.a, of_a), cells(&report.b, of_b));
        [a.0, a.1, b.0, b.1]
    };
    let heading = ["Cluster of A", "Size", "Its match in B", "Size"];
    (count > 0).then(|| of_clusters(heading, report.matching.iter().map(row), &[1, 3], 0))
}

fn agreement(agreement: &Agreement) -> String {
    let Agreement { nodes, adjusted_rand, kept, split, merged, .. } = agreement;
    let counts = [(kept, "kept"), (split, "split"), (merged, "merged")]
        .map(|(fibers, fate)| format!("{} {fate}", grouped(fibers.len() as u64)));
    let summary = format!(
        "In both by name: {}, whose colourings agree to {adjusted_rand:.2} (adjusted Rand index)\nFibers: {}",
        counted(*nodes, "node"),
        listed(counts)
    );
    let row = |fate: String, fiber: &FiberChange| {
        [fate, grouped(fiber.members.len() as u64), first_names(&fiber.members, MEMBERS_WIDTH)]
    };
    let split = split.iter().map(|fiber| row(format!("split in {}", fiber.b.len()), fiber));
    let merged = merged.iter().map(|fiber| row(format!("merged from {}", fiber.a.len()), fiber));
    let mut rows = split.chain(merged).peekable();
    if rows.peek().is_none() {
        return summary;
    }
    format!("{summary}\n{}", of_clusters(["Fiber", "Size", "Members"], rows, &[1], 0))
}
