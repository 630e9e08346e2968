use std::io::{ErrorKind, Write};

use fiberlift_io::{Error, Exporter, Job, Result};
use graphviz_rust::cmd::{CommandArg, Format, Layout};

use crate::Dot;

/// Graphviz holds the whole drawing in memory, and needs minutes beyond this.
const MOST_DRAWN: u64 = 500_000;
/// Routing edges round nodes is slow beyond this.
const MOST_ROUTED: u64 = 400;

pub(crate) struct Pdf;

impl Exporter for Pdf {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let size = job.network().node_count() + job.network().edge_count();
        if size > MOST_DRAWN {
            let cause = format!(
                "Graphviz is given at most {MOST_DRAWN} nodes and edges; .svg and .png take any size"
            );
            return Err(Error::Refused(cause));
        }
        let mut dot = Vec::new();
        Dot.write(job, &mut dot)?;
        let splines = if size <= MOST_ROUTED { "-Gsplines=true" } else { "-Gsplines=false" };
        // Viewers refuse pages of over 200 inches.
        let custom = [
            "-n2",
            "-Goutputorder=edgesfirst",
            "-Gsize=190,190",
            "-Gscale=1.6",
            "-Nshape=circle",
            "-Nmargin=0",
            "-Efontsize=8",
            splines,
        ]
        .map(|flag| CommandArg::Custom(flag.into()));
        let arguments =
            [Layout::Neato.into(), Format::Pdf.into()].into_iter().chain(custom).collect();
        let pdf = graphviz_rust::exec_dot(String::from_utf8_lossy(&dot).into_owned(), arguments).map_err(|error| {
            Error::Refused(if error.kind() == ErrorKind::NotFound {
                "PDF needs Graphviz, whose `dot` is not on the PATH. Install it (apt install graphviz, brew install graphviz, or https://graphviz.org/download/), or write .svg, which needs nothing".into()
            } else {
                format!("Graphviz failed: {}", error.to_string().trim())
            })
        })?;
        Ok(out.write_all(&pdf)?)
    }
}
