//! Reading and writing by themselves, for programs that keep what a job returned.

use std::path::PathBuf;

use fiberlift_core::Network;
use fiberlift_io::{LoadedQuotient, Part, PartitionBy, Reading, Table, Writing};

use crate::context::Run;
use crate::options::{Given, Job};
use crate::record::plan_of;
use crate::request::outputs::Holds;
use crate::writer::{Content, Writer};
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
    /// Gives each edge the clusters of its ends.
    pub edge_clusters: bool,
    /// Spreads the tables of a dataset over folders.
    pub partition_by: Option<PartitionBy>,
    /// The seed that drew the network, for formats that record it.
    pub seed: Option<u64>,
    /// What else decided it, as its report says. It tells the parts of different runs apart.
    pub recipe: String,
    /// For an expansion, the [`options`](crate::ExpandReport::options) of its report. With them,
    /// a dataset records what it holds.
    pub options: Option<String>,
}

/// Writes a network, or a quotient drawn as a graph, and returns the files and datasets.
/// Warnings go to the context's listener.
pub fn write(network: &dyn Network, request: Write, context: &Context) -> Result<Vec<PathBuf>> {
    Run::perform(context, |mut run| {
        let mut writing = Writing::default();
        writing.part = request.part;
        writing.table = request.table;
        writing.edge_clusters = request.edge_clusters;
        writing.partition_by = request.partition_by;
        writing.seed = request.seed;
        writing.recipe = request.recipe;
        if let Some(options) = &request.options {
            let options = serde_json::from_str(options).map_err(fiberlift_io::Error::invalid)?;
            writing.recorder = plan_of(&options)?.1.recorder();
        }
        let holds = if network.is_quotient() { Holds::Quotient } else { Holds::Network };
        let output = &request.output;
        let ([outputs], writing) = output.prepare(&mut run, [(&output.paths, holds)], writing)?;
        Writer::deliver(&mut run, &[], vec![(Content::Network(network), &outputs)], &writing)
    })
}

/// Reads a quotient as the jobs do.
pub fn read_quotient(
    input: QuotientInput,
    reading: &Reading,
    context: &Context,
) -> Result<LoadedQuotient> {
    Run::perform(context, |mut run| {
        run.validate(Given::to(Job::Check).quotient_reading(reading))?;
        run.quotient(input, reading)
    })
}
