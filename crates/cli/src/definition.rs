//! The command line as a whole.

use std::num::NonZero;

use clap::{CommandFactory, Parser};
use fiberlift_io::{Format, Registry};

use crate::args::bytes;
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
    pub(crate) threads: Option<NonZero<usize>>,

    /// Refuse work that is estimated to need more memory than this, as 8G [default: what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes, help_heading = "General")]
    pub(crate) memory: Option<u64>,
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
