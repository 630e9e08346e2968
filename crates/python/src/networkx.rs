//! The loop over a networkx graph's edges, which in Python takes longer than colouring them.

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList};

use crate::feeds::Ends;

/// The place of each node, by its key.
enum Places<'py> {
    /// The keys are so many integers from 0.
    /// Gain: 1.1× on `quotient` of 20 nodes, with the use of `counts_from_zero` for their names.
    Counted(usize),
    Listed(Bound<'py, PyDict>),
}

impl<'py> Places<'py> {
    fn of(keys: &Bound<'py, PyList>) -> PyResult<Self> {
        if counts_from_zero(keys) {
            return Ok(Self::Counted(keys.len()));
        }
        let places = PyDict::new(keys.py());
        for (place, key) in keys.iter().enumerate() {
            places.set_item(key, place)?;
        }
        Ok(Self::Listed(places))
    }

    fn get(&self, key: &Bound<'py, PyAny>) -> PyResult<u32> {
        match self {
            // Whatever equals a small integer, such as 1.0, has it as its hash.
            Self::Counted(count) => match key.hash()? as usize {
                place if place < *count => Ok(place as u32),
                _ => Err(PyKeyError::new_err(key.clone().unbind())),
            },
            Self::Listed(places) => places.as_any().get_item(key)?.extract(),
        }
    }
}

/// Whether the keys are the integers 0, 1, 2 and so on.
#[pyfunction]
pub(crate) fn counts_from_zero(keys: &Bound<PyList>) -> bool {
    keys.iter().enumerate().all(|(place, key)| {
        key.is_exact_instance_of::<PyInt>() && key.extract().is_ok_and(|key: usize| key == place)
    })
}

/// The edges in the order of `graph.edges`, and the attributes of each unless none has any.
/// `keys` has the nodes in the graph's order.
#[pyfunction]
pub(crate) fn networkx_edges<'py>(
    adjacency: &Bound<'py, PyAny>,
    keys: &Bound<'py, PyList>,
    is_directed: bool,
    is_multigraph: bool,
) -> PyResult<(Ends, Vec<Bound<'py, PyAny>>)> {
    let places = Places::of(keys)?;
    let (mut sources, mut targets, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for entry in adjacency.try_iter()? {
        adjacency.py().check_signals()?;
        let (key, neighbours) = entry?.extract()?;
        let source = places.get(&key)?;
        for (neighbour, attributes) in as_dict(neighbours)? {
            let target = places.get(&neighbour)?;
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
