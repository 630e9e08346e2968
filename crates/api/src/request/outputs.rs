use std::path::PathBuf;

use fiberlift_io::{Feature, Output, Shape, Table, Writing};

use crate::context::Run;
use crate::{Error, Result};

/// Where a job writes. Without paths it writes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// Files whose extensions name their formats, folders that end in `/`, or `-` for standard output.
    pub paths: Vec<PathBuf>,
    /// The format of a lone output; among several, of those whose extension names none.
    pub format: Option<String>,
    /// Options of formats, each as `FORMAT.KEY=VALUE`.
    pub settings: Vec<String>,
    /// Replaces the parts of another run in a dataset folder.
    pub force: bool,
    /// Writes a network that was read with its own ids, in place of 1, 2, ….
    pub keep_ids: bool,
}

/// What is written to some paths.
#[derive(Clone, Copy)]
pub(crate) enum Holds {
    Network,
    Quotient,
    /// A plain table, with the option that named the paths.
    Table(&'static str),
    /// A table or its plot, as the format has it.
    TableOrPlot,
}

impl Outputs {
    /// Resolves each group of paths, and refuses or reports all that needs no look at the data.
    pub(crate) fn prepare<'a, const GROUPS: usize>(
        &self,
        run: &mut Run<'a>,
        groups: [(&[PathBuf], Holds); GROUPS],
        mut writing: Writing<'static>,
    ) -> Result<([Vec<Output<'a>>; GROUPS], Writing<'static>)> {
        writing.threads = run.context.threads;
        writing.control = run.context.control.clone();
        writing.options = run.context.registry.options(&self.settings)?;
        writing.force = self.force;
        writing.keep_ids = self.keep_ids;

        let paths: Vec<&PathBuf> = groups.iter().flat_map(|(paths, _)| *paths).collect();
        let mut resolved = [const { Vec::new() }; GROUPS];
        for ((own_paths, holds), outputs) in groups.into_iter().zip(&mut resolved) {
            *outputs = self.resolve(run, own_paths, holds, paths.len() == 1)?;
            outputs.iter().try_for_each(|output| require_fit(output, holds, &writing))?;
        }
        self.warn_of_idle_options(run, &paths, &resolved.concat(), &writing);
        Ok((resolved, writing))
    }

    /// `is_lone` says that the job has just one output, whose extension `format` then overrides.
    pub(crate) fn resolve<'a>(
        &self,
        run: &Run<'a>,
        paths: &[PathBuf],
        holds: Holds,
        is_lone: bool,
    ) -> Result<Vec<Output<'a>>> {
        let registry = run.context.registry;
        let default = if matches!(holds, Holds::Quotient) { "toml" } else { "csv" };
        let resolve = |path: &PathBuf| {
            let is_named = !is_lone && Output::is_named_by(registry, path);
            Output::new(registry, path, self.format.as_deref().filter(|_| !is_named), default)
        };
        Ok(paths.iter().map(resolve).collect::<Result<_, _>>()?)
    }

    /// The paths, with a file of this name in each that is a folder.
    pub(crate) fn in_files(&self, stem: &str) -> Vec<PathBuf> {
        let name = format!("{stem}.{}", self.format.as_deref().unwrap_or("csv"));
        let is_folder = |path: &PathBuf| {
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
        };
        self.paths
            .iter()
            .map(|path| if is_folder(path) { path.join(&name) } else { path.clone() })
            .collect()
    }

    fn warn_of_idle_options(
        &self,
        run: &mut Run,
        paths: &[&PathBuf],
        outputs: &[Output],
        writing: &Writing,
    ) {
        for name in writing.options.formats() {
            if outputs.iter().all(|output| output.format().name != name) {
                run.warn(format!("`set={name}.…` has no effect, since no output is {name}"));
            }
        }
        if self.force && !outputs.iter().any(Output::is_folder) {
            run.warn("`force` has no effect, since no output is a dataset folder");
        }
        if writing.partition_by.is_some() && !outputs.iter().any(Output::is_folder_of_tables) {
            run.warn("`partition_by` has no effect, since no output is a folder of tables");
        }
        if writing.edge_clusters && writing.table == Some(Table::Nodes) {
            run.warn("`edge_clusters` has no effect, since only the nodes are written");
        }
        if self.format.is_none() {
            return;
        }
        let is_named = |path: &&PathBuf| Output::is_named_by(run.context.registry, path);
        if paths.is_empty() {
            run.warn("`format` has no effect without `output`");
        } else if paths.len() > 1 && paths.iter().all(is_named) {
            run.warn("`format` has no effect, since each of several outputs has its extension");
        }
    }
}

fn require_fit(output: &Output, holds: Holds, writing: &Writing) -> Result<()> {
    match holds {
        Holds::Network => Ok(output.require_fit(false, writing)?),
        Holds::Quotient => Ok(output.require_fit(true, writing)?),
        Holds::TableOrPlot if output.format().holds(Feature::Plots) => Ok(()),
        Holds::Table(_) | Holds::TableOrPlot if output.format().shape == Shape::Tables => Ok(()),
        Holds::TableOrPlot => Err(Error::refused(format!(
            "`output` needs a format of tables, such as csv, or svg, png or pdf for a plot, but {} is neither",
            output.format().name
        ))),
        Holds::Table(option) => Err(Error::refused(format!(
            "`{option}` needs a format of tables, such as csv, but {} is none",
            output.format().name
        ))),
    }
}

/// The outputs that take a table, and those that take a plot.
pub(crate) fn tables_and_plots(outputs: Vec<Output>) -> (Vec<Output>, Vec<Output>) {
    outputs.into_iter().partition(|output| output.format().shape == Shape::Tables)
}
