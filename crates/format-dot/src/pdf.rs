use std::io::{self, ErrorKind, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};

use fiberlift_core::{Control, lock};
use fiberlift_io::{Error, Exporter, Job, Result};

use crate::Dot;

/// Graphviz holds the whole drawing in memory.
const MOST_DRAWN: u64 = 500_000;

/// Edges stay straight: with `splines`, Graphviz 2.43 crashes on some small networks.
const FLAGS: [&str; 9] = [
    "-Kneato",
    "-Tpdf",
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
        Ok(out.write_all(&draw(&dot, &job.writing().control)?)?)
    }
}

/// Runs Graphviz over pipes. graphviz-rust's own runner uses a temporary file, and cannot be stopped.
fn draw(dot: &[u8], control: &Control) -> Result<Vec<u8>> {
    let mut command = Command::new("dot");
    command.args(FLAGS).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // Watched first and started under the lock, Graphviz cannot slip past a cancellation.
    let running = Arc::new(Mutex::new(None::<Child>));
    let watched = running.clone();
    let _watch = control.on_cancel(move || {
        if let Some(child) = &mut *lock(&watched) {
            let _ = child.kill().and_then(|()| child.wait());
        }
    });
    let mut slot = lock(&running);
    control.check()?;
    let mut child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => refusal(
            "this engine needs Graphviz, whose `dot` is not on the PATH (apt install graphviz, \
             brew install graphviz, or https://graphviz.org/download/)",
        ),
        _ => refusal(&format!("Graphviz cannot be started: {error}")),
    })?;
    let (input, output, messages) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    *slot = Some(child);
    drop(slot);
    let (pdf, messages) = std::thread::scope(|scope| {
        // If Graphviz stops reading, its exit status says why.
        std::thread::Builder::new()
            .spawn_scoped(scope, || input.map(|mut input| input.write_all(dot)))?;
        let messages = std::thread::Builder::new().spawn_scoped(scope, || read_all(messages))?;
        io::Result::Ok((read_all(output)?, messages.join().unwrap_or(Ok(Vec::new()))?))
    })?;
    let mut slot = lock(&running);
    let status = slot.as_mut().map(Child::wait).transpose()?;
    control.check()?;
    match String::from_utf8_lossy(&messages).trim() {
        _ if status.is_some_and(|status| status.success()) => Ok(pdf),
        "" => Err(refusal("Graphviz crashed without a message")),
        message => Err(refusal(&format!("Graphviz failed: {message}"))),
    }
}

fn read_all(pipe: Option<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    pipe.map(|mut pipe| pipe.read_to_end(&mut bytes)).transpose()?;
    Ok(bytes)
}

fn refusal(cause: &str) -> Error {
    Error::Refused(format!("{cause}; fiberlift's own pictures need no Graphviz and take any size"))
}
