//! Reading and writing by themselves, for programs that keep what a job returned.

use std::path::PathBuf;

use fiberlift_core::Network;
use fiberlift_io::{LoadedQuotient, Part, Reading, Table};

use crate::context::Run;
use crate::writer::Writer;
use crate::{Context, Outputs, QuotientInput, Result};

/// A request for [`write()`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Write {
    /// Where to write; unless a format is named, CSV, or TOML for a quotient.
    pub output: Outputs,
    /// Writes only this part of the tables.
    pub part: Option<Part>,
    /// Writes only this table.
    pub table: Option<Table>,
    /// The seed that drew the network, for formats that record it.
    pub seed: Option<u64>,
    /// What else decided it, as its report says. It tells the parts of different runs apart.
    pub recipe: String,
}

/// Writes a network, or a quotient drawn as a graph, and returns the files and datasets.
/// Warnings go to the context's listener.
pub fn write(network: &dyn Network, request: Write, context: &Context) -> Result<Vec<PathBuf>> {
    let (mut run, output) = (Run::new(context), &request.output);
    let default = if network.is_quotient() { "toml" } else { "csv" };
    let outputs = output.resolve(&run, &output.paths, default, output.paths.len() == 1)?;
    let mut writing = output.writing(&mut run, outputs.iter())?;
    (writing.part, writing.table) = (request.part, request.table);
    (writing.seed, writing.recipe) = (request.seed, request.recipe);
    let mut writer = Writer::new(&run, &[], 1);
    writer.write(&mut run, network, &outputs, &writing)?;
    writer.commit(&run)
}

/// Reads a quotient as the jobs do.
pub fn read_quotient(
    input: QuotientInput,
    reading: &Reading,
    context: &Context,
) -> Result<LoadedQuotient> {
    Run::new(context).quotient(input, reading)
}
