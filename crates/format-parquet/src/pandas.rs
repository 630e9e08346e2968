//! What pandas says of its index and its column labels in a table's metadata.

use std::sync::Arc;

use arrow_array::{Int64Array, RecordBatch};
use arrow_schema::{DataType, Field, Schema};
use fiberlift_io::{Error, Result};
use serde_json::Value;

/// A named `RangeIndex`, of which pandas stores only the bounds.
pub(crate) struct RangeIndex {
    name: String,
    start: i64,
    step: i64,
    pub(crate) rows: u64,
}

impl RangeIndex {
    fn of(index: &Value) -> Option<Self> {
        let name = index["name"].as_str()?.into();
        let start = index["start"].as_i64()?;
        let stop = index["stop"].as_i64()?;
        let step = index["step"].as_i64().filter(|&step| step != 0)?;
        let span = (i128::from(stop) - i128::from(start)) * i128::from(step.signum());
        let rows = u64::try_from(span).unwrap_or(0).div_ceil(step.unsigned_abs());
        Some(Self { name, start, step, rows })
    }

    pub(crate) fn extend_schema(&self, schema: &Schema) -> Schema {
        let index = Arc::new(Field::new(&self.name, DataType::Int64, false));
        Schema::new(schema.fields().iter().cloned().chain([index]).collect::<Vec<_>>())
    }

    /// The batch with the index as its last column. `before` counts the rows of earlier batches.
    pub(crate) fn extend(&self, batch: &RecordBatch, before: u64) -> Result<RecordBatch> {
        let rows = before..before + batch.num_rows() as u64;
        let values = rows.map(|row| self.start.wrapping_add(self.step.wrapping_mul(row as i64)));
        let mut columns = batch.columns().to_vec();
        columns.push(Arc::new(Int64Array::from_iter_values(values)));
        RecordBatch::try_new(self.extend_schema(batch.schema_ref()).into(), columns)
            .map_err(Error::damaged)
    }
}

pub(crate) struct Pandas {
    /// The columns of the index, which pandas stores last but shows first.
    pub(crate) index: Vec<usize>,
    /// An index that is still to be added as the last column.
    pub(crate) range: Option<RangeIndex>,
    /// The number of rows of column labels.
    levels: usize,
}

impl Pandas {
    /// `rows` is the length of the table, if known. A range of another length is outdated.
    pub(crate) fn of(metadata: Option<&str>, schema: &Schema, rows: Option<u64>) -> Self {
        let about: Value = serde_json::from_str(metadata.unwrap_or_default()).unwrap_or_default();
        let levels = || about["index_columns"].as_array().into_iter().flatten();
        let mut index: Vec<usize> =
            levels().filter_map(|name| schema.index_of(name.as_str()?).ok()).collect();
        let range = levels().find_map(RangeIndex::of).filter(|range| {
            rows.is_none_or(|rows| rows == range.rows) && schema.index_of(&range.name).is_err()
        });
        if range.is_some() {
            index = vec![schema.fields().len()];
        }
        Self { index, range, levels: about["column_indexes"].as_array().map_or(1, Vec::len) }
    }

    /// The labels of a column from the top down. pandas spells several as `('a', 'b')`.
    pub(crate) fn labels<'a>(&self, name: &'a str) -> Vec<&'a str> {
        let tuple = name.strip_prefix("('").and_then(|name| name.strip_suffix("')"));
        let labels: Vec<&str> = tuple.iter().flat_map(|tuple| tuple.split("', '")).collect();
        if self.levels > 1 && labels.len() == self.levels { labels } else { vec![name] }
    }
}

/// Whether this is what pandas calls an index without a name.
pub(crate) fn is_unnamed(name: &str) -> bool {
    name.starts_with("__index_level_")
}
