mod check;
mod completions;
mod expand;
mod formats;
mod quotient;
mod tree;
mod verify;

use clap::Subcommand;
use fiberlift_io::Registry;

use crate::console::Console;
use crate::failure::Outcome;

/// What every command works with.
pub(crate) struct Context<'a> {
    pub(crate) registry: &'a Registry,
    pub(crate) console: Console,
    pub(crate) threads: usize,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    Expand(expand::Expand),
    Check(check::Check),
    Quotient(quotient::FindQuotient),
    Verify(verify::Verify),
    Tree(tree::Tree),
    Formats(formats::Formats),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(&self, context: &Context) -> Outcome {
        match self {
            Self::Expand(command) => command.run(context),
            Self::Check(command) => command.run(context),
            Self::Quotient(command) => command.run(context),
            Self::Verify(command) => command.run(context),
            Self::Tree(command) => command.run(context),
            Self::Formats(command) => command.run(context),
            Self::Completions(command) => command.run(context),
        }
    }
}
