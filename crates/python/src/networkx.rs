//! The loop over a networkx graph's edges, which in Python takes longer than colouring them.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Sources and targets by their places, and the attributes of each edge.
type Edges<'py> = ([Bound<'py, PyArray1<u32>>; 2], Vec<Bound<'py, PyAny>>);

/// The edges in the order of `graph.edges`. `places` numbers the nodes in the graph's order.
#[pyfunction]
pub(crate) fn networkx_edges<'py>(
    adjacency: &Bound<'py, PyAny>,
    places: &Bound<'py, PyDict>,
    is_directed: bool,
    is_multigraph: bool,
) -> PyResult<Edges<'py>> {
    let place_of = |key: Bound<'py, PyAny>| places.as_any().get_item(key)?.extract::<u32>();
    let (mut sources, mut targets, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for entry in adjacency.try_iter()? {
        adjacency.py().check_signals()?;
        let (key, neighbours) = entry?.extract()?;
        let source = place_of(key)?;
        for (neighbour, attributes) in as_dict(neighbours)? {
            let target = place_of(neighbour)?;
            // An undirected edge stands at both its ends.
            if !is_directed && target < source {
                continue;
            }
            if is_multigraph {
                rows.extend(as_dict(attributes)?.values());
            } else {
                rows.push(attributes);
            }
            sources.resize(rows.len(), source);
            targets.resize(rows.len(), target);
        }
    }
    Ok(([sources, targets].map(|ends| ends.into_pyarray(adjacency.py())), rows))
}

/// A view of a graph has other mappings than dicts.
fn as_dict<'py>(mapping: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    match mapping.cast_into_exact() {
        Ok(dict) => Ok(dict),
        Err(other) => PyDict::from_sequence(&other.into_inner().call_method0("items")?),
    }
}
