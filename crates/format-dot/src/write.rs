use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Error, Exporter, Job, Result, Table, Template, quote};
use graphviz_rust::dot_structures::{
    Attribute, Edge, EdgeTy, Graph, Id, Node, NodeId, Stmt, Vertex,
};
use graphviz_rust::printer::{DotPrinter, PrinterContext};

use crate::Dot;
use crate::strings::{escape, escape_id, is_spellable, is_word};

/// Nodes of the usual size nearly touch, so fibers stand out by single nodes being small.
const SMALL: [(&str, &str); 3] = [("width", "0.3"), ("height", "0.2"), ("fontsize", "8")];

/// Graphviz would merge edges, open files or make links by these attributes.
const ACTIVE: [&str; 6] = ["key", "dir", "image", "shapefile", "url", "href"];
/// These change how it draws a node, but only in this very spelling.
const DRAWN_ON_NODES: &str = "colorscheme distortion fillcolor fixedsize fontname fontsize \
    gradientangle height labelloc layer margin nojustify ordering orientation penwidth peripheries \
    pin regular root samplepoints shape showboxes sides skew tooltip width xlabel xlp";
/// The same for an edge.
const DRAWN_ON_EDGES: &str = "arrowhead arrowsize arrowtail color colorscheme constraint decorate \
    edgehref edgetooltip edgeURL fillcolor fontcolor fontname fontsize head_lp headclip headhref \
    headlabel headport headtooltip headURL labelangle labeldistance labelfloat labelfontcolor \
    labelfontname labelfontsize labelhref labeltooltip labelURL layer len lhead lp ltail minlen \
    nojustify penwidth pos samehead sametail showboxes style tail_lp tailclip tailhref taillabel \
    tailport tailtooltip tailURL tooltip xlabel xlp";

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
        writeln!(out, "// {}\n{keyword} fiberlift {{", job.provenance_with_remark())?;
        let node = statement(Stmt::Node(node), true);
        // The slot stands for whole attributes, at the end of the list.
        let node = format!("{}{{emphasis}}]", node.trim_end_matches(']'));
        let node = template(&node).spelling_colors(hue_saturation_value);
        job.write_nodes(&node.emphasizing(&look_of_single_nodes(job), ""), out)?;
        job.write_edges(&template(&statement(Stmt::Edge(edge), network.is_directed())), out)?;
        Ok(writeln!(out, "}}")?)
    }
}

fn quoted(text: &str) -> Id {
    Id::Escaped(format!("\"{text}\""))
}

/// The table's columns, and then `styles`. An empty value is DOT's way to give none.
fn attributes(job: &Job, table: Table, styles: &[(&str, &str)]) -> Vec<Attribute> {
    let network = job.network();
    let (columns, drawn) = match table {
        Table::Nodes => (network.node_attributes(), DRAWN_ON_NODES),
        Table::Edges => (network.edge_attributes(), DRAWN_ON_EDGES),
    };
    let drawn = drawn.split(' ').filter(|name| columns.iter().any(|column| column.name() == *name));
    let taken: Vec<&str> =
        styles.iter().map(|(name, _)| *name).chain(ACTIVE).chain(drawn).collect();
    let fields = job.viewer_fields(table, &[], &taken).into_iter().filter(|field| !field.is_key());
    let styles = styles.iter().map(|&(name, text)| (name.to_owned(), text.to_owned()));
    let attribute = |(name, text): (String, String)| {
        let name =
            if is_word(&name) { Id::Plain(name) } else { quoted(&Template::plain(&escape(&name))) };
        Attribute(name, if text.contains('{') { quoted(&text) } else { Id::Plain(text) })
    };
    fields.map(|field| (field.name.clone(), field.slot())).chain(styles).map(attribute).collect()
}

fn look_of_single_nodes(job: &Job) -> String {
    // Gephi would take a user's `Width` and our `width` for one column.
    let clashes =
        |name: &str| SMALL.iter().any(|(own, _)| name != *own && name.eq_ignore_ascii_case(own));
    let columns = job.network().node_attributes();
    if !job.emphasizes_fibers() || columns.iter().any(|column| clashes(column.name())) {
        return String::new();
    }
    SMALL.map(|(name, value)| format!(" {name}=\"{value}\"")).concat()
}

fn template(statement: &str) -> Template {
    Template::new(format!("{statement};\n"), escape).spelling_ids(escape_id)
}

fn statement(statement: Stmt, directed: bool) -> String {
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
    statement.print(&mut context).trim().into()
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
