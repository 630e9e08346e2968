//! The `fiberlift` command line, for programs that add formats of their own to it.
//!
//! Its jobs are the functions of [`api`]; formats are defined with [`fiberlift_io`].
//!
//! ```
//! let registry = fiberlift::registry(); // `register` adds a format here
//! let code = fiberlift::run(&registry, ["fiberlift", "check", "--matrix", "0 1; 2 0"]);
//! assert_eq!(code, std::process::ExitCode::SUCCESS);
//! ```

mod args;
mod commands;
mod console;
mod definition;
mod exhaustion;
mod panics;
mod progress;
mod signals;
mod table;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;

use clap::FromArgMatches;
pub use fiberlift_api as api;
use fiberlift_api::{Context, Control, Error, Notice};
use fiberlift_io::Registry;

use crate::console::Console;
use crate::definition::Cli;
pub use crate::definition::command;

/// The formats that were compiled in.
pub fn registry() -> Registry {
    fiberlift_api::registry()
}

/// Runs a command line, whose first argument is the program's name, and returns the exit code.
///
/// This is the body of a `main`: it prints, and it takes over the panic hook and, for a command
/// that can write files, SIGINT, SIGTERM and SIGHUP. Under fiberlift's allocator, it also ends the
/// process with exit code 2 when memory runs out.
pub fn run(
    registry: &Registry,
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> ExitCode {
    let mut definition = command(registry);
    let parsed = definition
        .try_get_matches_from_mut(arguments)
        .and_then(|matches| Cli::from_arg_matches(&matches));
    match parsed {
        Ok(cli) => ExitCode::from(execute(cli, registry, definition)),
        Err(error) => {
            let _ = error.print();
            ExitCode::from(if error.use_stderr() { 2 } else { 0 })
        }
    }
}

fn execute(cli: Cli, registry: &Registry, definition: clap::Command) -> u8 {
    let arguments = definition.get_subcommands().flat_map(clap::Command::get_arguments);
    let flags = arguments.filter_map(|argument| argument.get_long().map(String::from)).collect();
    let console = Console { is_quiet: cli.quiet, flags, bar: Arc::new(progress::Bar::new()) };
    let listener = |notice: &Notice| console.tell(&notice.to_string());
    let mut context = Context::new(registry);
    context.listener = Some(&listener);
    context.is_strict = true;
    context.memory = cli.memory;
    context.threads = cli.threads.map_or(context.threads, |threads| threads.get().min(256));
    if !cli.quiet {
        let bar = console.bar.clone();
        context.control = Control::watched(move |progress| bar.show(progress));
    }
    fiberlift_allocator::on_failure(exhaustion::give_up);
    let watch = cli.command.can_write().then(|| signals::Watch::new(context.control.clone()));
    let outcome = panics::reported(|| cli.command.run(&context, &console, definition));
    drop(watch);
    match outcome {
        Ok(is_yes) => u8::from(!is_yes),
        Err(Error::Failed(error)) if error.is_broken_pipe() => 0,
        Err(error) => {
            console.tell(&format!("error: {error}"));
            if matches!(error, Error::Infeasible { .. } | Error::Impossible(_)) { 1 } else { 2 }
        }
    }
}
