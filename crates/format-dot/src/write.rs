use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Exporter, Job, Result, Template};
use graphviz_rust::dot_structures::{
    Attribute, Edge, EdgeTy, Graph, Id, Node, NodeId, Stmt, Vertex,
};
use graphviz_rust::printer::{DotPrinter, PrinterContext};

use crate::Dot;
use crate::strings::escape;

impl Exporter for Dot {
    // Gephi opens a file with default statements as empty, so each node carries its own style.
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let network = job.network();
        let mut of_nodes = vec![
            ("label", "{label}"),
            ("cluster", "{cluster}"),
            ("style", "filled"),
            ("color", "{color}"),
            ("fontcolor", "{ink}"),
            ("pos", "{x},{y}"),
        ];
        let mut of_edges = Vec::from_iter(job.edge_caption().map(|caption| ("label", caption)));
        if job.is_typed() {
            of_edges.push(("kind", "{kind}"));
        }
        if network.is_quotient() {
            of_nodes.push(("cluster_size", "{size}"));
            of_edges.push(("count", "{count}"));
        }
        let node = Node { id: node_id("{id}"), attributes: attributes(&of_nodes) };
        let ends = EdgeTy::Pair(Vertex::N(node_id("{source}")), Vertex::N(node_id("{target}")));
        let edge = Edge { ty: ends, attributes: attributes(&of_edges) };

        let keyword = if network.is_directed() { "digraph" } else { "graph" };
        writeln!(out, "// {}\n{keyword} fiberlift {{", job.provenance())?;
        job.write_nodes(
            &template(Stmt::Node(node), true).spelling_colors(hue_saturation_value),
            out,
        )?;
        job.write_edges(&template(Stmt::Edge(edge), network.is_directed()), out)?;
        Ok(writeln!(out, "}}")?)
    }
}

fn node_id(slot: &str) -> NodeId {
    NodeId(Id::Plain(slot.into()), None)
}

fn attributes(pairs: &[(&str, &str)]) -> Vec<Attribute> {
    let value = |text: &str| {
        if text.contains('{') { Id::Escaped(format!("\"{text}\"")) } else { Id::Plain(text.into()) }
    };
    pairs.iter().map(|&(key, text)| Attribute(Id::Plain(key.into()), value(text))).collect()
}

fn template(statement: Stmt, directed: bool) -> Template {
    let mut context = PrinterContext::default();
    context.always_inline();
    // The printer learns which arrow to use only by printing a graph.
    let (id, strict, stmts) = (Id::Plain(String::new()), false, Vec::new());
    if directed {
        Graph::DiGraph { id, strict, stmts }
    } else {
        Graph::Graph { id, strict, stmts }
    }
    .print(&mut context);
    Template::new(format!("{};\n", statement.print(&mut context).trim()), escape)
}

/// Gephi reads `#rrggbb` in DOT as transparent, but this spelling as opaque.
fn hue_saturation_value(color: Color) -> String {
    // Graphviz cuts fractions off and Gephi rounds them; a quarter more suits both.
    let [red, green, blue] = color.0.map(|channel| (f64::from(channel) + 0.25) / 255.0);
    let value = red.max(green).max(blue);
    let spread = value - red.min(green).min(blue);
    let sixths = match value {
        _ if spread == 0.0 => 0.0,
        _ if value == red => (green - blue) / spread,
        _ if value == green => (blue - red) / spread + 2.0,
        _ => (red - green) / spread + 4.0,
    };
    format!("{:.4} {:.4} {:.4}", sixths.rem_euclid(6.0) / 6.0, spread / value, value.min(1.0))
}
