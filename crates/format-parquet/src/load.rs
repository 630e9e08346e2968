//! Loads Arrow batches, from either format, as nodes or edges.

use std::collections::HashMap;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type, UInt32Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::{DataType, Schema};
use fiberlift_core::{Labels, ValueType, limits};
use fiberlift_io::{Columns, Error, Loader, Result, Table, quote};

use crate::tables::DIRECTED_KEY;
use crate::texts::{texts, value_type};

pub(crate) const ROWS_JUDGED: usize = 2000;

/// pandas stores its index last, but shows it first. This is the part of it that holds ids.
fn index_columns(pandas: &str, schema: &Schema, table: Table) -> Vec<usize> {
    let about: serde_json::Value = serde_json::from_str(pandas).unwrap_or_default();
    let names = about["index_columns"].as_array().into_iter().flatten();
    let mut index: Vec<usize> =
        names.filter_map(|name| schema.index_of(name.as_str()?).ok()).collect();
    // One level may only number or name the rows, if two columns of ids stand before it.
    let kind = |column: usize| value_type(schema.field(column).data_type());
    let is_measure = |column: usize| {
        ["weight", "count", "value", "score"]
            .contains(&&*schema.field(column).name().to_lowercase())
    };
    if table == Table::Edges
        && index.len() == 1
        && schema.fields().len() > 2
        && kind(0) == kind(1)
        && !is_measure(1)
    {
        index.clear();
    }
    index
}

pub(crate) struct Batches {
    columns: Columns,
    /// For each column of the file, its place in a batch.
    places: Vec<usize>,
    is_directed: bool,
    rows: u64,
}

impl Batches {
    pub(crate) fn new<'a>(
        schema: &Schema,
        metadata: impl Iterator<Item = (&'a str, &'a str)>,
        first: Option<&RecordBatch>,
        table: Table,
        loader: &mut Loader,
    ) -> Result<Self> {
        let names: Vec<&String> = schema.fields().iter().map(|field| field.name()).collect();
        if names.is_empty() {
            return Err(Error::invalid("the table has no columns"));
        }
        let metadata: HashMap<&str, &str> = metadata.collect();
        let first = first.map(|batch| batch.slice(0, batch.num_rows().min(ROWS_JUDGED)));
        let cells: Vec<Labels> = first
            .iter()
            .flat_map(RecordBatch::columns)
            .map(|array| texts(array, true).unwrap_or_default())
            .collect();
        let row = |row| cells.iter().map(|column| column.get(row).unwrap_or_default()).collect();
        let rows: Vec<Vec<&str>> =
            (0..first.as_ref().map_or(0, RecordBatch::num_rows)).map(row).collect();
        let leading = index_columns(metadata.get("pandas").unwrap_or(&""), schema, table);
        let mut columns = Columns::with_evidence(&names, &rows, &leading, table, loader)?;
        for (column, field) in schema.fields().iter().enumerate() {
            let (name, data_type) = (quote(field.name()), field.data_type());
            if columns.keys().contains(&column) && data_type.is_nested() {
                return Err(Error::invalid(format!(
                    "the column {name} holds {data_type}, which is neither text nor a number"
                )));
            }
            if let Some(key) = columns.name(column).filter(|_| loader.reading().attributes) {
                loader.declare(table, key, value_type(data_type).unwrap_or(ValueType::Text));
                if value_type(data_type).is_none() {
                    loader
                        .note(format!("the column {name} holds {data_type}, and is kept as text"));
                }
            }
        }
        let is_directed = metadata.get(DIRECTED_KEY) != Some(&"false");
        if !is_directed {
            columns.assume_undirected();
            loader.expect_undirected();
        }
        Ok(Self { columns, places: (0..names.len()).collect(), is_directed, rows: 0 })
    }

    pub(crate) fn expect_rows(&self, rows: u64) -> Result<()> {
        if rows > limits::LOADED {
            return Err(
                fiberlift_core::Error::TooLarge { what: "rows", limit: limits::LOADED }.into()
            );
        }
        Ok(())
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.columns
            .keys()
            .iter()
            .copied()
            .chain(self.columns.others())
            .filter(|&column| column < self.places.len())
    }

    /// The columns that matter. Batches must hold just these from now on.
    pub(crate) fn project(&mut self) -> Vec<usize> {
        let mut used: Vec<usize> = self.used().collect();
        used.sort_unstable();
        used.dedup();
        used.iter().enumerate().for_each(|(place, &column)| self.places[column] = place);
        used
    }

    pub(crate) fn load(&mut self, batch: &RecordBatch, loader: &mut Loader) -> Result<()> {
        let before = self.rows;
        self.rows += batch.num_rows() as u64;
        self.expect_rows(self.rows)?;
        let array = |column: usize| batch.column(self.places[column]).as_ref();
        if let (&[source, target], None) = (self.columns.keys(), self.columns.others().next())
            && source.max(target) < self.places.len()
            && let Some((sources, targets)) =
                small_integers(array(source)).zip(small_integers(array(target)))
        {
            return loader.numbered_edges(&sources, &targets, self.is_directed);
        }
        let mut cells = vec![Labels::default(); self.places.len()];
        for column in self.used() {
            cells[column] = texts(array(column), self.columns.keys().contains(&column))
                .ok_or_else(|| {
                    let field = batch.schema_ref().field(self.places[column]);
                    Error::invalid(format!(
                        "the column {} holds {} that cannot be read",
                        quote(field.name()),
                        field.data_type()
                    ))
                })?;
        }
        (0..batch.num_rows()).try_for_each(|row| {
            let loaded =
                self.columns.load(|column| cells[column].get(row).unwrap_or_default(), loader);
            loaded.map_err(|error| error.at(format!("row {}", before + row as u64 + 1)))
        })
    }
}

/// The values of an integer column, if all can be node numbers as they are.
fn small_integers(array: &dyn Array) -> Option<Vec<u32>> {
    fn narrow<T: Copy + Into<i64>>(values: &[T]) -> Option<Vec<u32>> {
        let all = values.iter().fold(0, |all, &value| all | value.into());
        (all >> 31 == 0).then(|| values.iter().map(|&value| value.into() as u32).collect())
    }
    match array.data_type() {
        _ if array.null_count() > 0 => None,
        DataType::Int64 => narrow(array.as_primitive::<Int64Type>().values()),
        DataType::UInt32 => narrow(array.as_primitive::<UInt32Type>().values()),
        DataType::Int32 => narrow(array.as_primitive::<Int32Type>().values()),
        _ => None,
    }
}
