use std::io::Write;

use fiberlift_io::{Exporter, Field, Job, Result, Table};
use fiberlift_xml::{Markup, type_name};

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
}

impl Exporter for GraphMl {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let look = vec![
            ["color", "color", "string", "{color}"],
            ["x", "x", "double", "{x}"],
            ["y", "y", "double", "{y}"],
        ];
        let caption = job.edge_caption().map(|caption| ["edge_label", "label", "string", caption]);
        let (nodes, edges) = (
            Keys::new(job, Table::Nodes, look),
            Keys::new(job, Table::Edges, Vec::from_iter(caption)),
        );
        let mut markup = Markup::document("graphml", &[("xmlns", NAMESPACE)], &job.provenance());
        nodes.declare(&mut markup);
        edges.declare(&mut markup);
        let direction = if job.network().is_directed() { "directed" } else { "undirected" };
        out.write_all(
            markup.open("graph", &[("edgedefault", direction)]).line().take().as_bytes(),
        )?;

        nodes.element(&mut markup, &[("id", "{id}")]);
        job.write_nodes(&markup.take_template(), out)?;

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
            .fields(table, &[("kind", "interaction")], &taken)
            .into_iter()
            .filter(|field| !field.is_key());
        let identify = |(index, field): (usize, Field<'a>)| {
            (
                if field.is_attribute() { format!("{owner}{index}") } else { field.name.clone() },
                field,
            )
        };
        Self { owner, fields: fields.enumerate().map(identify).collect(), styles }
    }

    fn declare(&self, markup: &mut Markup) {
        let fields = self
            .fields
            .iter()
            .map(|(id, field)| [id, &field.name, type_name(field.value_type), ""]);
        for [id, name, kind, _] in fields.chain(self.styles.iter().copied()) {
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
        markup.close(self.owner);
    }
}
