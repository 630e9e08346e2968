//! Python's data, passed to the loader as a file's would be.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{RecordBatchIterator, RecordBatchReader};
use arrow_pyarrow::FromPyArrow;
use arrow_schema::{DataType, SchemaRef};
use fiberlift::api::{Feed, NetworkInput, QuotientInput};
use fiberlift_core::{Column, Edges, Labels, lock};
use fiberlift_format_parquet::load_batches;
use fiberlift_io::{Attributes, Error, Loader, Result, Table};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::call::failed;
use crate::network::{Cells, Network, Shared, columns, first_id};
use crate::quotient::Quotient;

/// So many nodes and edges are read and coloured in a few milliseconds.
const SMALL: u64 = 5000;

/// What a job reads.
#[derive(FromPyObject)]
pub(crate) enum Input<'py> {
    Source(Bound<'py, Source>),
    Quotient(Bound<'py, Quotient>),
    /// A matrix as text.
    Matrix((String,)),
    Path(PathBuf),
}

impl Input<'_> {
    /// Whether it is in memory, and known to be small.
    pub(crate) fn is_small(&self) -> bool {
        let size = match self {
            Self::Source(source) => source.get().size,
            Self::Quotient(given) => {
                let quotient = &given.get().quotient;
                let links = quotient.links().take(SMALL as usize).count();
                Some((quotient.cluster_count() + links) as u64)
            }
            Self::Matrix((rows,)) => Some(rows.len() as u64),
            Self::Path(_) => None,
        };
        size.is_some_and(|size| size <= SMALL)
    }

    pub(crate) fn into_network(self) -> PyResult<NetworkInput> {
        match self {
            Self::Source(source) => Ok(NetworkInput::Feed(source.get().feed.clone())),
            Self::Path(path) => Ok(NetworkInput::Path(path)),
            _ => Err(failed("input", "this is a quotient, but a network is expected here")),
        }
    }

    pub(crate) fn into_quotient(self) -> QuotientInput {
        match self {
            Self::Source(source) => QuotientInput::Feed(source.get().feed.clone()),
            Self::Quotient(given) => {
                QuotientInput::Loaded(given.get().quotient.clone(), given.get().sizes.clone())
            }
            Self::Matrix((rows,)) => QuotientInput::Matrix(rows),
            Self::Path(path) => QuotientInput::Path(path),
        }
    }
}

/// The sources and the targets of a graph's edges, by the places of the nodes.
#[pyclass(module = "fiberlift._native")]
pub(crate) struct Ends(pub(crate) [Vec<u32>; 2]);

#[pymethods]
impl Ends {
    #[new]
    fn new(edges: Vec<(u32, u32)>) -> Self {
        let (sources, targets) = edges.into_iter().unzip();
        Self([sources, targets])
    }

    #[staticmethod]
    fn of_arrays(ends: [PyReadonlyArray1<u32>; 2]) -> Self {
        Self(ends.map(|end| end.as_array().to_vec()))
    }
}

/// Data for one job.
#[pyclass(frozen, module = "fiberlift._native")]
pub(crate) struct Source {
    feed: Arc<dyn Feed>,
    /// Of a table of edges.
    schema: Option<SchemaRef>,
    /// Its nodes and edges, where they are known before it is read.
    size: Option<u64>,
}

#[pymethods]
impl Source {
    /// Nodes with these ids, or so many from 0, and edges between their places. Empties `ends`.
    #[staticmethod]
    fn graph(
        name: String,
        nodes: Nodes,
        ends: &mut Ends,
        directed: bool,
        cells: [Vec<Cells>; 2],
    ) -> Self {
        let ends = std::mem::take(&mut ends.0);
        let columns = cells.map(columns);
        Self::listed(Listed { name, nodes, ends, directed, columns, values: None })
    }

    /// The entries of a square matrix, as sources, targets and values.
    #[staticmethod]
    fn matrix(
        rows: u32,
        ends: [PyReadonlyArray1<u32>; 2],
        values: PyReadonlyArray1<f64>,
        of_nodes: Vec<Cells>,
    ) -> Self {
        Self::listed(Listed {
            name: "matrix".into(),
            nodes: Nodes::Counted(rows),
            ends: Ends::of_arrays(ends).0,
            directed: true,
            columns: [columns(of_nodes), Vec::new()],
            values: Some(values.as_array().to_vec()),
        })
    }

