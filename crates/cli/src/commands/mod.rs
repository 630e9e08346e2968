//! Each command turns its arguments into a request, and the report into words.

mod check;
mod compare;
mod completions;
mod expand;
mod fibers;
mod formats;
mod invent;
mod models;
mod patterns;
mod quotient;
mod repair;
mod rewire;
mod simulate;
mod stability;
mod tree;
mod verify;

use clap::Subcommand;
use fiberlift_api::Context;

use crate::console::{Console, Outcome};

#[derive(Subcommand)]
pub(crate) enum Command {
    Expand(expand::Expand),
    Check(check::Check),
    Invent(invent::Invent),
    Quotient(quotient::FindQuotient),
    Fibers(fibers::Fibers),
    Patterns(patterns::Patterns),
    Compare(compare::Compare),
    Rewire(rewire::Rewire),
    Repair(repair::Repair),
    Verify(verify::Verify),
    Tree(tree::Tree),
    Stability(stability::Stability),
    Simulate(simulate::Simulate),
    Models(models::Models),
    Formats(formats::Formats),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn can_write(&self) -> bool {
        !matches!(
            self,
            Self::Compare(_)
                | Self::Verify(_)
                | Self::Models(_)
                | Self::Formats(_)
                | Self::Completions(_)
        )
    }

    pub(crate) fn run(
        self,
        context: &Context,
        console: &Console,
        definition: clap::Command,
    ) -> Outcome {
        match self {
            Self::Expand(command) => command.run(context, console),
            Self::Check(command) => command.run(context, console),
            Self::Quotient(command) => command.run(context, console),
            Self::Fibers(command) => command.run(context, console),
            Self::Invent(command) => command.run(context, console),
            Self::Patterns(command) => command.run(context, console),
            Self::Compare(command) => command.run(context, console),
            Self::Rewire(command) => command.run(context, console),
            Self::Repair(command) => command.run(context, console),
            Self::Verify(command) => command.run(context, console),
            Self::Tree(command) => command.run(context, console),
            Self::Stability(command) => command.run(context, console),
            Self::Simulate(command) => command.run(context, console),
            Self::Models(command) => command.run(console),
            Self::Formats(command) => command.run(context, console),
            Self::Completions(command) => command.run(definition, console),
        }
    }
}
