use std::path::{Path, PathBuf};

use clap::Args;
use fiberlift_io::{Output, Writing};

use crate::commands::Context;
use crate::failure::Outcome;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// A file whose extension names its format, a FOLDER/, or - for standard output; repeatable
    #[arg(short, long = "output", value_name = "PATH")]
    pub(crate) outputs: Vec<PathBuf>,

    /// The format where no extension names one
    #[arg(long, value_name = "F")]
    pub(crate) format: Option<String>,

    /// Set an option of a format, as `fiberlift formats NAME` lists them; repeatable
    #[arg(long, value_name = "FORMAT.KEY=VALUE")]
    set: Vec<String>,

    /// Replace the parts of another run in a dataset folder
    #[arg(long)]
    force: bool,
}

impl OutputArgs {
    /// `--format` overrides the extension of a lone output, but among several it only fills gaps.
    pub(crate) fn resolve<'a>(
        &self,
        context: &Context<'a>,
        paths: &[PathBuf],
        default: &str,
        is_lone: bool,
    ) -> Outcome<Vec<Output<'a>>> {
        let resolve = |path: &PathBuf| {
            let is_named = !is_lone && Output::is_named_by(context.registry, path);
            Output::new(
                context.registry,
                path,
                self.format.as_deref().filter(|_| !is_named),
                default,
            )
        };
        Ok(paths.iter().map(resolve).collect::<Result<_, _>>()?)
    }

    /// The settings, with a warning for those that none of `outputs` will use.
    pub(crate) fn writing<'a>(
        &self,
        context: &Context,
        outputs: impl Iterator<Item = &'a Output<'a>> + Clone,
    ) -> Outcome<Writing<'static>> {
        let mut writing = Writing::default();
        writing.threads = context.threads;
        writing.options = context.registry.options(&self.set)?;
        writing.force = self.force;
        for name in writing
            .options
            .formats()
            .filter(|&name| outputs.clone().all(|output| output.format().name != name))
        {
            context
                .console
                .warn(&format!("--set {name}.… has no effect, since no output is {name}"));
        }
        Ok(writing)
    }

    pub(crate) fn or_standard(&self) -> Vec<PathBuf> {
        if self.outputs.is_empty() { vec![Path::new("-").into()] } else { self.outputs.clone() }
    }
}