    /// A table of edges and perhaps one of nodes, by the Arrow PyCapsule interface.
    #[staticmethod]
    fn tables(edges: &Bound<PyAny>, nodes: Option<&Bound<PyAny>>) -> PyResult<Self> {
        // A database connection serves one stream at a time, so the nodes are fetched first.
        let nodes = nodes.map(fetch).transpose()?;
        let edges: Batches = Box::new(RecordBatchStreamReader::from_pyarrow_bound(edges)?);
        let schema = Some(edges.schema());
        let tables =
            [(Table::Edges, edges)].into_iter().chain(nodes.map(|nodes| (Table::Nodes, nodes)));
        Ok(Self { schema, ..Self::of(Tables(Mutex::new(tables.collect()))) })
    }

    #[staticmethod]
    fn network(network: &Network) -> Self {
        let size = network.network.node_count().checked_add(network.network.edge_count());
        Self { size, ..Self::of(Whole(AssertUnwindSafe(network.network.clone()))) }
    }

    /// Whether this column of the table of edges holds numbers.
    fn is_numeric(&self, column: &str) -> bool {
        match self
            .schema
            .as_ref()
            .and_then(|schema| schema.field_with_name(column).ok())
            .map(|field| field.data_type())
        {
            Some(DataType::Dictionary(_, values)) => values.is_numeric(),
            other => other.is_some_and(DataType::is_numeric),
        }
    }
}

impl Source {
    fn of(feed: impl Feed + 'static) -> Self {
        Self { feed: Arc::new(feed), schema: None, size: None }
    }

    fn listed(listed: Listed) -> Self {
        let nodes = match &listed.nodes {
            Nodes::Counted(count) => u64::from(*count),
            Nodes::Named(ids) => ids.len() as u64,
        };
        // An entry of a matrix may stand for as many edges as its value.
        let repeats: f64 = listed.values.iter().flatten().map(|value| value.abs()).sum();
        let size = (nodes + listed.ends[0].len() as u64).checked_add(repeats as u64);
        Self { size, ..Self::of(listed) }
    }
}

#[derive(Debug, FromPyObject)]
enum Nodes {
    Counted(u32),
    Named(Vec<String>),
}

#[derive(Debug)]
struct Listed {
    name: String,
    nodes: Nodes,
    ends: [Vec<u32>; 2],
    directed: bool,
    /// Of the nodes and of the edges.
    columns: [Vec<Column>; 2],
    /// The entries, if this is a matrix.
    values: Option<Vec<f64>>,
}

fn declare(columns: [&[Column]; 2], directed: bool, loader: &mut Loader) -> Result<()> {
    let reading = loader.reading();
    if reading.ignore_case || reading.source_column.is_some() || reading.target_column.is_some() {
        return Err(Error::Refused(
            "`ignore_case`, `source_column` and `target_column` are for files and tables".into(),
        ));
    }
    loader.warn_of_unused_options("a graph or an array", &[]);
    loader.expect_exact_ids();
    if !directed {
        loader.expect_undirected();
    }
    for (table, columns) in [Table::Nodes, Table::Edges].into_iter().zip(columns) {
        columns.iter().for_each(|column| loader.declare(table, column.name(), column.value_type()));
    }
    Ok(())
}

fn fill<'a>(attributes: &'a mut Attributes, columns: &[Column], row: u64) -> &'a mut Attributes {
    attributes.clear();
    columns
        .iter()
        .for_each(|column| attributes.push(column.name(), column.get(row).unwrap_or_default()));
    attributes
}

impl Feed for Listed {
    fn name(&self) -> &str {
        &self.name
    }

