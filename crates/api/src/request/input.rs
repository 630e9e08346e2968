//! Where a job's network or quotient comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fiberlift_core::{Graph, Quotient};
use fiberlift_io::{Feed, Input, LoadedNetwork, LoadedQuotient, Reading, refuse_url};

use crate::context::Run;
use crate::description::name_of;
use crate::{Error, Result};

const CHOOSING_NEEDS: &str =
    "`where`, `drop_node` and `simplify` apply to a network as it is read from a file or a feed";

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
    /// For [`verify`](crate::verify): the one that the network's dataset records, with its sizes
    /// and its kind.
    Recorded,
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
        reading.threads = self.context.threads;
        reading.control = self.context.control.clone();
        reading.guard = Some(Arc::new(self.budget));
        reading
    }

    pub(crate) fn network(
        &mut self,
        input: NetworkInput,
        reading: &Reading,
    ) -> Result<LoadedNetwork> {
        let loaded = self.read_quietly(input, reading)?;
        self.pass_on(&loaded.notes, &loaded.warnings);
        Ok(loaded)
    }

    pub(crate) fn pass_on(&mut self, notes: &[String], warnings: &[String]) {
        notes.iter().for_each(|note| self.note(note));
        warnings.iter().for_each(|warning| self.warn(warning));
    }

    /// Leaves the reader's notes and warnings to the caller.
    pub(crate) fn read_quietly(
        &mut self,
        input: NetworkInput,
        reading: &Reading,
    ) -> Result<LoadedNetwork> {
        if reading.tolerance.is_some_and(|tolerance| !(0.0..1.0).contains(&tolerance)) {
            return Err(Error::refused("a `tolerance` is at least 0, and below 1"));
        }
        self.input_name = match &input {
            NetworkInput::Path(path) => name_of(path),
            _ => String::new(),
        };
        if chooses_a_part(reading) && !self.input_name.is_empty() {
            self.input_name += " (in part)";
        }
        let mut loaded = match input {
            NetworkInput::Path(path) => {
                self.context.registry.read_network(local(&path)?, &self.adopt(reading))?
            }
            NetworkInput::Feed(feed) => {
                self.context.registry.read_network(Input::Feed(&*feed), &self.adopt(reading))?
            }
            NetworkInput::Loaded(_) if chooses_a_part(reading) => {
                return Err(Error::refused(CHOOSING_NEEDS));
            }
            NetworkInput::Loaded(loaded) => *loaded,
        };
        if let Some(tolerance) = reading.tolerance {
            loaded.graph = loaded.graph.with_tolerance(tolerance)?;
        }
        Ok(loaded)
    }

    pub(crate) fn quotient(
        &mut self,
        input: QuotientInput,
        reading: &Reading,
    ) -> Result<LoadedQuotient> {
        if chooses_a_part(reading) {
            return Err(Error::refused(CHOOSING_NEEDS));
        }
        if let QuotientInput::Path(path) = &input {
            self.input_name = name_of(path);
        }
        let (registry, mut reading) = (self.context.registry, self.adopt(reading));
        let loaded = match input {
            QuotientInput::Path(path) => registry.read_quotient(local(&path)?, &reading)?,
            QuotientInput::Matrix(rows) => {
                reading.format.get_or_insert_with(|| fiberlift_spec::matrix().name.into());
                registry.read_quotient(
                    Input::Bytes { name: "`matrix`", bytes: rows.as_bytes() },
                    &reading,
                )?
            }
            QuotientInput::Feed(feed) => registry.read_quotient(Input::Feed(&*feed), &reading)?,
            QuotientInput::Loaded(quotient, sizes) => LoadedQuotient::new(quotient, sizes),
            QuotientInput::Recorded => {
                return Err(Error::refused(
                    "a quotient is needed: only the folder of an expansion's dataset records its own",
                ));
            }
        };
        self.pass_on(&loaded.notes, &loaded.warnings);
        Ok(loaded)
    }
}

fn local(path: &Path) -> Result<Input<'_>> {
    if !path.exists() {
        refuse_url(path).map_err(|error| error.at(path.display()))?;
    }
    Ok(Input::Path(path))
}

fn chooses_a_part(reading: &Reading) -> bool {
    !reading.conditions.is_empty() || !reading.drop_nodes.is_empty() || reading.simplify
}
