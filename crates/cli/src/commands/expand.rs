use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fiberlift_core::{
    AllExpansions, Error, Expansion, Network, OrbitExpansion, Quotient, connected_expansion,
    undirected_expansion,
};
use fiberlift_io::{Output, Part, Table, Writing};
use rand::TryRng;

use super::Context;
use crate::args::{ModeArgs, OutputArgs, QuotientArgs, ReadingArgs, SizeArgs, Sizes, positive};
use crate::failure::{Failure, Outcome};
use crate::wording::{counted, groups, listed};
use crate::writer::Writer;

/// All files of a run wait to be put in place together, which bounds their number.
const MOST_SAMPLES: u64 = 1_000_000;

/// Generate a random network with exactly the clusters of a quotient
#[derive(Args)]
#[command(
    override_usage = "fiberlift expand [OPTIONS] <QUOTIENT | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift expand --matrix \"0 3 2; 2 0 1; 0 1 0\" --sizes 10,10,10 -o out/
  fiberlift expand quotient.toml --seed 7 -o net.gexf -o net.svg
  fiberlift expand quotient.toml --nodes 1e7 --format parquet -o lake/
  fiberlift expand quotient.toml --samples 100 -o 'runs/{seed}.graphml'"
)]
pub(crate) struct Expand {
    #[command(flatten)]
    quotient: QuotientArgs,

    /// The same seed gives the same network [default: a fresh one, which is reported]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// Refuse a quotient whose clusters are not the minimum balanced colouring
    #[arg(long)]
    strict: bool,

    /// Write K networks, for the seeds S to S+K-1, to paths that hold {seed}
    #[arg(long, value_name = "K", value_parser = positive)]
    samples: Option<u64>,

    /// Write every directed expansion once, to paths that hold {index}
    #[arg(long, conflicts_with_all = ["samples", "seed", "part", "undirected", "connected"])]
    all: bool,

    #[command(flatten)]
    sizes: SizeArgs,

    #[command(flatten)]
    mode: ModeArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Write only part I of N of the tables, counted from 1
    #[arg(long, value_name = "I/N", requires = "seed")]
    part: Option<Part>,

    /// Write only this table [default: both, or the edges on standard output]
    #[arg(long, value_enum)]
    table: Option<TableName>,

    #[command(flatten)]
    reading: ReadingArgs,
}

#[derive(ValueEnum, Clone, Copy)]
enum TableName {
    Nodes,
    Edges,
}

impl Expand {
    pub(crate) fn run(&self, context: &Context) -> Outcome {
        self.require_supported()?;
        let mut writing = self.output.writing(context, self.outputs(context, 0)?.iter())?;
        writing.part = self.part;
        writing.table = self.table.map(|table| {
            if matches!(table, TableName::Nodes) { Table::Nodes } else { Table::Edges }
        });
        writing.recipe =
            format!("orbits {}, connected {:?}", self.mode.has_orbits(), self.mode.connectivity());

        let loaded = self.quotient.load(context, &self.reading)?;
        let sizes = self.sizes.resolve(&loaded, self.mode.mode())?;
        self.examine(context, &loaded.quotient, &sizes)?;
        let (quotient, sizes) = (&loaded.quotient, &sizes.sizes);
        let (writer, drawn) = if self.all {
            self.write_all(context, quotient, sizes, &loaded.files, &writing)?
        } else {
            self.write_samples(context, quotient, sizes, &loaded.files, writing)?
        };
        let paths = writer.commit()?;

        let (nodes, edges) = quotient.totals(sizes, self.mode.mode())?;
        let counts = [(nodes, "node"), (edges, "edge"), (sizes.len() as u64, "cluster")]
            .map(|(count, noun)| counted(count, noun));
        let part = self.part.map(|part| format!("; part {} of {}", part.index(), part.count()));
        context.console.summary(&format!(
            "{}; {drawn}{}",
            counts.join(", "),
            part.unwrap_or_default()
        ));
        context.console.wrote(&paths);
        if context.console.is_quiet && self.seed.is_none() && !self.all {
            context.console.tell(&drawn);
        }
        Ok(())
    }

    fn require_supported(&self) -> Outcome {
        self.mode.require_supported()?;
        let is_held =
            self.mode.connectivity().is_some() || self.mode.undirected && !self.mode.has_orbits();
        let lacks_pattern = self
            .output
            .or_standard()
            .iter()
            .any(|path| !path.to_string_lossy().contains(self.pattern()));
        let refusal = if self.part.is_some() && is_held {
            "--part needs a network that streams, but connected and undirected ones are built whole (except with --symmetry orbits)".into()
        } else if self.all && self.mode.has_orbits() {
            "--all lists directed expansions, and does not combine with --symmetry orbits".into()
        } else if lacks_pattern && (self.all || self.samples > Some(1)) {
            format!(
                "each network needs a file of its own, so every -o must hold {0}, as in -o 'runs/{0}.csv'",
                self.pattern()
            )
        } else if self.samples > Some(MOST_SAMPLES) {
            format!("too many samples: the limit is {MOST_SAMPLES} a run")
        } else {
            return Ok(());
        };
        Err(Failure::usage(refusal))
    }

