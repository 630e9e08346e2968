//! The picture as one web page: its data as JSON, and a script that draws it.

mod data;

use std::io::Write;

use fiberlift_io::{Exporter, Job, Result};

const PAGE: &str = include_str!("page.html");
/// One module, in which each file uses those before it.
const SCRIPT: &str = concat!(
    include_str!("network.js"),
    include_str!("words.js"),
    include_str!("camera.js"),
    include_str!("drawing.js"),
    include_str!("search.js"),
    include_str!("panel.js"),
    include_str!("controls.js"),
);

pub(crate) struct Html;

impl Exporter for Html {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        // Without this, a name could close the element that holds it.
        let data = data::of(job).to_string().replace('<', "\\u003c");
        let page = PAGE
            .replace("{provenance}", &job.provenance())
            .replace("/* style */", include_str!("style.css"))
            .replace("/* script */", SCRIPT)
            .replace("{data}", &data);
        Ok(out.write_all(page.as_bytes())?)
    }
}
