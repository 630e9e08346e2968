//! The command line with formats from outside its crate: a real one, and two that misbehave.

use std::io::{self, Write};
use std::process::ExitCode;

use fiberlift_io::{Exporter, Feature, Format, Job, Result, Setting, Template};

/// Cytoscape's simple interaction format.
struct Sif;

impl Exporter for Sif {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let verb: String = job.option("verb")?;
        job.write_edges(
            &Template::new(format!("{{source}} {verb} {{target}}\n"), |text| text.into()),
            out,
        )
    }
}

/// Writes a little and then does something else.
struct Faulty(fn() -> io::Result<()>);

impl Exporter for Faulty {
    fn write(&self, _: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        out.write_all(&[b'x'; 100_000])?;
        Ok(self.0()?)
    }
}

/// Says that it is in the middle of a file, and stays there until its input closes.
fn stall() -> io::Result<()> {
    println!("stalled");
    io::copy(&mut io::stdin(), &mut io::sink()).map(drop)
}

fn main() -> ExitCode {
    let mut registry = fiberlift::registry();
    let verb = Setting::choice("verb", &["feeds", "drives"], "the word between the nodes");
    registry.register(
        Format::new("sif", &["sif"], "Simple interactions")
            .setting(verb)
            .dropping(Feature::Clusters)
            .writes(Sif),
    );
    registry.register(
        Format::new("full", &["full"], "Fails")
            .writes(Faulty(|| Err(io::ErrorKind::StorageFull.into()))),
    );
    registry.register(Format::new("stall", &["stall"], "Waits").writes(Faulty(stall)));
    fiberlift::run(&registry, std::env::args_os())
}
