use std::path::PathBuf;

use fiberlift_io::{Output, Writing};

use crate::Result;
use crate::context::Run;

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

impl Outputs {
    pub(crate) fn resolve<'a>(
        &self,
        run: &Run<'a>,
        paths: &[PathBuf],
        default: &str,
        is_lone: bool,
    ) -> Result<Vec<Output<'a>>> {
        let registry = run.context.registry;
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

    /// The settings, with a warning for those that none of `outputs` will use.
    pub(crate) fn writing<'a>(
        &self,
        run: &mut Run,
        outputs: impl Iterator<Item = &'a Output<'a>> + Clone,
    ) -> Result<Writing<'static>> {
        let mut writing = Writing::default();
        writing.threads = run.context.threads;
        writing.control = run.context.control.clone();
        writing.options = run.context.registry.options(&self.settings)?;
        (writing.force, writing.keep_ids) = (self.force, self.keep_ids);
        for name in writing
            .options
            .formats()
            .filter(|&name| outputs.clone().all(|output| output.format().name != name))
        {
            run.warn(format!("`set={name}.…` has no effect, since no output is {name}"));
        }
        Ok(writing)
    }
}
