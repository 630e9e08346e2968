use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Error, Exporter, Job, Result, Table, Template, quote};
use graphviz_rust::dot_structures::{
    Attribute, Edge, EdgeTy, Graph, Id, Node, NodeId, Stmt, Vertex,
};
use graphviz_rust::printer::{DotPrinter, PrinterContext};

use crate::Dot;
use crate::strings::{escape, escape_id, is_spellable, is_word};

/// Graphviz would merge edges, open files or make links by these attributes.
const ACTIVE: [&str; 6] = ["key", "dir", "image", "shapefile", "url", "href"];

impl Exporter for Dot {
    // Gephi opens a file with default statements as empty, so each node carries its own style.
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let network = job.network();
        let look =
            [("style", "filled"), ("color", "{color}"), ("fontcolor", "{ink}"), ("pos", "{x},{y}")];
        let caption = job.edge_caption().map(|caption| ("label", caption));
        let line: Vec<_> = caption
            .into_iter()
            .chain(job.is_weighted().then_some(("penwidth", "{width}")))
            .collect();
        let end = |slot: &str| {
            NodeId(if job.keeps_ids() { quoted(slot) } else { Id::Plain(slot.into()) }, None)
        };
        let node = Node { id: end("{id}"), attributes: attributes(job, Table::Nodes, &look) };
        let ends = EdgeTy::Pair(Vertex::N(end("{source}")), Vertex::N(end("{target}")));
        let edge = Edge { ty: ends, attributes: attributes(job, Table::Edges, &line) };
        let mut ids = (0..network.node_count())
            .map_while(|node| network.id(node).filter(|_| job.keeps_ids()));
        if let Some(id) = ids.find(|id| !is_spellable(id)) {
            return Err(Error::Refused(format!(
                "DOT has no spelling for the id {}; leave out `keep_ids`",
                quote(id)
            )));
        }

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

fn quoted(text: &str) -> Id {
    Id::Escaped(format!("\"{text}\""))
}

/// The table's columns, and then `styles`. An empty value is DOT's way to give none.
fn attributes(job: &Job, table: Table, styles: &[(&str, &str)]) -> Vec<Attribute> {
    let taken: Vec<&str> = styles.iter().map(|(name, _)| *name).chain(ACTIVE).collect();
    let fields = job.fields(table, &[], &taken).into_iter().filter(|field| !field.is_key());
    let styles = styles.iter().map(|&(name, text)| (name.to_owned(), text.to_owned()));
    let attribute = |(name, text): (String, String)| {
        let name =
            if is_word(&name) { Id::Plain(name) } else { quoted(&Template::plain(&escape(&name))) };
        Attribute(name, if text.contains('{') { quoted(&text) } else { Id::Plain(text) })
    };
    fields.map(|field| (field.name.clone(), field.slot())).chain(styles).map(attribute).collect()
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
        .spelling_ids(escape_id)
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
