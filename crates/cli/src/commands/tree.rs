use clap::Args;
use fiberlift_api::{self as api, Context, TreeLine};
use fiberlift_io::counted;

use crate::args::{NetworkArgs, OutputArgs};
use crate::console::{Console, Outcome, prints_data};

/// Show a node's input tree, or compare those of two nodes
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift tree net.graphml 4 --depth 2
  fiberlift tree genes.csv marA marR -o trees.svg

With two nodes, the exit code is 0 if their whole trees are isomorphic, and else 1.")]
pub(crate) struct Tree {
    /// The node, by its id or its label
    #[arg(index = 2)]
    node: String,

    /// A node to compare it with
    #[arg(index = 3)]
    other: Option<String>,

    /// The levels to show below the node
    #[arg(long, value_name = "D", default_value_t = 3)]
    depth: usize,

    /// The most nodes to show
    #[arg(long, value_name = "N", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    max_nodes: u32,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    network: NetworkArgs,
}

impl Tree {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let (network, reading) = self.network.into_parts();
        let mut request = api::Tree::new(network, self.node);
        (request.reading, request.other, request.output) =
            (reading, self.other, self.output.into());
        (request.depth, request.max_nodes) = (self.depth, self.max_nodes as usize);
        if request.output.paths.is_empty() && request.output.format.is_some() {
            request.output.paths.push("-".into());
        }
        let (is_written, prints_data) =
            (!request.output.paths.is_empty(), prints_data(&request.output.paths, false)?);
        let report = api::tree(request, context)?;
        if !is_written {
            console.answer(&text(&report.lines))?;
        }
        console.wrote(&report.written);
        if let Some(finding) = report.finding {
            console.answer_beside(prints_data, &format!("{finding}."))?;
        }
        Ok(report.differing_level.is_none())
    }
}

fn text(lines: &[TreeLine]) -> String {
    let mut text = Vec::new();
    // The nodes above the current one: how the lines below each start, and its hidden parents.
    let mut above: Vec<(String, u64)> = Vec::new();
    for line in lines.iter().map(Some).chain([None]) {
        for (indent, hidden) in
            above.drain(line.map_or(0, |line| line.depth)..).rev().filter(|(_, hidden)| *hidden > 0)
        {
            text.push(format!("{indent}└─ … {}", counted(hidden, "more parent")));
        }
        let Some(TreeLine { name, cluster, edge_type, is_last, hidden_parents, .. }) = line else {
            break;
        };
        let (branch, trunk) = if *is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        let (own, below) = above
            .last()
            .map(|(indent, _)| (format!("{indent}{branch}"), format!("{indent}{trunk}")))
            .unwrap_or_default();
        let kind = if edge_type.is_empty() { String::new() } else { format!("[{edge_type}] ") };
        text.push(format!("{own}{kind}{name} (cluster {})", cluster + 1).replace('\n', "\\n"));
        above.push((below, *hidden_parents));
    }
    text.join("\n")
}