    fn feed(&self, loader: &mut Loader) -> Result<()> {
        let ([sources, targets], [of_nodes, of_edges]) = (&self.ends, &self.columns);
        declare([of_nodes, of_edges], self.directed, loader)?;
        // Clusters without names are known by their numbers from 1.
        let first = u32::from(loader.purpose() == fiberlift_io::Purpose::Quotient);
        let ids: Labels = match &self.nodes {
            Nodes::Counted(count) => {
                loader.expect((*count).into(), sources.len() as u64)?;
                (first..first + count).map(|node| node.to_string()).collect()
            }
            Nodes::Named(ids) => ids.iter().collect(),
        };
        let mut attributes = Attributes::default();
        (0..)
            .zip(ids.iter())
            .try_for_each(|(node, id)| loader.node(id, fill(&mut attributes, of_nodes, node)))?;
        self.values.iter().for_each(|_| loader.expect_matrix());
        let is_bare =
            of_edges.is_empty() && self.values.iter().flatten().all(|&value| value == 1.0);
        if is_bare && first == 0 && matches!(self.nodes, Nodes::Counted(_)) {
            return loader.numbered_edges(sources, targets, self.directed);
        }
        for (edge, (&source, &target)) in sources.iter().zip(targets).enumerate() {
            let value = self.values.as_ref().map(|values| values[edge].to_string());
            fill(&mut attributes, of_edges, edge as u64);
            value.iter().for_each(|value| attributes.push("value", value));
            let [from, to] = [source, target].map(|end| ids.get(end as usize).unwrap_or_default());
            let place = || match &self.nodes {
                Nodes::Counted(_) => format!("the edge from {source} to {target}"),
                Nodes::Named(_) => format!("the edge from {from} to {to}"),
            };
            loader.edge(from, to, self.directed, &attributes).map_err(|error| error.at(place()))?;
        }
        Ok(())
    }
}

type Batches = Box<dyn RecordBatchReader + Send>;

fn fetch(table: &Bound<PyAny>) -> PyResult<Batches> {
    let reader = RecordBatchStreamReader::from_pyarrow_bound(table)?;
    let schema = reader.schema();
    let batches: Vec<_> = table.py().detach(|| reader.collect());
    Ok(Box::new(RecordBatchIterator::new(batches, schema)))
}

struct Tables(Mutex<Vec<(Table, Batches)>>);

impl fmt::Debug for Tables {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl Feed for Tables {
    fn name(&self) -> &str {
        "table"
    }

    fn feed(&self, loader: &mut Loader) -> Result<()> {
        let mut tables = lock(&self.0);
        tables.drain(..).try_for_each(|(table, reader)| load_batches(reader, table, loader))
    }
}

/// One of our own networks.
struct Whole(AssertUnwindSafe<Shared>);

impl fmt::Debug for Whole {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl Feed for Whole {
    fn name(&self) -> &str {
        "network"
    }

    fn feed(&self, loader: &mut Loader) -> Result<()> {
        let (network, quotient) = (&**self.0, self.0.quotient());
        let (of_nodes, of_edges, directed) =
            (network.node_attributes(), network.edge_attributes(), network.is_directed());
        declare([of_nodes, of_edges], directed, loader)?;
        loader.expect(network.node_count(), network.edge_count())?;
        let first = first_id(network);
        let id =
            |node: u64| network.id(node).map_or_else(|| (node + first).to_string(), String::from);
        let mut attributes = Attributes::default();
        for node in 0..network.node_count() {
            fill(&mut attributes, of_nodes, node)
                .push("cluster", &quotient.name(network.member(node).cluster));
            attributes.push("label", network.label(node).unwrap_or_default());
            loader.expect(0, 0).and_then(|()| loader.node(&id(node), &attributes))?;
        }
        let is_bare =
            of_edges.is_empty() && quotient.edge_types().is_empty() && !network.is_weighted();
        let (mut nodes, mut edges, mut row) = (0..network.node_count(), Edges::default(), 0);
        while let Some(chunk) = Table::Edges.take_chunk(network, &mut nodes, 1 << 16) {
            network.edges(chunk, &mut edges);
            if is_bare && network.id(0).is_none() {
                let ends = edges
                    .iter()
                    .map(|edge| ((edge.source + first) as u32, (edge.target + first) as u32));
                let (sources, targets): (Vec<_>, Vec<_>) = ends.unzip();
                loader.numbered_edges(&sources, &targets, directed)?;
                continue;
            }
            for edge in edges.iter() {
                fill(&mut attributes, of_edges, row).push("kind", quotient.edge_type(edge.kind));
                if network.is_weighted() {
                    attributes.push("weight", &edge.weight().to_string());
                }
                loader.edge(&id(edge.source), &id(edge.target), directed, &attributes)?;
                row += 1;
            }
        }
        Ok(())
    }
}
