//! The loop over a networkx graph's edges, which in Python takes longer than colouring them.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::feeds::Ends;

/// The edges in the order of `graph.edges`, and the attributes of each unless none has any.
/// `keys` has the nodes in the graph's order.
#[pyfunction]
pub(crate) fn networkx_edges<'py>(
    adjacency: &Bound<'py, PyAny>,
    keys: &Bound<'py, PyList>,
    is_directed: bool,
    is_multigraph: bool,
) -> PyResult<(Ends, Vec<Bound<'py, PyAny>>)> {
    let places = PyDict::new(keys.py());
    for (place, key) in keys.iter().enumerate() {
        places.set_item(key, place)?;
    }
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
    if rows.iter().all(|row| row.cast::<PyDict>().is_ok_and(|row| row.is_empty())) {
        rows.clear();
    }
    Ok((Ends([sources, targets]), rows))
}

/// A view of a graph has other mappings than dicts.
fn as_dict<'py>(mapping: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    match mapping.cast_into_exact() {
        Ok(dict) => Ok(dict),
        Err(other) => PyDict::from_sequence(&other.into_inner().call_method0("items")?),
    }
}
