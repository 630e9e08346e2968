//! The command line, and the groups of arguments that several commands share.

mod mode;
mod outputs;
mod reading;
mod sizes;

use std::num::NonZero;

use clap::{CommandFactory, Parser};
use fiberlift_io::{Format, Registry, parse_count};

pub(crate) use self::mode::ModeArgs;
pub(crate) use self::outputs::OutputArgs;
pub(crate) use self::reading::{QuotientArgs, ReadingArgs};
pub(crate) use self::sizes::{SizeArgs, Sizes};
use crate::commands::Command;

/// Generate networks with prescribed symmetries, and find the symmetries of any network.
///
/// A quotient says how many edges each node of one cluster receives from each other cluster.
/// In every matrix, a row is a receiver and a column a sender.
#[derive(Parser)]
#[command(
    name = "fiberlift",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  fiberlift expand --matrix \"0 3 2; 2 0 1; 0 1 0\" --sizes 10 -o net.graphml -o net.svg
  fiberlift quotient net.graphml -o quotient.toml

Exit codes: 0 done or yes, 1 no, 2 bad usage, bad input or an I/O failure."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// Print no summary and no progress bar
    #[arg(short, long, global = true, help_heading = "General")]
    pub(crate) quiet: bool,

    /// The number of threads, which never changes the result [default: all cores, up to 16]
    #[arg(long, global = true, value_name = "T", help_heading = "General")]
    threads: Option<NonZero<usize>>,
}

impl Cli {
    pub(crate) fn threads(&self) -> usize {
        // One file is written in order, and more threads than this only wait for it.
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get).min(16);
        self.threads.map_or_else(cores, NonZero::get).min(256)
    }
}

/// The definition of the command line, with the registry's formats in its help.
pub fn command(registry: &Registry) -> clap::Command {
    let names = |is_able: fn(&&Format) -> bool| {
        registry
            .formats()
            .iter()
            .filter(is_able)
            .map(|format| format.name)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (written, read) =
        (names(|format| format.exporter.is_some()), names(|format| format.importer.is_some()));
    Cli::command().mut_subcommands(|command| {
        command.mut_args(|argument| {
            let names = match argument.get_id().as_str() {
                "format" => &written,
                "input_format" => &read,
                _ => return argument,
            };
            let help = format!("{}: {names}", argument.get_help().cloned().unwrap_or_default());
            argument.help(help)
        })
    })
}

/// A count of at least 1, which may be spelled `1e6` or `1_000`.
pub(crate) fn positive(text: &str) -> Result<u64, String> {
    match parse_count(text) {
        // Elsewhere this is a decimal comma, but here it may as well mark thousands.
        _ if text.contains(',') => Err("write the number without a comma".into()),
        Ok(0) => Err("it must be at least 1".into()),
        other => other.map_err(|error| error.to_string()),
    }
}
