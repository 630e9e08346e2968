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
    pub(crate) fn new(job: &'a Job) -> Self {
        let fields = job.fields(job.table(), &[], &[]);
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

    /// Whether the first two columns are the numbers of the edges' ends.
    pub(crate) fn has_numbered_ends(&self) -> bool {
        self.job.table() == Table::Edges && !self.job.keeps_ids()
    }

    /// The rows of these nodes, from the column `first` on. `edges` is left with their edges.
    pub(crate) fn columns(
        &self,
        nodes: Range<u64>,
        first: usize,
        edges: &mut Edges,
    ) -> Vec<ArrayRef> {
        if self.job.table() == Table::Edges {
            self.job.network().edges(nodes.clone(), edges);
        }
        self.fields[first..].iter().map(|field| self.column(field, nodes.clone(), edges)).collect()
    }

    fn column(&self, field: &Field, nodes: Range<u64>, edges: &Edges) -> ArrayRef {
        fn parsed<T: std::str::FromStr>(cell: Cell) -> Option<T> {
            if let Cell::Text(text) = cell { text.parse().ok() } else { None }
        }
        macro_rules! build {
            ($builder:ident: $kind:ty, $append:expr) => {{
                let mut $builder = <$kind>::new();
                match self.job.table() {
                    Table::Nodes => self.job.node_cells(field, nodes, $append),
                    Table::Edges => self.job.edge_cells(field, edges, $append),
                }
                Arc::new($builder.finish())
            }};
        }
        match field.value_type {
            ValueType::Integer => build!(values: Int64Builder, |cell| match cell {
                Cell::Integer(number) => values.append_value(number as i64),
                other => values.append_option(parsed(other)),
            }),
            ValueType::Real => {
                build!(values: Float64Builder, |cell| match cell { Cell::Real(number) => values.append_value(number), other => values.append_option(parsed(other)) })
            }
            ValueType::Boolean => {
                build!(values: BooleanBuilder, |cell| values.append_option(parsed(cell)))
            }
            _ => build!(values: StringBuilder, |cell| match cell {
                Cell::Missing => values.append_null(),
                Cell::Text(text) => values.append_value(text),
                Cell::Integer(number) => values.append_value(itoa::Buffer::new().format(number)),
                number => values.append_value(number.to_string()),
            }),
        }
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
