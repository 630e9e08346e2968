//! A network's tables as Arrow streams, made batch by batch as they are read.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::ffi::FFI_ArrowSchema;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, RecordBatch, RecordBatchIterator, StringArray,
};
use arrow_pyarrow::FromPyArrow;
use arrow_schema::{ArrowError, Field, Schema, SchemaRef};
use fiberlift_core::{Column, Edges, ValueType};
use fiberlift_io::{Table, Writing};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};

use crate::call::failed;
use crate::file_stream::FileTable;
use crate::keywords::Keywords;
use crate::network::{Network, Shared};

const ROWS_PER_BATCH: u64 = 65_536;

/// The user's keys, which stand for the nodes in place of their numbers.
#[derive(FromPyObject)]
enum Keys {
    Integers(Vec<i64>),
    Texts(Vec<String>),
}

/// One part of one table.
#[pyclass(frozen, skip_from_py_object, module = "fiberlift._native")]
#[derive(Clone)]
pub(crate) struct Stream {
    network: Shared,
    table: Table,
    nodes: Range<u64>,
    keys: Option<Arc<Keys>>,
    /// Gives the rows, if they are to be as in the files.
    as_in_files: Option<FileTable>,
}

#[pymethods]
impl Stream {
    #[new]
    fn new(network: &Network, keys: Option<Keys>, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let mut keywords = Keywords::new(keywords);
        let table = keywords.choice("table")?.unwrap_or(Table::Edges);
        let part = keywords.part()?;
        let mut as_in_files = None;
        if keywords.switch("as_in_files")? {
            let mut writing = Writing::default();
            writing.table = Some(table);
            writing.part = part;
            as_in_files = Some(FileTable::new(network, writing, &mut keywords)?);
        }
        let network = network.network.clone();
        let nodes = part.map_or(0..network.node_count(), |part| part.nodes(&*network, table));
        Ok(Self { network, table, nodes, keys: keys.map(Arc::new), as_in_files })
    }

    #[getter]
    fn rows(&self) -> u64 {
        self.table.rows(&*self.network, &self.nodes)
    }

    #[getter]
    fn columns(&self) -> Vec<String> {
        self.schema().fields().iter().map(|field| field.name().clone()).collect()
    }

    /// Another schema may ask for other types, which the reader then casts, but not for other columns.
    fn require_same_columns(&self, requested: &Bound<PyAny>) -> PyResult<()> {
        let requested = Schema::from_pyarrow_bound(requested)?;
        let own = self.columns();
        if requested.fields().iter().map(|field| field.name()).eq(&own) {
            return Ok(());
        }
        let own = own.join(", ");
        Err(failed("input", &format!("the requested schema has other columns than these: {own}")))
    }

    fn schema_capsule<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(&*self.schema())
            .map_err(|error| failed("fault", &error.to_string()))?;
        PyCapsule::new_with_value(py, schema, c"arrow_schema")
    }

    fn stream_capsule<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let batches: Box<dyn Iterator<Item = _> + Send> = match &self.as_in_files {
            Some(table) => Box::new(table.batches()),
            None => Box::new(self.batches()),
        };
        let reader = RecordBatchIterator::new(batches, self.schema());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }
}

impl Stream {
    fn batches(&self) -> impl Iterator<Item = Result<RecordBatch, ArrowError>> + Send + use<> {
        let (mut rest, schema, mut edges) = (self.clone(), self.schema(), Edges::default());
        std::iter::from_fn(move || {
            let nodes = rest.table.take_chunk(&*rest.network, &mut rest.nodes, ROWS_PER_BATCH)?;
            let arrays = rest.arrays(nodes, &mut edges).into_iter().map(|(_, array)| array);
            Some(RecordBatch::try_new(schema.clone(), arrays.collect()))
        })
    }

