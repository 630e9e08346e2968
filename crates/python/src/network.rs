use std::path::PathBuf;
use std::sync::Arc;

use fiberlift::api::{self, Partition};
use fiberlift_core::{Column, EdgeList, Graph, Labels, ValueType};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays;
use crate::call::Call;
use crate::description::{Words, from_words, to_words};
use crate::keywords::Keywords;
use crate::quotient::Quotient;

pub(crate) type Shared = Arc<dyn api::Network + Send>;
/// A column's name, the name of its Python type, and its cells as text, empty where missing.
pub(crate) type Cells = (String, String, Vec<String>);

const TYPES: [(&str, ValueType); 4] = [
    ("str", ValueType::Text),
    ("int", ValueType::Integer),
    ("float", ValueType::Real),
    ("bool", ValueType::Boolean),
];

pub(crate) fn columns(cells: Vec<Cells>) -> Vec<Column> {
    let column = |(name, type_name, cells): Cells| {
        let known = TYPES.into_iter().find(|known| known.0 == type_name);
        Column::new(name, known.unwrap_or(TYPES[0]).1, cells)
    };
    cells.into_iter().map(column).collect()
}

fn cells(columns: &[Column], rows: u64) -> Vec<Cells> {
    let cells = |column: &Column| {
        let known = TYPES.into_iter().find(|known| known.1 == column.value_type());
        let cells = (0..rows).map(|row| column.get(row).unwrap_or_default().into());
        (column.name().into(), known.unwrap_or(TYPES[0]).0.into(), cells.collect())
    };
    columns.iter().map(cells).collect()
}

/// Nodes of a file that had no ids are 1, 2, …; those of an expansion count from 0.
pub(crate) fn first_id(network: &dyn api::Network) -> u64 {
    u64::from(!network.is_simple())
}

/// A network with its clusters.
#[pyclass(frozen, module = "fiberlift._native")]
pub(crate) struct Network {
    pub(crate) network: Shared,
    pub(crate) seed: Option<u64>,
    recipe: String,
    /// Those of an expansion, which its datasets record.
    options: Option<String>,
    /// Those at which an estimated quotient expands, where they may not be the clusters' own.
    estimated_sizes: Option<Vec<u64>>,
}

/// All of a network that was read, as the package's `_Contents` pickles it.
#[derive(FromPyObject)]
struct Contents<'py> {
    ends: [PyReadonlyArray1<'py, i64>; 2],
    kinds: PyReadonlyArray1<'py, i64>,
    types: Vec<String>,
    weights: PyReadonlyArray1<'py, f64>,
    directed: bool,
    clusters: PyReadonlyArray1<'py, i64>,
    names: [Option<Vec<String>>; 2],
    cells: [Vec<Cells>; 2],
    description: Option<Words>,
}

impl Network {
    pub(crate) fn drawn(network: Shared, seed: Option<u64>, recipe: String) -> Self {
        Self { network, seed, recipe, options: None, estimated_sizes: None }
    }

    /// The last network that was drawn.
    pub(crate) fn expanded(report: &api::ExpandReport) -> Option<Self> {
        let seed = report.seed.map(|first| first + (report.networks - 1));
        let drawn = Self::drawn(report.network.clone()?, seed, report.recipe.clone());
        Some(Self { options: Some(report.options.clone()), ..drawn })
    }

    pub(crate) fn colored(partition: Arc<Partition>) -> Self {
        let estimated_sizes = partition.estimate().map(|estimate| estimate.sizes.clone());
        Self { estimated_sizes, ..Self::found(partition) }
    }

    pub(crate) fn found(network: Shared) -> Self {
        Self::drawn(network, None, String::new())
    }
}

