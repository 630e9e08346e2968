//! Where a job's network or quotient comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fiberlift_core::{Graph, Quotient};
use fiberlift_io::{Feed, Input, LoadedNetwork, LoadedQuotient, Reading};

use crate::context::Run;
use crate::{Error, Result};

/// A network to work on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NetworkInput {
    /// A file, a dataset folder, or `-` for standard input.
    Path(PathBuf),
    /// One that is in memory.
    Loaded(Box<LoadedNetwork>),
    /// Nodes and edges in memory, to which the options for reading apply.
    Feed(Arc<dyn Feed>),
}

/// A quotient to work on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum QuotientInput {
    /// A quotient file, a matrix or a graph with counts on its edges; `-` is standard input.
    Path(PathBuf),
    /// A matrix as text, such as `0 1; 2 0`.
    Matrix(String),
    /// One that is in memory, perhaps with sizes.
    Loaded(Quotient, Option<Vec<u64>>),
    /// Nodes, and edges with counts, in memory.
    Feed(Arc<dyn Feed>),
}

impl From<&Path> for NetworkInput {
    fn from(path: &Path) -> Self {
        Self::Path(path.into())
    }
}

impl From<Graph> for NetworkInput {
    fn from(graph: Graph) -> Self {
        Self::Loaded(Box::new(graph.into()))
    }
}

impl From<&Path> for QuotientInput {
    fn from(path: &Path) -> Self {
        Self::Path(path.into())
    }
}

impl From<Quotient> for QuotientInput {
    fn from(quotient: Quotient) -> Self {
        Self::Loaded(quotient, None)
    }
}

impl Run<'_> {
    fn adopt(&self, reading: &Reading) -> Reading {
        let mut reading = reading.clone();
        (reading.threads, reading.control) = (self.context.threads, self.context.control.clone());
        reading.memory = self.context.memory;
        reading
    }

    pub(crate) fn network(
        &mut self,
        input: NetworkInput,
        reading: &Reading,
    ) -> Result<LoadedNetwork> {
        if !reading.weighted && (reading.weight_column.is_some() || reading.tolerance.is_some()) {
            return Err(Error::refused("`weight_column` and `tolerance` need `weighted`"));
        }
        let mut loaded = match input {
            NetworkInput::Path(path) => {
                self.context.registry.read_network(Input::Path(&path), &self.adopt(reading))?
            }
            NetworkInput::Feed(feed) => {
                self.context.registry.read_network(Input::Feed(&*feed), &self.adopt(reading))?
            }
            NetworkInput::Loaded(loaded) => *loaded,
        };
        if let Some(tolerance) = reading.tolerance {
            loaded.graph = loaded.graph.with_tolerance(tolerance)?;
        }
        loaded.notes.iter().for_each(|note| self.note(note));
        loaded.warnings.iter().for_each(|warning| self.warn(warning));
        Ok(loaded)
    }

    pub(crate) fn quotient(
        &mut self,
        input: QuotientInput,
        reading: &Reading,
    ) -> Result<LoadedQuotient> {
        let (registry, mut reading) = (self.context.registry, self.adopt(reading));
        let loaded = match input {
            QuotientInput::Path(path) => registry.read_quotient(Input::Path(&path), &reading)?,
            QuotientInput::Matrix(rows) => {
                reading.format.get_or_insert_with(|| fiberlift_spec::matrix().name.into());
                registry.read_quotient(
                    Input::Bytes { name: "`matrix`", bytes: rows.as_bytes() },
                    &reading,
                )?
            }
            QuotientInput::Feed(feed) => registry.read_quotient(Input::Feed(&*feed), &reading)?,
            QuotientInput::Loaded(quotient, sizes) => LoadedQuotient::new(quotient, sizes),
        };
        loaded.notes.iter().for_each(|note| self.note(note));
        loaded.warnings.iter().for_each(|warning| self.warn(warning));
        Ok(loaded)
    }
}