    fn schema(&self) -> SchemaRef {
        if let Some(table) = &self.as_in_files {
            return table.schema();
        }
        let field =
            |(name, array): (String, ArrayRef)| Field::new(name, array.data_type().clone(), true);
        let fields: Vec<_> =
            self.arrays(0..0, &mut Edges::default()).into_iter().map(field).collect();
        Schema::new(fields)
            .with_metadata([(
                "fiberlift.directed".to_owned(),
                self.network.is_directed().to_string(),
            )])
            .into()
    }

    fn ids(&self, nodes: impl Iterator<Item = u64>) -> ArrayRef {
        match self.keys.as_deref() {
            None => Arc::new(Int64Array::from_iter_values(nodes.map(|node| node as i64))),
            Some(Keys::Integers(keys)) => {
                Arc::new(Int64Array::from_iter(nodes.map(|node| keys.get(node as usize).copied())))
            }
            Some(Keys::Texts(keys)) => {
                Arc::new(StringArray::from_iter(nodes.map(|node| keys.get(node as usize))))
            }
        }
    }

    /// Our columns for these nodes, and then the user's.
    fn arrays(&self, nodes: Range<u64>, edges: &mut Edges) -> Vec<(String, ArrayRef)> {
        let (network, quotient) = (&*self.network, self.network.quotient());
        let mut arrays: Vec<(String, ArrayRef)> = Vec::new();
        let mut push = |name: &str, array| arrays.push((name.into(), array));
        let (columns, rows) = if self.table == Table::Nodes {
            push("id", self.ids(nodes.clone()));
            let clusters = nodes.clone().map(|node| network.member(node).cluster);
            push(
                "cluster",
                Arc::new(Int64Array::from_iter_values(
                    clusters.clone().map(|cluster| cluster as i64),
                )),
            );
            if let Some(names) = quotient.names() {
                push(
                    "cluster_name",
                    Arc::new(StringArray::from_iter_values(
                        clusters.map(|cluster| &names[cluster]),
                    )),
                );
            }
            if network.label(0).is_some() {
                push(
                    "label",
                    Arc::new(StringArray::from_iter(nodes.clone().map(|node| network.label(node)))),
                );
            }
            (network.node_attributes(), nodes)
        } else {
            network.edges(nodes.clone(), edges);
            let mut targets = Vec::with_capacity(edges.sources().len());
            edges.by_node().for_each(|parents| {
                targets.resize(targets.len() + parents.sources.len(), parents.target)
            });
            push("src", self.ids(edges.sources().iter().copied()));
            push("dst", self.ids(targets.into_iter()));
            if !quotient.edge_types().is_empty() {
                push(
                    "kind",
                    Arc::new(StringArray::from_iter(
                        edges.iter().map(|edge| Some(quotient.edge_type(edge.kind))),
                    )),
                );
            }
            if network.is_weighted() {
                push(
                    "weight",
                    Arc::new(Float64Array::from_iter_values(
                        edges.iter().map(|edge| edge.weight()),
                    )),
                );
            }
            (
                network.edge_attributes(),
                network.edges_before(nodes.start)..network.edges_before(nodes.end),
            )
        };
        for column in columns {
            let mut name = column.name().to_owned();
            while arrays.iter().any(|(taken, _)| taken.eq_ignore_ascii_case(&name)) {
                name.insert_str(0, "input_");
            }
            arrays.push((name, typed(column, rows.clone())));
        }
        arrays
    }
}

fn typed(column: &Column, rows: Range<u64>) -> ArrayRef {
    let cells = rows.map(|row| column.get(row));
    match column.value_type() {
        ValueType::Integer => Arc::new(Int64Array::from_iter(cells.map(|cell| cell?.parse().ok()))),
        ValueType::Real => Arc::new(Float64Array::from_iter(cells.map(|cell| cell?.parse().ok()))),
        ValueType::Boolean => {
            Arc::new(BooleanArray::from_iter(cells.map(|cell| cell?.parse::<bool>().ok())))
        }
        _ => Arc::new(StringArray::from_iter(cells)),
    }
}
