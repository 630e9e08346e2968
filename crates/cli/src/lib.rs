//! The `fiberlift` command line, for programs that add formats of their own to it.
//!
//! The model and the algorithms are in [`fiberlift_core`]; formats are defined with
//! [`fiberlift_io`].
//!
//! ```
//! let registry = fiberlift::registry(); // `register` adds a format here
//! let code = fiberlift::run(&registry, ["fiberlift", "check", "--matrix", "0 1; 2 0"]);
//! assert_eq!(code, std::process::ExitCode::SUCCESS);
//! ```

mod args;
mod commands;
mod console;
mod failure;
mod panics;
mod signals;
mod wording;
mod writer;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::FromArgMatches;
use fiberlift_io::Registry;

use crate::args::Cli;
pub use crate::args::command;
use crate::console::Console;

/// The formats that were compiled in. This is the only list of them.
pub fn registry() -> Registry {
    let formats = [
        #[cfg(feature = "csv")]
        fiberlift_format_csv::csv(),
        #[cfg(feature = "csv")]
        fiberlift_format_csv::tsv(),
        #[cfg(feature = "graphml")]
        fiberlift_format_graphml::graphml(),
        #[cfg(feature = "gexf")]
        fiberlift_format_gexf::gexf(),
        #[cfg(feature = "xgmml")]
        fiberlift_format_xgmml::xgmml(),
        #[cfg(feature = "dot")]
        fiberlift_format_dot::dot(),
        #[cfg(feature = "mtx")]
        fiberlift_format_mtx::mtx(),
        #[cfg(feature = "parquet")]
        fiberlift_format_parquet::parquet(),
        #[cfg(feature = "parquet")]
        fiberlift_format_parquet::arrow(),
        #[cfg(feature = "picture")]
        fiberlift_format_picture::svg(),
        #[cfg(feature = "picture")]
        fiberlift_format_picture::png(),
        #[cfg(feature = "dot")]
        fiberlift_format_dot::pdf(),
        fiberlift_spec::toml(),
        fiberlift_spec::json(),
        fiberlift_spec::matrix(),
    ];
    let mut registry = Registry::default();
    formats.into_iter().for_each(|format| registry.register(format));
    registry
}

/// Runs a command line, whose first argument is the program's name, and returns the exit code.
///
/// This is the body of a `main`: it prints, and it takes over the panic hook and, once it writes
/// files, SIGINT and SIGTERM.
pub fn run(
    registry: &Registry,
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> ExitCode {
    let parsed = command(registry)
        .try_get_matches_from(arguments)
        .and_then(|matches| Cli::from_arg_matches(&matches));
    match parsed {
        Ok(cli) => {
            let console = Console { is_quiet: cli.quiet };
            let context = commands::Context { registry, console, threads: cli.threads() };
            let outcome = panics::reported(|| cli.command.run(&context));
            outcome.map_or_else(|failure| failure.report(console), |()| ExitCode::SUCCESS)
        }
        Err(error) => {
            let _ = error.print();
            ExitCode::from(if error.use_stderr() { 2 } else { 0 })
        }
    }
}