    fn pattern(&self) -> &'static str {
        if self.all { "{index}" } else { "{seed}" }
    }

    fn outputs<'a>(&self, context: &Context<'a>, number: u64) -> Outcome<Vec<Output<'a>>> {
        let fill = |path: PathBuf| {
            path.to_str()
                .map(|text| text.replace(self.pattern(), &number.to_string()).into())
                .unwrap_or(path)
        };
        let paths: Vec<PathBuf> = self.output.or_standard().into_iter().map(fill).collect();
        self.output.resolve(context, &paths, "csv", paths.len() == 1)
    }

    /// Refuses sizes that do not work, and warns of clusters that merge.
    fn examine(&self, context: &Context, quotient: &Quotient, sizes: &Sizes) -> Outcome {
        let (violations, advice) = sizes.violations(quotient, self.mode.mode())?;
        if !violations.is_empty() {
            return Err(Failure::infeasible(&violations, &advice));
        }
        if let Some(proved) = sizes.proved_least {
            let claim = if proved { "proved least" } else { "they work, but are not proved least" };
            context.console.summary(&format!("sizes {} ({claim})", listed(&sizes.sizes)));
        }
        let merged = quotient.merged_clusters();
        if !merged.is_empty() {
            let finding = format!(
                "the clusters are not the minimum balanced colouring; these receive alike and merge: {}",
                groups(quotient, &merged)
            );
            if self.strict {
                return Err(Failure::Impossible(finding));
            }
            context.console.warn(&finding);
        }
        Ok(())
    }

    fn write_samples(
        &self,
        context: &Context,
        quotient: &Quotient,
        sizes: &[u64],
        inputs: &[PathBuf],
        mut writing: Writing,
    ) -> Outcome<(Writer, String)> {
        // 32 bits are short enough to type again.
        let fresh = || {
            rand::rngs::SysRng.try_next_u32().map(u64::from).map_err(|error| {
                Failure::usage(format!("no fresh seed is to be had ({error}); pass --seed"))
            })
        };
        let (first, count) = (self.seed.map_or_else(fresh, Ok)?, self.samples.unwrap_or(1));
        let last = first
            .checked_add(count - 1)
            .ok_or_else(|| Failure::usage(format!("seeds end at {}", u64::MAX)))?;
        let mut writer = Writer::new(context.console, inputs, count);
        for seed in first..=last {
            writing.seed = Some(seed);
            writer.write(
                &*self.draw(quotient, sizes, seed)?,
                &self.outputs(context, seed)?,
                &writing,
            )?;
        }
        Ok((
            writer,
            if count == 1 { format!("seed {first}") } else { format!("seeds {first} to {last}") },
        ))
    }

    fn draw<'a>(
        &self,
        quotient: &'a Quotient,
        sizes: &[u64],
        seed: u64,
    ) -> Result<Box<dyn Network + 'a>, Error> {
        Ok(match (self.mode.connectivity(), self.mode.has_orbits(), self.mode.undirected) {
            (Some(connectivity), _, undirected) => {
                Box::new(connected_expansion(quotient, sizes, seed, connectivity, !undirected)?)
            }
            (None, true, true) => Box::new(OrbitExpansion::undirected(quotient, sizes, seed)?),
            (None, true, false) => Box::new(OrbitExpansion::directed(quotient, sizes, seed)?),
            (None, false, true) => Box::new(undirected_expansion(quotient, sizes, seed)?),
            (None, false, false) => Box::new(Expansion::new(quotient, sizes, seed)?),
        })
    }

    fn write_all(
        &self,
        context: &Context,
        quotient: &Quotient,
        sizes: &[u64],
        inputs: &[PathBuf],
        writing: &Writing,
    ) -> Outcome<(Writer, String)> {
        let all = AllExpansions::new(quotient, sizes)
            .map_err(|error| fiberlift_io::Error::from(error).at("--all"))?;
        let mut writer = Writer::new(context.console, inputs, all.count());
        for (expansion, index) in all.iter().zip(1..) {
            writer.write(&expansion, &self.outputs(context, index)?, writing)?;
        }
        Ok((writer, format!("all of {}", counted(all.count(), "expansion"))))
    }
}
