use std::num::NonZero;

use clap::Args;
use fiberlift_api::{self as api, Context, TreeLine};
use fiberlift_io::counted;

use crate::args::{NetworkArgs, OutputArgs, RuleArgs, hiding};
use crate::console::{Console, Outcome, prints_data};

/// Show the input trees of some nodes, and compare them
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift tree net.graphml 4 --depth 2
  fiberlift tree genes.csv marA marR marB --sources autonomous -o trees.svg

The exit code is 0 if the whole trees of all the nodes are isomorphic, and else 1.")]
#[command(mut_args = hiding(&["keep_ids"]))]
pub(crate) struct Tree {
    /// The nodes, by their labels or their ids
    #[arg(index = 2, required = true, value_name = "NODE")]
    nodes: Vec<String>,

    /// The levels to show below the nodes [default: 3]
    #[arg(long, value_name = "D")]
    depth: Option<usize>,

    /// The most nodes to show [default: 120]
    #[arg(long, value_name = "N")]
    max_nodes: Option<NonZero<u16>>,

    #[command(flatten)]
    coloring: RuleArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    network: NetworkArgs,
}

impl Tree {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let (network, mut reading) = self.network.into_parts();
        let coloring = self.coloring.apply(&mut reading);
        let mut nodes = self.nodes.into_iter();
        let mut request = api::Tree::new(network, nodes.next().unwrap_or_default());
        request.more = nodes.collect();
        request.reading = reading;
        request.coloring = coloring;
        request.depth = self.depth.unwrap_or(request.depth);
        request.max_nodes = self.max_nodes.map_or(request.max_nodes, |most| most.get().into());
        request.output = self.output.into();
        if request.output.paths.is_empty() && request.output.format.is_some() {
            request.output.paths.push("-".into());
        }
        let (is_written, prints_data) =
            (!request.output.paths.is_empty(), prints_data(&request.output.paths, false)?);
        let report = api::tree(request, context)?;
        console.read(&report.read, report.directed);
        if !is_written {
            console.answer(&text(&report.lines))?;
        }
        console.wrote(&report.written);
        if let Some(finding) = report.finding {
            console.answer_beside(prints_data, &format!("{finding}."))?;
        }
        Ok(report.same)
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
        let Some(TreeLine { name, cluster, edge_type, weight, is_last, hidden_parents, .. }) = line
        else {
            break;
        };
        let (branch, trunk) = if *is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        let (own, below) = above
            .last()
            .map(|(indent, _)| (format!("{indent}{branch}"), format!("{indent}{trunk}")))
            .unwrap_or_default();
        let weight = weight.map(|weight| weight.to_string()).unwrap_or_default();
        let kind = match format!("{edge_type} {weight}").trim() {
            "" => String::new(),
            edge => format!("[{edge}] "),
        };
        text.push(format!("{own}{kind}{name} (cluster {})", cluster + 1).replace('\n', "\\n"));
        above.push((below, *hidden_parents));
    }
    text.join("\n")
}
