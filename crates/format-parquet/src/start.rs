//! The start of a table of typed columns, as the text that its CSV would have.

use std::collections::HashMap;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::Schema;
use fiberlift_core::Labels;
use fiberlift_io::{Columns, Error, Result};

use crate::pandas::Pandas;
use crate::tables::{DIRECTED_KEY, VERSION};
use crate::texts::texts;

/// Of a text file, so many bytes are judged, and a cell takes at least one.
const CELLS_JUDGED: usize = 256 << 10;

/// The rows from which a table of this width is judged.
pub(crate) fn rows_judged(width: usize) -> usize {
    (CELLS_JUDGED / width.max(1) + 1).min(Columns::ROWS_JUDGED)
}

/// Lists can be long and are no ids, so they count as empty.
fn cells_judged(array: &ArrayRef) -> Labels {
    if array.data_type().is_nested() {
        return Labels::default();
    }
    texts(array, true).unwrap_or_default()
}

pub(crate) struct Start {
    /// With any index that pandas left out.
    pub(crate) schema: Schema,
    pub(crate) pandas: Pandas,
    /// Whether we wrote the table, so that its names mean every character.
    pub(crate) is_ours: bool,
    pub(crate) is_directed: bool,
    /// The length of the whole table, if known.
    pub(crate) length: Option<u64>,
    /// The cells of the first batches, column by column, and the number of rows in each.
    batches: Vec<(Vec<Labels>, usize)>,
}

impl Start {
    pub(crate) fn new(
        schema: &Schema,
        metadata: &HashMap<&str, &str>,
        first: &[RecordBatch],
        length: Option<u64>,
    ) -> Result<Self> {
        if schema.fields().is_empty() {
            return Err(Error::invalid("the table has no columns"));
        }
        let pandas = Pandas::of(metadata.get("pandas").copied(), schema, length);
        let wanted = rows_judged(schema.fields().len());
        let mut batches = Vec::new();
        let mut rows = 0;
        for batch in first {
            let mut batch = batch.slice(0, batch.num_rows().min(wanted - rows));
            if let Some(range) = &pandas.range {
                batch = range.extend(&batch, rows as u64)?;
            }
            batches.push((batch.columns().iter().map(cells_judged).collect(), batch.num_rows()));
            rows += batch.num_rows();
        }
        Ok(Self {
            schema: pandas
                .range
                .as_ref()
                .map_or_else(|| schema.clone(), |range| range.extend_schema(schema)),
            pandas,
            is_ours: metadata.contains_key(VERSION.0),
            is_directed: metadata.get(DIRECTED_KEY) != Some(&"false"),
            length,
            batches,
        })
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.schema.fields().iter().map(|field| field.name().as_str()).collect()
    }

    /// The first rows, without the space round their cells.
    pub(crate) fn rows(&self) -> Vec<Vec<&str>> {
        let mut rows = Vec::new();
        for (columns, count) in &self.batches {
            let row = |row| {
                columns.iter().map(|cells| cells.get(row).unwrap_or_default().trim()).collect()
            };
            rows.extend((0..*count).map(row));
        }
        rows
    }
}
