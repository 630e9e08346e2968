//! The release binary and its peers, run in turn, as Markdown tables.

mod coloring;
mod dynamics;
mod expanding;
mod growth;
mod inputs;
mod measure;
mod rewiring;
mod rows;
mod shapes;
mod small;
mod structure;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;
use fiberlift_core::{Edges, Expansion, Network, scale_sizes};
use fiberlift_io::{Input, Reading};

use crate::tools::{build, python_with_package, root};

/// Measure speed and memory against the peers
#[derive(clap::Args)]
pub struct Bench {
    /// Runs of each job; the median is reported
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,

    /// A memory-backed folder with 4 GB free
    #[arg(long, default_value = "/dev/shm")]
    folder: PathBuf,

    /// Also write a billion edges as Parquet, which needs 7 GB
    #[arg(long)]
    billion: bool,

    /// A Python script that finds the clusters of `ten 0.2 1` and prints its `seconds_found`
    #[arg(long)]
    prototype: Option<PathBuf>,

    /// The binary of an earlier release, to compare rewiring with
    #[arg(long)]
    baseline: Option<PathBuf>,

    /// Print only these tables
    #[arg(long, value_delimiter = ',')]
    only: Vec<Section>,
}

#[derive(Clone, ValueEnum)]
enum Section {
    Expand,
    Quotient,
    MinimumBase,
    Formats,
    Small,
    Rewire,
    Dynamics,
    Structure,
    Memory,
    Growth,
    Shapes,
}

/// What the jobs share.
struct Rig {
    fiberlift: PathBuf,
    xtask: PathBuf,
    python: PathBuf,
    runs: u16,
    inputs: PathBuf,
    /// Emptied before every run.
    outputs: PathBuf,
}

fn ten_clusters() -> PathBuf {
    root().join("docs/examples/ten-clusters.toml")
}

impl Bench {
    pub fn run(&self) -> Result<()> {
        let scratch = tempfile::tempdir_in(&self.folder)?;
        let rig = Rig {
            fiberlift: build("fiberlift")?,
            xtask: build("xtask")?,
            python: python_with_package("bench")?,
            runs: self.runs,
            inputs: scratch.path().into(),
            outputs: scratch.path().join("out"),
        };
        println!(
            "Cores: {}. Medians of {} runs.",
            std::thread::available_parallelism()?,
            self.runs
        );
        let baseline = self.baseline.as_deref().map(Path::canonicalize).transpose()?;
        let sections = if self.only.is_empty() { Section::value_variants() } else { &self.only };
        for section in sections {
            match section {
                Section::Expand => expanding::speed(&rig)?,
                Section::Quotient => coloring::exact(&rig)
                    .and_then(|()| coloring::inexact(&rig, self.prototype.as_deref()))?,
                Section::Formats => coloring::against_reading(&rig)?,
                Section::MinimumBase => coloring::against_minimum_base(&rig)?,
                Section::Small => small::run(&rig)?,
                Section::Rewire => rewiring::run(&rig, baseline.as_deref())?,
                Section::Dynamics => dynamics::run(&rig)?,
                Section::Structure => structure::run(&rig)?,
                Section::Memory if self.billion => {
                    expanding::memory(&rig).and_then(|()| expanding::billion(&rig))?
                }
                Section::Memory => expanding::memory(&rig)?,
                Section::Growth => growth::run(&rig)?,
                Section::Shapes => shapes::run(&rig)?,
            }
            rig.remove_inputs()?;
        }
        Ok(())
    }
}

impl Rig {
    /// A command with these space-separated arguments, to be run in the folder of outputs.
    fn command(&self, program: &Path, first: &[&Path], arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.outputs).args(first).args(arguments.split_whitespace());
        command
    }

    fn expand(&self, quotient: &Path, arguments: &str) -> Command {
        self.command(
            &self.fiberlift,
            &[Path::new("expand"), quotient],
            &format!("--quiet --seed 1 {arguments}"),
        )
    }

    fn peer(&self, arguments: &str) -> Command {
        self.script("peers.py", arguments)
    }

    fn script(&self, name: &str, arguments: &str) -> Command {
        let mut command =
            self.command(&self.python, &[&root().join("xtask/bench").join(name)], arguments);
        command.env("PYTHONDONTWRITEBYTECODE", "1");
        command
    }
}

/// Prints the number of edges sampled, as the peers do.
pub fn sample(scale: u64) -> Result<()> {
    const NODES_AT_ONCE: u64 = 1024;
    let loaded =
        fiberlift::registry().read_quotient(Input::Path(&ten_clusters()), &Reading::default())?;
    let expansion = Expansion::new(
        &loaded.quotient,
        &scale_sizes(&loaded.sizes.unwrap_or_default(), scale)?,
        1,
    )?;
    let (mut edges, mut count) = (Edges::default(), 0);
    for first in (0..expansion.node_count()).step_by(NODES_AT_ONCE as usize) {
        expansion.edges(first..first + NODES_AT_ONCE, &mut edges);
        count += std::hint::black_box(edges.sources()).len();
    }
    println!("{}", serde_json::json!({"edges": count}));
    Ok(())
}
