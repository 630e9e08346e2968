//! The picture as one web page: its data as JSON, and a script that draws it.

use std::collections::BTreeSet;
use std::io::Write;

use fiberlift_core::{Edge, Edges, Network};
use fiberlift_io::{Exporter, Job, Result};
use serde_json::{Value, json};

use crate::caption::caption;
use crate::edges::DASHES;
use crate::plot::Plot;
use crate::sample;

/// Up to here, a page holds all edges, though it draws only a sample until a node is chosen.
const MOST_LISTED: u64 = 250_000;
const PAGE: &str = include_str!("page.html");

pub(crate) struct Html;

impl Exporter for Html {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        // Without this, a name could close the element that holds it.
        let data = data(job).to_string().replace('<', "\\u003c");
        let page = PAGE
            .replace("{provenance}", &job.provenance())
            .replace("/* style */", include_str!("style.css"))
            .replace("/* script */", concat!(include_str!("view.js"), include_str!("panel.js")))
            .replace("{data}", &data);
        Ok(out.write_all(page.as_bytes())?)
    }
}

fn data(job: &Job) -> Value {
    let (plot, network) = (Plot::new(job), job.network());
    let is_whole =
        plot.nodes.len() as u64 == network.node_count() && network.edge_count() <= MOST_LISTED;
    let edges = if is_whole { all_edges(network) } else { sample::edges(network) };
    let ends = edges.iter().flat_map(|edge| [edge.source, edge.target]);
    let nodes = Vec::from_iter(
        plot.nodes.iter().map(|&(node, _)| node).chain(ends).collect::<BTreeSet<_>>(),
    );
    let cluster_of = |&node: &u64| network.member(node).cluster;
    let clusters = Vec::from_iter(nodes.iter().map(cluster_of).collect::<BTreeSet<_>>());
    let place = |node: u64| nodes.partition_point(|&other| other < node);
    let name =
        |&node: &u64| network.label(node).map_or_else(|| (node + 1).to_string(), String::from);
    let of_edges = |value: &dyn Fn(&Edge) -> Value| Value::from_iter(edges.iter().map(value));
    let inputs = |&node: &u64| network.edges_before(node + 1) - network.edges_before(node);
    let drawn = sample::MOST_EDGES.min(edges.len() as u64);
    json!({
        "title": caption(job, plot.nodes.len() as u64, drawn),
        "isDirected": network.is_directed(),
        "isQuotient": network.is_quotient(),
        "isWhole": is_whole,
        "highlightsFibers": plot.layout.highlights_fibers(),
        "radius": plot.radius_in_layout(),
        "mostDrawn": drawn,
        "types": network.quotient().edge_types(),
        "dashes": DASHES,
        "clusters": Value::from_iter(clusters.iter().map(|&cluster| describe(&plot, cluster))),
        "nodes": {
            "name": Value::from_iter(nodes.iter().map(name)),
            "position": Value::from_iter(nodes.iter().flat_map(|&node| plot.layout.position(node))),
            "cluster": Value::from_iter(nodes.iter().map(|node| clusters.binary_search(&cluster_of(node)).ok())),
            "inputs": (!is_whole && network.is_directed()).then(|| Value::from_iter(nodes.iter().map(inputs))),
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

fn all_edges(network: &dyn Network) -> Vec<Edge> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    edges.iter().collect()
}

fn describe(plot: &Plot, cluster: usize) -> Value {
    let (quotient, size) = (plot.network.quotient(), plot.network.sizes()[cluster]);
    let patch = plot.layout.patch(cluster).filter(|_| size > 1 && !plot.network.is_quotient());
    json!({
        "name": quotient.name(cluster),
        "isNamed": quotient.names().is_some(),
        // As text, since a script's numbers end at 2^53.
        "size": size.to_string(),
        "color": plot.layout.picture_color(cluster),
        "patch": patch.map(|([x, y], radius)| [x, y, radius].map(f64::round)),
    })
}
