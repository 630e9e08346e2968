//! The node and edge tables as Arrow arrays.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder, StringBuilder};
use arrow_array::{ArrayRef, Int64Array};
use arrow_schema::{ArrowError, DataType, Schema, SchemaRef};
use fiberlift_core::{Edges, ValueType};
use fiberlift_io::{Cell, Error, Field, Job, Table};
use parquet::errors::ParquetError;

pub(crate) const DIRECTED_KEY: &str = "fiberlift.directed";
/// The key and the value that say who wrote a file.
pub(crate) const VERSION: (&str, &str) = ("fiberlift.version", env!("CARGO_PKG_VERSION"));

pub(crate) fn metadata(job: &Job) -> Vec<(String, String)> {
    let always =
        [(VERSION.0, VERSION.1.into()), (DIRECTED_KEY, job.network().is_directed().to_string())];
    let seed = job.writing().seed.map(|seed| ("fiberlift.seed", seed.to_string()));
    always.into_iter().chain(seed).map(|(key, value)| (key.into(), value)).collect()
}

/// The table of a job.
pub(crate) struct Arrays<'a> {
    job: &'a Job<'a>,
    fields: Vec<Field<'a>>,
    pub(crate) schema: SchemaRef,
}

impl<'a> Arrays<'a> {
    /// No column gets one of the names that are `taken`.
    pub(crate) fn new(job: &'a Job, taken: &[&str]) -> Self {
        let fields = job.fields(job.table(), &[], taken);
        let describe = |field: &Field| {
            let data_type = match field.value_type {
                ValueType::Integer => DataType::Int64,
                ValueType::Real => DataType::Float64,
                ValueType::Boolean => DataType::Boolean,
                _ => DataType::Utf8,
            };
            arrow_schema::Field::new(&field.name, data_type, field.column().is_some())
        };
        let described: Vec<_> = fields.iter().map(describe).collect();
        let schema = Schema::new_with_metadata(described, HashMap::from_iter(metadata(job)));
        Self { job, fields, schema: schema.into() }
    }

    /// Whether the first two columns are the numbers of the ends of consecutive nodes' edges.
    pub(crate) fn has_numbered_ends(&self) -> bool {
        self.job.table() == Table::Edges && !self.job.keeps_ids() && !self.job.is_scattered()
    }

    /// The rows of these nodes, from the column `first` on. `edges` is left with their edges.
    pub(crate) fn columns(
        &self,
        nodes: Range<u64>,
        first: usize,
        edges: &mut Edges,
    ) -> Vec<ArrayRef> {
        let (job, fields) = (self.job, &self.fields[first..]);
        let mut builders: Vec<Builder> = fields.iter().map(Builder::new).collect();
        job.each_run(job.table(), nodes, edges, |run, edges, _| {
            for (builder, field) in builders.iter_mut().zip(fields) {
                builder.extend(job, field, run.clone(), edges);
            }
        });
        builders.into_iter().map(Builder::finish).collect()
    }
}

enum Builder {
    Integers(Int64Builder),
    Reals(Float64Builder),
    Booleans(BooleanBuilder),
    Texts(StringBuilder),
}

impl Builder {
    fn new(field: &Field) -> Self {
        match field.value_type {
            ValueType::Integer => Self::Integers(Int64Builder::new()),
            ValueType::Real => Self::Reals(Float64Builder::new()),
            ValueType::Boolean => Self::Booleans(BooleanBuilder::new()),
            _ => Self::Texts(StringBuilder::new()),
        }
    }

    fn extend(&mut self, job: &Job, field: &Field, nodes: Range<u64>, edges: &Edges) {
        fn parsed<T: std::str::FromStr>(cell: Cell) -> Option<T> {
            if let Cell::Text(text) = cell { text.parse().ok() } else { None }
        }
        let rows = (job, field, nodes, edges);
        match self {
            Self::Integers(values) => each_cell(rows, |cell| match cell {
                Cell::Integer(number) => values.append_value(number as i64),
                other => values.append_option(parsed(other)),
            }),
            Self::Reals(values) => each_cell(rows, |cell| match cell {
                Cell::Real(number) => values.append_value(number),
                other => values.append_option(parsed(other)),
            }),
            Self::Booleans(values) => each_cell(rows, |cell| values.append_option(parsed(cell))),
            Self::Texts(values) => each_cell(rows, |cell| match cell {
                Cell::Missing => values.append_null(),
                Cell::Text(text) => values.append_value(text),
                Cell::Integer(number) => values.append_value(itoa::Buffer::new().format(number)),
                number => values.append_value(number.to_string()),
            }),
        }
    }

    fn finish(self) -> ArrayRef {
        match self {
            Self::Integers(mut values) => Arc::new(values.finish()),
            Self::Reals(mut values) => Arc::new(values.finish()),
            Self::Booleans(mut values) => Arc::new(values.finish()),
            Self::Texts(mut values) => Arc::new(values.finish()),
        }
    }
}

fn each_cell(
    (job, field, nodes, edges): (&Job, &Field, Range<u64>, &Edges),
    visit: impl FnMut(Cell),
) {
    match job.table() {
        Table::Nodes => job.node_cells(field, nodes, visit),
        Table::Edges => job.edge_cells(field, edges, visit),
    }
}

/// The columns `src` and `dst`.
pub(crate) fn numbered_ends(edges: &Edges) -> Vec<ArrayRef> {
    let mut targets = Vec::with_capacity(edges.sources().len());
    edges.by_node().for_each(|parents| {
        targets.resize(targets.len() + parents.sources.len(), parents.target as i64 + 1)
    });
    let sources = edges.sources().iter().map(|&source| source as i64 + 1);
    vec![Arc::new(Int64Array::from_iter_values(sources)), Arc::new(Int64Array::from(targets))]
}

/// Keeps an I/O error as one, so that a closed pipe or a full disk is recognised.
pub(crate) fn from_arrow(error: ArrowError) -> Error {
    match error {
        ArrowError::IoError(_, error) => error.into(),
        ArrowError::ExternalError(cause) => cause
            .downcast::<ParquetError>()
            .map_or_else(Error::invalid, |error| from_parquet(*error)),
        other => Error::invalid(other),
    }
}

/// The same for Parquet's errors.
pub(crate) fn from_parquet(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast::<std::io::Error>().map_or_else(Error::invalid, |error| (*error).into())
        }
        other => Error::invalid(other),
    }
}
