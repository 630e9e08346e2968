//! XGMML for fiberlift: the format that opens coloured and positioned in Cytoscape.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_xgmml::xgmml());
//! assert!(registry.find("xgmml")?.exporter.is_some());
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

use std::io::Write;

use fiberlift_io::{Exporter, Format, Job, Result};
use fiberlift_xml::Markup;

const ROOT: [(&str, &str); 3] = [
    ("xmlns", "http://www.cs.rpi.edu/XGMML"),
    ("xmlns:cy", "http://www.cytoscape.org"),
    ("label", "fiberlift"),
];

struct Xgmml;

/// The XGMML format, which is written but not read.
pub fn xgmml() -> Format {
    Format::new("xgmml", &["xgmml"], "Opens styled in Cytoscape").writes(Xgmml)
}

impl Exporter for Xgmml {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let network = job.network();
        let directed = if network.is_directed() { "1" } else { "0" };
        let root = [&ROOT[..], &[("directed", directed)]].concat();
        let mut markup = Markup::document("graph", &root, &job.provenance());
        out.write_all(markup.take().as_bytes())?;

        markup.open("node", &[("id", "{id}"), ("label", "{label}")]);
        column(&mut markup, "cluster", "string", "{cluster}");
        if network.is_quotient() {
            // Cytoscape's integers have 32 bits.
            column(&mut markup, "cluster_size", "real", "{size}");
        }
        let shape = [("type", "ELLIPSE"), ("w", "35"), ("h", "35")];
        let look = [("fill", "{color}"), ("x", "{x}"), ("y", "{-y}")];
        markup.empty("graphics", &[shape, look].concat()).close("node");
        job.write_nodes(&markup.take_template(), out)?;

        let mut edge =
            vec![("source", "{source}"), ("target", "{target}"), ("cy:directed", directed)];
        edge.extend(job.edge_caption().map(|caption| ("label", caption)));
        markup.open("edge", &edge);
        if job.is_typed() {
            column(&mut markup, "interaction", "string", "{kind}");
        }
        if network.is_quotient() {
            column(&mut markup, "count", "integer", "{count}");
        }
        if network.is_directed() {
            markup.empty("graphics", &[("targetArrow", "DELTA")]);
        }
        job.write_edges(&markup.close("edge").take_template(), out)?;
        Ok(out.write_all(markup.close("graph").line().take().as_bytes())?)
    }
}

fn column(markup: &mut Markup, name: &str, kind: &str, value: &str) {
    markup.empty("att", &[("name", name), ("type", kind), ("value", value)]);
}
