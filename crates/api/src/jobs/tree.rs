use std::path::PathBuf;

use fiberlift_core::{Edges, InputTree, Network, SourceRule};
use fiberlift_io::{Reading, counted};
use serde::Serialize;

use crate::context::Run;
use crate::writer::Writer;
use crate::{Context, NetworkInput, Notice, Outputs, Result};

/// A request for [`tree`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// The node, by its id or its label.
    pub node: String,
    /// A node to compare it with.
    pub other: Option<String>,
    /// The levels to show below the node.
    pub depth: usize,
    /// The most nodes to show.
    pub max_nodes: usize,
    /// Where to write the trees; CSV unless a format is named.
    pub output: Outputs,
}

impl Tree {
    /// Three levels of one node's tree, up to 120 nodes.
    pub fn new(network: impl Into<NetworkInput>, node: impl Into<String>) -> Self {
        Self {
            network: network.into(),
            reading: Reading::default(),
            node: node.into(),
            other: None,
            depth: 3,
            max_nodes: 120,
            output: Outputs::default(),
        }
    }
}

/// What [`tree`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TreeReport {
    /// The nodes of the trees, each followed by those below it.
    pub lines: Vec<TreeLine>,
    /// The first level at which two whole trees differ, the node being level 1.
    pub differing_level: Option<u64>,
    /// The comparison of two trees in words.
    pub finding: Option<String>,
    /// The files that were written.
    pub written: Vec<PathBuf>,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// One node of an input tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TreeLine {
    /// The levels above it.
    pub depth: usize,
    /// Its name.
    pub name: String,
    /// Its cluster, from 0.
    pub cluster: usize,
    /// The type of its edge to the node above, or `""`.
    pub edge_type: String,
    /// Whether it is the last of that node's parents, counting hidden ones.
    pub is_last: bool,
    /// Its parents that were left out to keep the tree small.
    pub hidden_parents: u64,
}

/// Shows a node's input tree, or compares those of two nodes.
pub fn tree(request: Tree, context: &Context) -> Result<TreeReport> {
    let (mut run, output) = (Run::new(context), &request.output);
    let outputs = output.resolve(&run, &output.paths, "csv", output.paths.len() == 1)?;
    let mut writing = output.writing(&mut run, outputs.iter())?;
    let loaded = run.network(request.network, &request.reading)?;
    let roots = std::iter::once(&request.node).chain(&request.other).map(|name| loaded.find(name));
    let roots = roots.collect::<Result<Vec<_>, _>>()?;
    let names = Vec::from_iter(roots.iter().map(|&root| loaded.graph.name(root))).join(" and ");
    let level = roots
        .get(1)
        .map(|&other| loaded.graph.first_differing_level(roots[0], other))
        .transpose()?;
    let finding = level.map(|level| match level {
        None => format!("The input trees of {names} are isomorphic"),
        Some(level) => format!(
            "The input trees of {names} first differ at level {level}, the node being level 1"
        ),
    });

    let colored = loaded.graph.color(SourceRule::Merged, context.threads);
    let tree = InputTree::new(&colored, &roots, request.depth, request.max_nodes)?;
    let lines = lines(&tree, roots.len() as u64);
    let title = finding
        .clone()
        .unwrap_or_else(|| format!("The input tree of {names} to depth {}", request.depth));
    writing.caption = Some(match lines.iter().map(|line| line.hidden_parents).sum() {
        0 => title,
        hidden => format!("{title}; {} not shown", counted(hidden, "parent")),
    });
    let mut writer = Writer::new(&run, &loaded.files, 1);
    writer.write(&mut run, &tree, &outputs, &writing)?;
    Ok(TreeReport {
        lines,
        differing_level: level.flatten(),
        finding,
        written: writer.commit(&run)?,
        notices: run.notices,
    })
}

fn lines(tree: &InputTree, roots: u64) -> Vec<TreeLine> {
    let (mut lines, mut edges) = (Vec::new(), Edges::default());
    let mut pending: Vec<_> = (0..roots).rev().map(|root| (root, 0, "", true)).collect();
    while let Some((node, depth, edge_type, is_last)) = pending.pop() {
        let (name, hidden_parents) =
            (tree.label(node).unwrap_or_default().into(), tree.hidden_parents(node));
        lines.push(TreeLine {
            depth,
            name,
            cluster: tree.member(node).cluster,
            edge_type: edge_type.into(),
            is_last,
            hidden_parents,
        });
        tree.edges(node..node + 1, &mut edges);
        let (start, last) = (pending.len(), edges.sources().last().filter(|_| hidden_parents == 0));
        pending.extend(edges.iter().map(|edge| {
            (
                edge.source,
                depth + 1,
                tree.quotient().edge_type(edge.kind),
                Some(&edge.source) == last,
            )
        }));
        pending[start..].reverse();
    }
    lines
}
