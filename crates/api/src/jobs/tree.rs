use std::collections::BTreeMap;
use std::path::PathBuf;

use fiberlift_core::{Direction, InputTree, Network, Partition, Refinement};
use fiberlift_io::{ReadSummary, Reading, Writing, counted, listed};
use serde::Serialize;

use crate::context::Run;
use crate::memory::costs;
use crate::options::{Given, Job};
use crate::request::outputs::Holds;
use crate::writer::{Content, Writer};
use crate::{Coloring, Context, NetworkInput, Notice, Outputs, Result};

/// A request for [`tree`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The network.
    pub network: NetworkInput,
    /// How to read it.
    pub reading: Reading,
    /// How to colour it, and so what tells two trees apart.
    pub coloring: Coloring,
    /// The node, by its label or its id.
    pub node: String,
    /// A node to compare it with.
    pub other: Option<String>,
    /// Any further nodes.
    pub more: Vec<String>,
    /// The levels to show below the nodes.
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
            coloring: Coloring::default(),
            node: node.into(),
            other: None,
            more: Vec::new(),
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
    /// Whether all the given nodes are in one cluster.
    pub same: bool,
    /// The first level at which any two whole trees differ, the node being level 1. Approximate
    /// clusters have none.
    pub differing_level: Option<u64>,
    /// The comparison of several trees in words.
    pub finding: Option<String>,
    /// The files that were written.
    pub written: Vec<PathBuf>,
    /// Whether the network's edges have a direction.
    pub directed: bool,
    /// What its file was taken for.
    pub read: ReadSummary,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// One node of an input tree.
#[derive(Clone, Debug, PartialEq, Serialize)]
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
    /// The weight of that edge, in a weighted network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// Whether it is the last of that node's parents, counting hidden ones.
    pub is_last: bool,
    /// Its parents that were left out to keep the tree small.
    pub hidden_parents: u64,
}

// The weights of a network are finite.
impl Eq for TreeLine {}

/// Shows the input trees of some nodes, and compares them.
pub fn tree(request: Tree, context: &Context) -> Result<TreeReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: Tree, mut run: Run) -> Result<TreeReport> {
    let output = &request.output;
    let coloring = &request.coloring;
    let given = Given::to(Job::Tree).network_reading(&request.reading).coloring(coloring);
    run.validate(given.outputs(output))?;
    let groups = [(&output.paths[..], Holds::Network)];
    let ([outputs], mut writing) = output.prepare(&mut run, groups, Writing::default())?;

    let reading = request.reading.clone();
    let (loaded, rules) = run.network_to_color(request.network, reading, coloring, false)?;
    let mut roots = Vec::new();
    for name in [&request.node].into_iter().chain(&request.other).chain(&request.more) {
        let (root, note) = loaded.find_as_read(name, &request.reading)?;
        roots.push(root);
        note.into_iter().for_each(|note| run.note(note));
    }
    let network = run.color(loaded.graph, coloring, &rules)?;
    if rules.direction == Direction::Both {
        run.note("outputs are compared too, but only inputs are shown");
    }
    let comparison = Comparison::new(&network, &roots, &rules, coloring.approximate)?;
    let finding = comparison.finding();

    run.require_memory("the trees", costs::quotient(network.graph(), network.sizes().len()))?;
    let tree = InputTree::of_partition(
        &network,
        &roots,
        request.depth,
        request.max_nodes,
        rules.direction,
    )?;
    let lines = lines(&tree, roots.len() as u64);
    let title = finding.clone().unwrap_or_else(|| {
        format!("The {} of {} to depth {}", comparison.noun, comparison.names, request.depth)
    });
    writing.caption = Some(match lines.iter().map(|line| line.hidden_parents).sum() {
        0 => title,
        hidden => format!("{title}; {} not shown", counted(hidden, "node")),
    });
    let contents = vec![(Content::Network(&tree), &outputs[..])];
    Ok(TreeReport {
        lines,
        same: comparison.groups.len() == 1,
        differing_level: comparison.level,
        finding,
        written: Writer::deliver(&mut run, &loaded.files, contents, &writing)?,
        directed: network.is_directed(),
        read: loaded.read,
        notices: run.notices,
    })
}

/// The given nodes by their clusters, so that this job cannot contradict the others.
struct Comparison {
    /// As `a, b and c`.
    names: String,
    groups: Vec<Vec<String>>,
    level: Option<u64>,
    noun: &'static str,
    /// What trees in one group are.
    likeness: &'static str,
    is_estimate: bool,
}

impl Comparison {
    fn new(
        network: &Partition,
        roots: &[u64],
        rules: &Refinement,
        is_estimate: bool,
    ) -> Result<Self> {
        let graph = network.graph();
        let mut groups = BTreeMap::<usize, Vec<String>>::new();
        for &root in roots {
            groups.entry(network.member(root).cluster).or_default().push(graph.name(root).into());
        }
        let has_level = groups.len() > 1 && !is_estimate;
        let level = if has_level { graph.first_level_apart(roots, rules)? } else { None };
        let names: Vec<_> = roots.iter().map(|&root| graph.name(root)).collect();
        let names = match &names[..] {
            [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
            _ => names.concat(),
        };
        Ok(Self {
            names,
            groups: groups.into_values().collect(),
            level,
            noun: match rules.direction {
                Direction::Out => "output tree",
                Direction::Both => "input and output tree",
                _ => "input tree",
            },
            likeness: match rules.depth {
                Some(_) => "alike to that depth",
                None if rules.laplacian => "alike but for edges inside clusters",
                None if graph.is_weighted() => "alike in their total weights",
                None => "isomorphic",
            },
            is_estimate,
        })
    }

    fn finding(&self) -> Option<String> {
        let Self { names, groups, noun, likeness, .. } = self;
        let count: usize = groups.iter().map(Vec::len).sum();
        if count == 1 {
            return None;
        }
        let mut finding = match (groups.len(), self.level) {
            (clusters, _) if self.is_estimate => {
                format!("{names} are in {}", counted(clusters as u64, "estimated cluster"))
            }
            (1, _) => format!("The {noun}s of {names} are {likeness}"),
            (_, Some(level)) => {
                format!(
                    "The {noun}s of {names} first differ at level {level}, the node being level 1"
                )
            }
            (_, None) => format!("The {noun}s of {names} differ"),
        };
        if (2..count).contains(&groups.len()) {
            let groups = groups.iter().map(|group| format!("{{{}}}", listed(group)));
            finding += &format!("; their clusters are {}", listed(groups));
        }
        Some(finding)
    }
}

fn lines(tree: &InputTree, roots: u64) -> Vec<TreeLine> {
    let mut lines = Vec::new();
    let mut pending: Vec<_> = (0..roots).rev().map(|root| (root, 0, true)).collect();
    while let Some((node, depth, is_last)) = pending.pop() {
        let hidden_parents = tree.hidden_parents(node);
        let edge = tree.edge_above(node);
        lines.push(TreeLine {
            depth,
            name: tree.label(node).unwrap_or_default().into(),
            cluster: tree.member(node).cluster,
            edge_type: edge.map_or("", |(edge_type, _)| edge_type).into(),
            weight: edge.filter(|_| tree.is_weighted()).map(|(_, weight)| weight),
            is_last,
            hidden_parents,
        });
        let below = tree.below(node);
        let last = below.end.checked_sub(1).filter(|_| hidden_parents == 0);
        pending.extend(below.rev().map(|parent| (parent, depth + 1, Some(parent) == last)));
    }
    lines
}
