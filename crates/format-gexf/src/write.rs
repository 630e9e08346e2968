use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Exporter, Field, Job, Result, Table, Template, quote};
use fiberlift_xml::{GEPHI_FIBER_SIZE, Markup, type_name};

use crate::Gexf;

impl Exporter for Gexf {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let version: String = job.option("version")?;
        let mut edge = vec![("id", "{edge}"), ("source", "{source}"), ("target", "{target}")];
        edge.extend(job.edge_caption().map(|caption| ("label", caption)));
        // `kind` keeps parallel edges apart in Gephi, but networkx drops it and 1.2 lacks it.
        edge.extend(Some(("kind", "{kind}")).filter(|_| job.is_typed() && version != "1.2"));
        let attributes = |table, taken: &[&str]| {
            let mut fields = job.viewer_fields(table, &[("kind", "interaction")], taken);
            fields.retain(|field| {
                field.is_attribute()
                    || !field.is_key() && !["label", "weight"].contains(&&*field.name)
            });
            fields
        };
        let on_tag: Vec<&str> = edge.iter().map(|(name, _)| *name).collect();
        let (of_nodes, of_edges) =
            (attributes(Table::Nodes, &[]), attributes(Table::Edges, &on_tag));
        let counted = job.network().is_quotient().then_some("{count}");
        edge.extend(
            job.is_weighted().then_some("{weight}").or(counted).map(|slot| ("weight", slot)),
        );

        let mut markup = head(job, &version, [("node", &of_nodes), ("edge", &of_edges)]);
        out.write_all(markup.open("nodes", &[]).line().take().as_bytes())?;
        values(markup.open("node", &[("id", "{id}"), ("label", "{label}")]), &of_nodes);
        markup.empty("viz:color", &[("r", "{color}")]);
        if job.emphasizes_fibers() {
            markup.slot("{emphasis}");
        }
        markup.empty("viz:position", &[("x", "{x}"), ("y", "{y}"), ("z", "0")]).close("node");
        let size = Markup::default().empty("viz:size", &[("value", GEPHI_FIBER_SIZE)]).take();
        let node = markup.take_template().spelling_colors(channels).emphasizing("", &size);
        job.write_nodes(&node, out)?;

        out.write_all(markup.close("nodes").line().open("edges", &[]).line().take().as_bytes())?;
        if let Some(weights) = own_weights(job, &of_edges) {
            values(markup.open_with_value("edge", &edge, "weight", weights), &of_edges)
                .close("edge");
        } else if of_edges.is_empty() {
            markup.empty("edge", &edge);
        } else {
            values(markup.open("edge", &edge), &of_edges).close("edge");
        }
        job.write_edges(&markup.take_template(), out)?;
        markup.close("edges").line().close("graph").line().close("gexf").line();
        Ok(out.write_all(markup.take().as_bytes())?)
    }
}

/// The user's column `weight`, if it holds numbers. Gephi skips a column of that name, and takes
/// weights only from an edge's tag.
fn own_weights<'a, 'b>(job: &Job, fields: &'a [Field<'b>]) -> Option<&'a Field<'b>> {
    let field = fields.iter().find(|field| field.name.eq_ignore_ascii_case("weight"))?;
    let (column, name) = (field.column()?, quote(&field.name));
    let numbers = || column.values().map(|value| value.parse::<f64>().unwrap_or(f64::NAN));
    if !numbers().all(f64::is_finite) {
        job.warn(format!(
            "Gephi will not show the edges' column {name}, since it keeps that name for numbers"
        ));
        return None;
    }
    if numbers().any(|weight| weight == 0.0) {
        job.warn(format!("Gephi will leave out the edges whose {name} is 0"));
    }
    Some(field)
}

fn head(job: &Job, version: &str, classes: [(&str, &[Field]); 2]) -> Markup {
    let namespace =
        if version == "1.2" { "http://www.gexf.net/1.2draft" } else { "http://gexf.net/1.3" };
    let root =
        [("xmlns", namespace), ("xmlns:viz", &format!("{namespace}/viz")), ("version", version)];
    let mut markup = Markup::document("gexf", &root, &job.provenance_with_remark());
    markup.open("meta", &[]).text_element("creator", &[], &job.provenance()).close("meta").line();
    let direction = if job.network().is_directed() { "directed" } else { "undirected" };
    markup.open("graph", &[("defaultedgetype", direction), ("mode", "static")]).line();
    for (class, attributes) in classes.into_iter().filter(|(_, attributes)| !attributes.is_empty())
    {
        markup.open("attributes", &[("class", class)]);
        for Field { name, value_type, .. } in attributes {
            markup.empty(
                "attribute",
                &[("id", name), ("title", name), ("type", type_name(*value_type))],
            );
        }
        markup.close("attributes").line();
    }
    markup
}

fn values<'a>(markup: &'a mut Markup, attributes: &[Field]) -> &'a mut Markup {
    markup.open("attvalues", &[]);
    for field in attributes {
        let name = Template::plain(&field.name);
        markup.value(field, |markup, slot| {
            markup.empty("attvalue", &[("for", &name), ("value", slot)])
        });
    }
    markup.close("attvalues")
}

/// The one slot in `r` fills all three channels, the only spelling that every reader takes.
fn channels(Color([red, green, blue]): Color) -> String {
    format!(r#"{red}" g="{green}" b="{blue}"#)
}
