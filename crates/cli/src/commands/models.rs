use clap::Args;
use fiberlift_api::BuiltIn;

use crate::console::{Console, Outcome};
use crate::table::table;

/// List the built-in models, or print one to start your own from
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift models
  fiberlift models rossler > mine.toml")]
pub(crate) struct Models {
    /// The model to print
    name: Option<String>,
}

impl Models {
    pub(crate) fn run(self, console: &Console) -> Outcome {
        if let Some(name) = &self.name {
            console.raw(BuiltIn::named(name)?.text)?;
            return Ok(true);
        }
        let rows: Vec<_> =
            BuiltIn::all().map(|model| [model.name.into(), model.summary.into()]).collect();
        console.answer(&table(&rows, &[]))?;
        Ok(true)
    }
}
