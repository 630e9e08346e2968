use std::io::Write;

use fiberlift_io::{Exporter, Job, Result};
use fiberlift_xml::Markup;

use crate::GraphMl;

/// A key's id, its name and its type, with the template text for its value.
type Key = (&'static str, &'static str, &'static str, &'static str);

const NAMESPACE: &str = "http://graphml.graphdrawing.org/xmlns";

impl Exporter for GraphMl {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let (node_keys, edge_keys) = keys(job);
        let mut markup = Markup::document("graphml", &[("xmlns", NAMESPACE)], &job.provenance());
        for (owner, keys) in [("node", &node_keys), ("edge", &edge_keys)] {
            for &(id, name, kind, _) in keys {
                markup
                    .empty(
                        "key",
                        &[("id", id), ("for", owner), ("attr.name", name), ("attr.type", kind)],
                    )
                    .line();
            }
        }
        let direction = if job.network().is_directed() { "directed" } else { "undirected" };
        out.write_all(
            markup.open("graph", &[("edgedefault", direction)]).line().take().as_bytes(),
        )?;

        element(&mut markup, "node", &[("id", "{id}")], &node_keys);
        job.write_nodes(&markup.take_template(), out)?;

        let mut attributes = vec![("source", "{source}"), ("target", "{target}")];
        // Gephi merges parallel edges unless this attribute tells them apart.
        attributes.extend(
            job.edge_caption().filter(|_| job.is_typed()).map(|caption| ("label", caption)),
        );
        element(&mut markup, "edge", &attributes, &edge_keys);
        job.write_edges(&markup.take_template(), out)?;

        Ok(out.write_all(markup.close("graph").line().close("graphml").line().take().as_bytes())?)
    }
}

fn keys(job: &Job) -> (Vec<Key>, Vec<Key>) {
    let mut nodes = vec![
        ("label", "label", "string", "{label}"),
        ("cluster", "cluster", "string", "{cluster}"),
        ("color", "color", "string", "{color}"),
        ("x", "x", "double", "{x}"),
        ("y", "y", "double", "{y}"),
    ];
    let mut edges = Vec::from_iter(
        job.edge_caption().map(|caption| ("edge_label", "label", "string", caption)),
    );
    if job.is_typed() {
        edges.push(("interaction", "interaction", "string", "{kind}"));
    }
    if job.network().is_quotient() {
        nodes.push(("cluster_size", "cluster_size", "long", "{size}"));
        edges.push(("count", "count", "long", "{count}"));
    }
    (nodes, edges)
}

fn element(markup: &mut Markup, name: &str, attributes: &[(&str, &str)], keys: &[Key]) {
    if keys.is_empty() {
        markup.empty(name, attributes);
        return;
    }
    markup.open(name, attributes);
    for &(id, _, _, value) in keys {
        markup.text_element("data", &[("key", id)], value);
    }
    markup.close(name);
}
