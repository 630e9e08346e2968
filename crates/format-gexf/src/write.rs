use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Exporter, Job, Result};
use fiberlift_xml::Markup;

use crate::Gexf;

/// An attribute's name and its type, with the template text for its value.
type Attribute = (&'static str, &'static str, &'static str);

impl Exporter for Gexf {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let version: String = job.option("version")?;
        let (mut of_nodes, mut of_edges) = (vec![("cluster", "string", "{cluster}")], Vec::new());
        let mut edge = vec![("id", "{edge}"), ("source", "{source}"), ("target", "{target}")];
        edge.extend(job.edge_caption().map(|caption| ("label", caption)));
        if job.is_typed() {
            // `kind` keeps parallel edges apart in Gephi, but networkx drops it and 1.2 lacks it.
            edge.extend(Some(("kind", "{kind}")).filter(|_| version != "1.2"));
            of_edges.push(("interaction", "string", "{kind}"));
        }
        if job.network().is_quotient() {
            edge.push(("weight", "{count}"));
            of_nodes.push(("cluster_size", "long", "{size}"));
            of_edges.push(("count", "long", "{count}"));
        }

        let mut markup = head(job, &version, [("node", &of_nodes), ("edge", &of_edges)]);
        out.write_all(markup.open("nodes", &[]).line().take().as_bytes())?;
        values(markup.open("node", &[("id", "{id}"), ("label", "{label}")]), &of_nodes);
        markup.empty("viz:color", &[("r", "{color}")]);
        markup.empty("viz:position", &[("x", "{x}"), ("y", "{y}"), ("z", "0")]).close("node");
        job.write_nodes(&markup.take_template().spelling_colors(channels), out)?;

        out.write_all(markup.close("nodes").line().open("edges", &[]).line().take().as_bytes())?;
        if of_edges.is_empty() {
            markup.empty("edge", &edge);
        } else {
            values(markup.open("edge", &edge), &of_edges).close("edge");
        }
        job.write_edges(&markup.take_template(), out)?;
        markup.close("edges").line().close("graph").line().close("gexf").line();
        Ok(out.write_all(markup.take().as_bytes())?)
    }
}

fn head(job: &Job, version: &str, classes: [(&str, &[Attribute]); 2]) -> Markup {
    let namespace =
        if version == "1.2" { "http://www.gexf.net/1.2draft" } else { "http://gexf.net/1.3" };
    let root =
        [("xmlns", namespace), ("xmlns:viz", &format!("{namespace}/viz")), ("version", version)];
    let mut markup = Markup::document("gexf", &root, &job.provenance());
    markup.open("meta", &[]).text_element("creator", &[], &job.provenance()).close("meta").line();
    let direction = if job.network().is_directed() { "directed" } else { "undirected" };
    markup.open("graph", &[("defaultedgetype", direction), ("mode", "static")]).line();
    for (class, attributes) in classes.into_iter().filter(|(_, attributes)| !attributes.is_empty())
    {
        markup.open("attributes", &[("class", class)]);
        for &(name, kind, _) in attributes {
            markup.empty("attribute", &[("id", name), ("title", name), ("type", kind)]);
        }
        markup.close("attributes").line();
    }
    markup
}

fn values<'a>(markup: &'a mut Markup, attributes: &[Attribute]) -> &'a mut Markup {
    markup.open("attvalues", &[]);
    for &(name, _, value) in attributes {
        markup.empty("attvalue", &[("for", name), ("value", value)]);
    }
    markup.close("attvalues")
}

/// The one slot in `r` fills all three channels, the only spelling that every reader takes.
fn channels(Color([red, green, blue]): Color) -> String {
    format!(r#"{red}" g="{green}" b="{blue}"#)
}
