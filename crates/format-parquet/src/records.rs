//! Tables that are no networks, as Arrow batches.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, Float64Array, Int64Array, RecordBatch, RecordBatchWriter, StringArray,
};
use arrow_schema::{Field, Schema, SchemaRef};
use fiberlift_io::{Error, RecordColumn, RecordsJob, Result, Values};

use crate::tables::{VERSION, from_arrow};

/// Writes all batches with the writer that `open` makes for their schema.
pub(crate) fn write<W: RecordBatchWriter>(
    job: &RecordsJob,
    open: impl FnOnce(SchemaRef) -> Result<W>,
) -> Result<()> {
    let mut open = Some(open);
    let mut writer = None;
    job.each_batch(|columns| {
        let batch = to_arrow(columns)?;
        if let Some(open) = open.take() {
            writer = Some(open(batch.schema())?);
        }
        writer.iter_mut().try_for_each(|writer| writer.write(&batch).map_err(from_arrow))
    })?;
    writer.ok_or_else(|| Error::invalid("the table has no columns"))?.close().map_err(from_arrow)
}

fn to_arrow(columns: &[RecordColumn]) -> Result<RecordBatch> {
    let mut fields = Vec::new();
    let mut arrays = Vec::new();
    for column in columns {
        let array: ArrayRef = match &column.values {
            Values::Integer(values) => Arc::new(Int64Array::from_iter(values)),
            Values::Real(values) => Arc::new(Float64Array::from_iter(values)),
            Values::Text(values) => Arc::new(StringArray::from_iter(values)),
        };
        fields.push(Field::new(&column.name, array.data_type().clone(), !column.is_end));
        arrays.push(array);
    }
    let metadata = HashMap::from([(VERSION.0.to_owned(), VERSION.1.to_owned())]);
    RecordBatch::try_new(Schema::new_with_metadata(fields, metadata).into(), arrays)
        .map_err(from_arrow)
}
