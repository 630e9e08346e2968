use std::io::Write;

use fiberlift_core::ValueType;
use fiberlift_io::{Exporter, Field, Job, Result, Table, listed, quote};
use fiberlift_xml::{GEPHI_FIBER_SIZE, Markup, type_name};

use crate::GraphMl;

const NAMESPACE: &str = "http://graphml.graphdrawing.org/xmlns";

/// A key that only says how to draw: its id, name and type, and the template text for its value.
type Style = [&'static str; 4];

/// The keys of nodes, or those of edges.
struct Keys<'a> {
    owner: &'static str,
    /// Each with its id.
    fields: Vec<(String, Field<'a>)>,
    styles: Vec<Style>,
    emphasizes_fibers: bool,
}

impl Exporter for GraphMl {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let look = vec![
            ["color", "color", "string", "{color}"],
            ["x", "x", "double", "{x}"],
            ["y", "y", "double", "{y}"],
        ];
        let caption = job.edge_caption().map(|caption| ["edge_label", "label", "string", caption]);
        let mut nodes = Keys::new(job, Table::Nodes, look);
        let edges = Keys::new(job, Table::Edges, Vec::from_iter(caption));
        // A user's own sizes keep their name, and so decide how large a node is drawn.
        nodes.emphasizes_fibers = job.emphasizes_fibers() && !nodes.has("size");
        nodes.warn_of_gephi(job, &["size", "r", "g", "b", "z"]);
        edges.warn_of_gephi(job, &["color", "r", "g", "b"]);
        let mut markup =
            Markup::document("graphml", &[("xmlns", NAMESPACE)], &job.provenance_with_remark());
        nodes.declare(&mut markup);
        edges.declare(&mut markup);
        let direction = if job.network().is_directed() { "directed" } else { "undirected" };
        out.write_all(
            markup.open("graph", &[("edgedefault", direction)]).line().take().as_bytes(),
        )?;

        nodes.element(&mut markup, &[("id", "{id}")]);
        let size =
            Markup::default().text_element("data", &[("key", "size")], GEPHI_FIBER_SIZE).take();
        job.write_nodes(&markup.take_template().emphasizing("", &size), out)?;

        let mut attributes = vec![("source", "{source}"), ("target", "{target}")];
        // Gephi merges parallel edges unless this attribute tells them apart.
        attributes.extend(
            job.edge_caption().filter(|_| job.is_typed()).map(|caption| ("label", caption)),
        );
        edges.element(&mut markup, &attributes);
        job.write_edges(&markup.take_template(), out)?;

        Ok(out.write_all(markup.close("graph").line().close("graphml").line().take().as_bytes())?)
    }
}

impl<'a> Keys<'a> {
    fn new(job: &Job<'a>, table: Table, styles: Vec<Style>) -> Self {
        let owner = if table == Table::Nodes { "node" } else { "edge" };
        let taken: Vec<&str> = styles.iter().map(|style| style[1]).collect();
        let fields = job
            .viewer_fields(table, &[("kind", "interaction")], &taken)
            .into_iter()
            .filter(|field| !field.is_key());
        let identify = |(index, field): (usize, Field<'a>)| {
            (
                if field.is_attribute() { format!("{owner}{index}") } else { field.name.clone() },
                field,
            )
        };
        Self {
            owner,
            fields: fields.enumerate().map(identify).collect(),
            styles,
            emphasizes_fibers: false,
        }
    }

    fn has(&self, name: &str) -> bool {
        self.fields.iter().any(|(_, field)| field.name.eq_ignore_ascii_case(name))
    }

    /// Gephi makes no columns of the keys that it has a use for.
    fn warn_of_gephi(&self, job: &Job, of_look: &[&str]) {
        let is_lost = |field: &&Field| {
            let is_number = matches!(field.value_type, ValueType::Integer | ValueType::Real);
            of_look.contains(&&*field.name)
                || self.owner == "edge" && field.name == "weight" && !is_number
        };
        let lost = self.fields.iter().map(|(_, field)| field).filter(is_lost);
        let names = listed(lost.map(|field| quote(&field.name)));
        if !names.is_empty() {
            job.warn(format!(
                "in GraphML, Gephi takes the {}s' {names} for how to draw them, and shows no such column",
                self.owner
            ));
        }
    }

    fn declare(&self, markup: &mut Markup) {
        let fields = self
            .fields
            .iter()
            .map(|(id, field)| [id, &field.name, type_name(field.value_type), ""]);
        let size = self.emphasizes_fibers.then_some(["size", "size", "double", ""]);
        for [id, name, kind, _] in fields.chain(self.styles.iter().copied()).chain(size) {
            markup
                .empty(
                    "key",
                    &[("id", id), ("for", self.owner), ("attr.name", name), ("attr.type", kind)],
                )
                .line();
        }
    }

    fn element(&self, markup: &mut Markup, attributes: &[(&str, &str)]) {
        if self.fields.is_empty() {
            markup.empty(self.owner, attributes);
            return;
        }
        markup.open(self.owner, attributes);
        for (id, field) in &self.fields {
            markup.value(field, |markup, slot| markup.text_element("data", &[("key", id)], slot));
        }
        for &[id, .., value] in &self.styles {
            markup.text_element("data", &[("key", id)], value);
        }
        if self.emphasizes_fibers {
            markup.slot("{emphasis}");
        }
        markup.close(self.owner);
    }
}
