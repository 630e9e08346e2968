use std::path::PathBuf;

use clap::Args;
use fiberlift_core::{Edges, InputTree, Network, SourceRule};
use fiberlift_io::Output;

use super::Context;
use crate::args::{OutputArgs, ReadingArgs};
use crate::failure::{Failure, Outcome};
use crate::wording::counted;
use crate::writer::Writer;

/// Show a node's input tree, or compare those of two nodes
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift tree net.graphml 4 --depth 2
  fiberlift tree genes.csv marA marR -o trees.svg

With two nodes, the exit code is 0 if their whole trees are isomorphic, and else 1.")]
pub(crate) struct Tree {
    /// A network file or a dataset folder; - for standard input
    network: PathBuf,

    /// The node, by its id or its label
    node: String,

    /// A node to compare it with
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
    reading: ReadingArgs,

    /// Read every edge as undirected
    #[arg(long)]
    undirected: bool,
}

impl Tree {
    pub(crate) fn run(&self, context: &Context) -> Outcome {
        let paths = if self.output.format.is_some() {
            self.output.or_standard()
        } else {
            self.output.outputs.clone()
        };
        let outputs = self.output.resolve(context, &paths, "csv", paths.len() == 1)?;
        let mut writing = self.output.writing(context, outputs.iter())?;
        let loaded = self.reading.network(context, &self.network, self.undirected)?;
        let roots = std::iter::once(&self.node)
            .chain(&self.other)
            .map(|name| loaded.find(name))
            .collect::<Result<Vec<_>, _>>()?;
        let names: Vec<String> = roots.iter().map(|&root| loaded.graph.name(root).into()).collect();
        let level = roots
            .get(1)
            .map(|&other| loaded.graph.first_differing_level(roots[0], other))
            .transpose()?;
        let finding = level.map(|level| match level {
            None => format!("The input trees of {} are isomorphic", names.join(" and ")),
            Some(level) => format!(
                "The input trees of {} first differ at level {level}, the node being level 1",
                names.join(" and ")
            ),
        });

        let colored = loaded.graph.color(SourceRule::Merged, context.threads);
        let tree = InputTree::new(&colored, &roots, self.depth, self.max_nodes as usize)?;
        if outputs.is_empty() {
            context.console.answer(&text(&tree, roots.len() as u64))?;
        } else {
            let hidden: u64 = (0..tree.node_count()).map(|node| tree.hidden_parents(node)).sum();
            let title = finding.clone().unwrap_or_else(|| {
                format!("The input tree of {} to depth {}", names[0], self.depth)
            });
            writing.caption = Some(if hidden == 0 {
                title
            } else {
                format!("{title}; {} not shown", counted(hidden, "parent"))
            });
            let mut writer = Writer::new(context.console, &loaded.files, 1);
            writer.write(&tree, &outputs, &writing)?;
            context.console.wrote(&writer.commit()?);
        }
        match finding {
            Some(finding) if outputs.iter().any(Output::is_standard) => {
                context.console.summary(&finding)
            }
            Some(finding) => context.console.answer(&format!("{finding}."))?,
            None => {}
        }
        if level.flatten().is_some() { Err(Failure::No) } else { Ok(()) }
    }
}

/// One line of the text: a node with the type of its edge, or a count of parents left out.
enum Item {
    Node(u64, Option<usize>),
    Hidden(u64),
}

fn text(tree: &InputTree, roots: u64) -> String {
    let (mut lines, mut edges) = (Vec::new(), Edges::default());
    // Each item waits with the start of its own line and of the lines below it.
    let mut pending: Vec<_> = (0..roots)
        .rev()
        .map(|root| (Item::Node(root, None), String::new(), String::new()))
        .collect();
    while let Some((item, own, below)) = pending.pop() {
        let (node, kind) = match item {
            Item::Node(node, kind) => {
                (node, kind.map_or("", |kind| tree.quotient().edge_type(kind)))
            }
            Item::Hidden(count) => {
                lines.push(format!("{own}… {}", counted(count, "more parent")));
                continue;
            }
        };
        let kind = if kind.is_empty() { String::new() } else { format!("[{kind}] ") };
        let (name, cluster) = (tree.label(node).unwrap_or_default(), tree.member(node).cluster + 1);
        lines.push(format!("{own}{kind}{name} (cluster {cluster})").replace('\n', "\\n"));
        tree.edges(node..node + 1, &mut edges);
        let hidden = Some(tree.hidden_parents(node)).filter(|&count| count > 0).map(Item::Hidden);
        let items: Vec<Item> = edges
            .iter()
            .map(|edge| Item::Node(edge.source, Some(edge.kind)))
            .chain(hidden)
            .collect();
        for (from_end, item) in items.into_iter().rev().enumerate() {
            let (branch, trunk) =
                if from_end == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            pending.push((item, format!("{below}{branch}"), format!("{below}{trunk}")));
        }
    }
    lines.join("\n")
}
