//! Goes through a table that we wrote, whose columns are known.

use std::fs::File;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::{ArrowError, Schema};
use fiberlift_core::ValueType;
use fiberlift_io::{Error, Result, Source, StoredCells, StoredColumns};

use crate::tables::DIRECTED_KEY;
use crate::texts::{texts, value_type};

pub(crate) fn file_of(source: &mut Source) -> Result<File> {
    source.take_file().ok_or_else(|| Error::invalid("it is not the plain file that was written"))
}

pub(crate) fn scan(
    schema: &Schema,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>>,
    stored: &StoredColumns,
    visit: &mut dyn FnMut(&[StoredCells]) -> Result<()>,
) -> Result<()> {
    let found: Vec<&str> = schema.fields().iter().map(|field| field.name().as_str()).collect();
    let expected: Vec<&str> = stored.columns.iter().map(|&(name, _)| name).collect();
    if found != expected {
        return Err(StoredColumns::mismatch(&found, &expected));
    }
    let is_directed = schema.metadata().get(DIRECTED_KEY).is_none_or(|value| value != "false");
    if is_directed != stored.is_directed {
        let direction = if stored.is_directed { "directed" } else { "undirected" };
        return Err(Error::invalid(format!("its metadata should say that it is {direction}")));
    }
    for batch in batches {
        let batch = batch.map_err(Error::damaged)?;
        let column = |(array, &(name, wanted)): (&dyn Array, &(&str, ValueType))| {
            if array.null_count() > 0 {
                return Err(Error::invalid(format!("a row has no {name}")));
            }
            let other_type = || Error::invalid(format!("{name} holds {}", array.data_type()));
            cells(array, wanted).ok_or_else(other_type)
        };
        let arrays = batch.columns().iter().map(|array| &**array);
        visit(&arrays.zip(&stored.columns).map(column).collect::<Result<Vec<_>>>()?)?;
    }
    Ok(())
}

fn cells(array: &dyn Array, wanted: ValueType) -> Option<StoredCells> {
    Some(match value_type(array.data_type()).filter(|&found| found == wanted)? {
        ValueType::Integer => {
            StoredCells::Integers(array.as_primitive_opt::<Int64Type>()?.values().to_vec())
        }
        ValueType::Real => {
            StoredCells::Reals(array.as_primitive_opt::<Float64Type>()?.values().to_vec())
        }
        _ => StoredCells::Texts(texts(array, false)?),
    })
}
