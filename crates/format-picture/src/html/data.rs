//! What a page knows of its network. Nodes, edges and clusters are known by their places in it.

use std::collections::BTreeSet;

use fiberlift_core::{Edge, Edges, Network};
use fiberlift_io::Job;
use serde_json::{Value, json};

use crate::caption::caption;
use crate::plot::Plot;
use crate::{sample, strokes};

/// Up to here, a page holds all edges, though it draws only a sample until a node is chosen.
/// The page of a quotient names as many members. Either takes a few megabytes.
const MOST_LISTED: u64 = 250_000;

pub(super) fn of(job: &Job) -> Value {
    let (plot, network) = (Plot::new(job), job.network());
    let is_whole =
        plot.nodes.len() as u64 == network.node_count() && network.edge_count() <= MOST_LISTED;
    let edges = if is_whole { all_edges(network) } else { sample::edges(network) };
    let ends = edges.iter().flat_map(|edge| [edge.source, edge.target]);
    let nodes = Vec::from_iter(
        plot.nodes.iter().map(|&(node, _)| node).chain(ends).collect::<BTreeSet<_>>(),
    );
    let cluster_of = |node: u64| network.member(node).cluster;
    let clusters: BTreeSet<usize> = nodes.iter().map(|&node| cluster_of(node)).collect();
    let clusters = Vec::from_iter(clusters);
    let place = |node: u64| nodes.partition_point(|&other| other < node);
    let of_nodes =
        |value: &dyn Fn(u64) -> Value| Value::from_iter(nodes.iter().copied().map(value));
    let of_edges = |value: &dyn Fn(&Edge) -> Value| Value::from_iter(edges.iter().map(value));
    let inputs = |node: u64| network.edges_before(node + 1) - network.edges_before(node);
    let drawn = sample::MOST_EDGES.min(edges.len() as u64);
    let strokes = strokes::of_types(network.quotient().edge_types());
    let types = network.quotient().edge_types().iter().enumerate();
    let types = types.map(|(kind, name)| json!({"name": name, "dashes": strokes[kind].dashes}));
    json!({
        "name": name(job),
        "caption": caption(job, plot.nodes.len() as u64, drawn),
        "clusterNoun": network.description().map_or("cluster", |given| &given.cluster_noun),
        "isDirected": network.is_directed(),
        "isQuotient": network.is_quotient(),
        "isWhole": is_whole,
        "highlightsFibers": plot.layout.highlights_fibers(),
        "radius": plot.radius_in_layout(),
        "mostDrawn": drawn,
        "types": Value::from_iter(types),
        "clusters": Value::from_iter(clusters.iter().map(|&cluster| describe(&plot, cluster))),
        "memberNames": member_names(network, &clusters),
        "tree": network.unfolded(0).map(|root| json!({
            "isOutward": root.is_outward,
            "original": of_nodes(&|node| network.unfolded(node).map(|node| node.original).into()),
            "branches": of_nodes(&|node| network.unfolded(node).map(|node| node.branches).into()),
        })),
        "nodes": {
            "name": of_nodes(&|node| node_name(network, node).into()),
            "position": Value::from_iter(nodes.iter().flat_map(|&node| plot.layout.position(node))),
            "cluster": of_nodes(&|node| clusters.binary_search(&cluster_of(node)).ok().into()),
            "inputs": (!is_whole && network.is_directed()).then(|| of_nodes(&|node| inputs(node).into())),
        },
        "edges": {
            "source": of_edges(&|edge| place(edge.source).into()),
            "target": of_edges(&|edge| place(edge.target).into()),
            "kind": job.is_typed().then(|| of_edges(&|edge| edge.kind.into())),
            "count": network.is_quotient().then(|| of_edges(&|edge| edge.count.into())),
            "weight": job.is_weighted().then(|| of_edges(&|edge| edge.weight().into())),
        },
    })
}

/// The title of the page.
fn name(job: &Job) -> String {
    let network = job.network();
    let input = network.description().map_or(&job.writing().input_name, |given| &given.name);
    let kind = match network.unfolded(0) {
        Some(root) if root.is_outward => "Output trees",
        Some(_) => "Input trees",
        None if network.is_quotient() => "Quotient",
        None if network.is_simple() => "Expansion",
        None if input.is_empty() => "Network",
        None => return input.clone(),
    };
    if input.is_empty() { kind.into() } else { format!("{input}: {}", kind.to_lowercase()) }
}

fn node_name(network: &dyn Network, node: u64) -> String {
    network.label(node).map_or_else(|| (node + 1).to_string(), String::from)
}

fn all_edges(network: &dyn Network) -> Vec<Edge> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.iter().collect()
}

/// For the quotient of a network, the names of the nodes in each of these clusters.
fn member_names(quotient: &dyn Network, clusters: &[usize]) -> Option<Vec<Vec<String>>> {
    let whole = quotient.whole().filter(|whole| whole.node_count() <= MOST_LISTED)?;
    let mut names = vec![Vec::new(); clusters.len()];
    for node in 0..whole.node_count() {
        if let Ok(place) = clusters.binary_search(&whole.member(node).cluster) {
            names[place].push(node_name(whole, node));
        }
    }
    Some(names)
}

fn describe(plot: &Plot, cluster: usize) -> Value {
    let (quotient, size) = (plot.network.quotient(), plot.network.sizes()[cluster]);
    let patch = plot.layout.patch(cluster).filter(|_| size > 1 && !plot.network.is_quotient());
    json!({
        "name": quotient.name(cluster),
        "isNamed": quotient.names().is_some(),
        // As text, since a script's numbers end at 2^53.
        "size": size.to_string(),
        "color": plot.layout.color(cluster),
        "patch": patch.map(|([x, y], radius)| [x, y, radius].map(f64::round)),
    })
}