#[pymethods]
impl Network {
    #[staticmethod]
    fn restore(call: Call, contents: Contents, quotient: Option<&Quotient>) -> PyResult<Self> {
        let narrow = |array: &PyReadonlyArray1<i64>| {
            Vec::from_iter(array.as_array().iter().map(|&number| number as u32))
        };
        let (mut list, [of_nodes, of_edges]) = (EdgeList::default(), contents.cells.map(columns));
        [list.sources, list.targets] = contents.ends.each_ref().map(narrow);
        (list.kinds, list.types, list.attributes) =
            (narrow(&contents.kinds), contents.types, of_edges);
        list.weights = contents.weights.as_array().to_vec();
        let (clusters, quotient) =
            (narrow(&contents.clusters), quotient.map(|given| given.quotient.clone()));
        let (directed, [labels, ids]) =
            (contents.directed, contents.names.map(|names| names.map(Labels::from_iter)));
        let description = contents.description.map(from_words);
        call.run(move |_| {
            let build = if directed { Graph::directed } else { Graph::undirected };
            let graph = build(clusters.len(), list)?.with_attributes(of_nodes);
            let graph = labels.into_iter().try_fold(graph, Graph::with_labels)?;
            let graph = ids.into_iter().try_fold(graph, Graph::with_ids)?;
            let partition = Partition::from_parts(graph, clusters, quotient)?;
            Ok(Self::found(Arc::new(description.into_iter().fold(partition, Partition::described))))
        })
    }

    #[getter]
    fn num_nodes(&self) -> u64 {
        self.network.node_count()
    }

    #[getter]
    fn first_id(&self) -> u64 {
        first_id(&*self.network)
    }

    #[getter]
    fn num_edges(&self) -> u64 {
        self.network.edge_count()
    }

    #[getter]
    fn num_clusters(&self) -> usize {
        self.network.sizes().len()
    }

    #[getter]
    fn directed(&self) -> bool {
        self.network.is_directed()
    }

    #[getter]
    fn weighted(&self) -> bool {
        self.network.is_weighted()
    }

    #[getter]
    fn sizes(&self) -> Vec<u64> {
        self.network.sizes().to_vec()
    }

    fn edge_types(&self, py: Python) -> Vec<String> {
        py.detach(|| self.network.quotient().edge_types().to_vec())
    }

    fn quotient(&self, py: Python) -> Option<Quotient> {
        let sizes = self.estimated_sizes.clone().unwrap_or_else(|| self.sizes());
        let quotient = || Quotient::new(self.network.quotient().clone(), Some(sizes));
        let description = self.network.description().cloned();
        self.network.has_quotient().then(|| py.detach(quotient).described(description))
    }

    fn description(&self) -> Option<Words> {
        self.network.description().map(to_words)
    }

    /// The labels and the ids, if the nodes have such.
    fn names(&self) -> [Option<Vec<&str>>; 2] {
        let nodes = 0..self.num_nodes();
        [
            nodes.clone().map(|node| self.network.label(node)).collect(),
            nodes.map(|node| self.network.id(node)).collect(),
        ]
    }

    /// The other attributes of the nodes and of the edges.
    fn cells(&self) -> [Vec<Cells>; 2] {
        [
            cells(self.network.node_attributes(), self.num_nodes()),
            cells(self.network.edge_attributes(), self.num_edges()),
        ]
    }

    /// Fills an array with all sources, and then all targets.
    fn fill_ends(&self, call: Call, mut ends: PyReadwriteArray1<i64>) -> PyResult<()> {
        arrays::fill_ends(&call, &*self.network, ends.as_slice_mut()?)
    }

    fn fill_kinds(&self, call: Call, mut kinds: PyReadwriteArray1<i64>) -> PyResult<()> {
        arrays::fill_edges(&call, &*self.network, kinds.as_slice_mut()?, |edge| edge.kind as i64)
    }

    fn fill_weights(&self, call: Call, mut weights: PyReadwriteArray1<f64>) -> PyResult<()> {
        arrays::fill_edges(&call, &*self.network, weights.as_slice_mut()?, |edge| edge.weight())
    }

    fn fill_clusters(&self, call: Call, mut clusters: PyReadwriteArray1<i64>) -> PyResult<()> {
        arrays::fill_clusters(&call, &*self.network, clusters.as_slice_mut()?)
    }

    fn write(&self, call: Call, keywords: &Bound<PyDict>) -> PyResult<Vec<PathBuf>> {
        let (mut request, mut keywords) = (api::Write::default(), Keywords::new(keywords));
        (request.output, request.part, request.table) =
            (keywords.outputs()?, keywords.part()?, keywords.choice("table")?);
        (request.seed, request.recipe) = (self.seed, self.recipe.clone());
        request.options = self.options.clone();
        request.edge_clusters = keywords.switch("edge_clusters")?;
        request.partition_by = keywords.choice("partition_by")?;
        keywords.finish()?;
        let network = self.network.clone();
        call.run(move |context| api::write(&*network, request, context))
    }
}
