use std::io::{self, ErrorKind, Write};

use fiberlift_io::{Error, Exporter, Job, Result};
use graphviz_rust::cmd::{CommandArg, Format, Layout};

use crate::Dot;

/// Graphviz holds the whole drawing in memory.
const MOST_DRAWN: u64 = 500_000;

/// Edges stay straight: with `splines`, Graphviz 2.43 crashes on some small networks.
const FLAGS: [&str; 7] = [
    "-n2",
    "-Goutputorder=edgesfirst",
    // Viewers refuse pages of over 200 inches.
    "-Gsize=190,190",
    "-Gscale=1.6",
    "-Nshape=circle",
    "-Nmargin=0",
    "-Efontsize=8",
];

pub(crate) struct Pdf;

impl Exporter for Pdf {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        if job.network().node_count() + job.network().edge_count() > MOST_DRAWN {
            let cause = format!("Graphviz is given at most {MOST_DRAWN} nodes and edges");
            return Err(refusal(&cause));
        }
        let mut dot = Vec::new();
        Dot.write(job, &mut dot)?;
        let flags = FLAGS.map(|flag| CommandArg::Custom(flag.into()));
        let arguments = [Layout::Neato.into(), Format::Pdf.into()].into_iter().chain(flags);
        let dot = String::from_utf8_lossy(&dot).into_owned();
        let pdf = graphviz_rust::exec_dot(dot, arguments.collect()).map_err(failure)?;
        Ok(out.write_all(&pdf)?)
    }
}

fn failure(error: io::Error) -> Error {
    match error.to_string().trim() {
        _ if error.kind() == ErrorKind::NotFound => refusal(
            "PDF needs Graphviz, whose `dot` is not on the PATH (apt install graphviz, \
             brew install graphviz, or https://graphviz.org/download/)",
        ),
        "" => refusal("Graphviz crashed without a message"),
        message => refusal(&format!("Graphviz failed: {message}")),
    }
}

fn refusal(cause: &str) -> Error {
    Error::Refused(format!("{cause}; .svg and .png need no Graphviz and take any size"))
}
