use std::io::Write;

use fiberlift_core::{Column, ValueType};
use fiberlift_io::{Exporter, Field, Job, Result, Table, Template};
use fiberlift_xml::Markup;

use crate::Xgmml;

const ROOT: [(&str, &str); 3] = [
    ("xmlns", "http://www.cs.rpi.edu/XGMML"),
    ("xmlns:cy", "http://www.cytoscape.org"),
    ("label", "fiberlift"),
];

/// In points, of which neighbours are 60 apart.
const USUAL_DIAMETER: &str = "35";
const SINGLE_DIAMETER: &str = "20";
const FIBER_DIAMETER: &str = "44";
/// Cytoscape has these columns as text, and its import fails on another type.
const TEXT_COLUMNS: [&str; 3] = ["name", "shared name", "shared interaction"];
/// It has this one as true or false.
const SELECTED: &str = "selected";

impl Exporter for Xgmml {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let network = job.network();
        let directed = if network.is_directed() { "1" } else { "0" };
        let root = [&ROOT[..], &[("directed", directed)]].concat();
        let mut markup = Markup::document("graph", &root, &job.provenance_with_remark());
        out.write_all(markup.take().as_bytes())?;

        markup.open("node", &[("id", "{id}"), ("label", "{label}")]);
        columns(&mut markup, job, Table::Nodes);
        let diameter = if job.emphasizes_fibers() { "{emphasis}" } else { USUAL_DIAMETER };
        let shape = [("type", "ELLIPSE"), ("w", diameter), ("h", diameter)];
        let look = [("fill", "{color}"), ("x", "{x}"), ("y", "{-y}")];
        markup.empty("graphics", &[shape, look].concat()).close("node");
        job.write_nodes(&markup.take_template().emphasizing(SINGLE_DIAMETER, FIBER_DIAMETER), out)?;

        // Cytoscape keeps one edge for each id when it adds a network to a collection.
        let mut edge = vec![
            ("id", "e{edge}"),
            ("source", "{source}"),
            ("target", "{target}"),
            ("cy:directed", directed),
        ];
        edge.extend(job.edge_caption().map(|caption| ("label", caption)));
        markup.open("edge", &edge);
        columns(&mut markup, job, Table::Edges);
        if network.is_directed() {
            markup.empty("graphics", &[("targetArrow", "DELTA")]);
        }
        job.write_edges(&markup.close("edge").take_template(), out)?;
        Ok(out.write_all(markup.close("graph").line().take().as_bytes())?)
    }
}

fn columns(markup: &mut Markup, job: &Job, table: Table) {
    let network = job.network();
    let own =
        if table == Table::Nodes { network.node_attributes() } else { network.edge_attributes() };
    let clashes = |column: &Column| {
        column.name().eq_ignore_ascii_case(SELECTED) && column.value_type() != ValueType::Boolean
    };
    let mut taken = Vec::from_iter(job.edge_caption().map(|_| "label"));
    taken.extend(own.iter().any(clashes).then_some(SELECTED));
    let fields = job.viewer_fields(table, &[("kind", "interaction")], &taken);
    for field in fields
        .iter()
        .filter(|field| field.is_attribute() || !field.is_key() && field.name != "label")
    {
        let name = Template::plain(&field.name);
        markup.value(field, |markup, slot| {
            markup.empty("att", &[("name", &name), ("type", type_name(field)), ("value", slot)])
        });
    }
}

/// Cytoscape's integers have 32 bits, and its reals keep 15 digits.
fn type_name(field: &Field) -> &'static str {
    match (field.value_type, field.column()) {
        _ if TEXT_COLUMNS.iter().any(|name| field.name.eq_ignore_ascii_case(name)) => "string",
        (ValueType::Integer, Some(column))
            if column.values().all(|value| value.parse::<i32>().is_ok()) =>
        {
            "integer"
        }
        (ValueType::Integer, Some(column)) if column.values().all(|value| value.len() <= 15) => {
            "real"
        }
        (ValueType::Integer, None)
            if !field.is_attribute() && ["count", "fiber_size"].contains(&&*field.name) =>
        {
            "integer"
        }
        (ValueType::Integer, _) if !field.is_attribute() => "real",
        (ValueType::Real, _) => "real",
        (ValueType::Boolean, _) => "boolean",
        _ => "string",
    }
}
