//! Which two keys of an edge are its ends. Where they are not the usual ones, the edges are weighed
//! like the rows of a table, whose columns are their keys.

use fiberlift_io::{Columns, Error, Loader, Result, Table, quote};
use foldhash::HashSet;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::flat::{self, Edge};
use crate::items::{Item, item, spell_id};

const USUAL: [[&str; 2]; 2] = [["source", "from"], ["target", "to"]];
/// So many edges are weighed.
const SAMPLED_EDGES: usize = 1000;
/// Further keys are attributes, and cannot be ends.
const MOST_KEYS: usize = 1000;

pub(crate) enum Ends {
    Usual,
    Chosen { keys: Vec<String>, columns: Box<Columns> },
}

impl Ends {
    pub(crate) fn choose(
        edges: &[&RawValue],
        has_nodes: bool,
        loader: &mut Loader,
    ) -> Result<Self> {
        let reading = loader.reading();
        let Some(Ok(first)) = edges.first().map(|raw| item(raw)) else { return Ok(Self::Usual) };
        let is_usual = USUAL.iter().all(|keys| keys.iter().any(|key| first.contains_key(*key)));
        let is_asked = reading.source_column.is_some() || reading.target_column.is_some();
        // Beside `tf` and `target`, a key `source` may say where the edge was found.
        let is_plain = has_nodes || first.len() == 2 || edges[0].get().starts_with('[');
        if is_usual && is_plain && !is_asked {
            return Ok(Self::Usual);
        }
        let sample: Vec<Item> =
            edges.iter().take(SAMPLED_EDGES).flat_map(|raw| item(raw)).collect();
        let mut seen = HashSet::default();
        let all_keys = sample.iter().flat_map(Item::keys).filter(|key| seen.insert(*key));
        let mut keys: Vec<String> = all_keys.take(MOST_KEYS).cloned().collect();
        if keys.len() < 2 {
            return Ok(Self::Usual);
        }
        // Types or weights may start after the sample.
        for asked in reading.edge_type.iter().chain(&reading.weight_column) {
            let has_key = |raw: &&RawValue| item(raw).is_ok_and(|edge| edge.contains_key(asked));
            if !keys.contains(asked) && edges.iter().any(has_key) {
                keys.push(asked.clone());
            }
        }
        let cell = |edge: &Item, key| edge.get(key).map(|end| spell_id(node_in(end)).into_owned());
        let cells: Vec<Vec<String>> = sample
            .iter()
            .map(|edge| keys.iter().map(|key| cell(edge, key).unwrap_or_default()).collect())
            .collect();
        let rows: Vec<Vec<&str>> =
            cells.iter().map(|row| row.iter().map(String::as_str).collect()).collect();
        let columns = Columns::with_evidence(&keys, &rows, &[], Table::Edges, loader)?;
        if !columns.has_plain_ids() {
            return Err(Error::invalid(
                "the ends of these edges are spelled as in Cytoscape's or Neo4j's tables; save them as CSV",
            ));
        }
        let chosen = [0, 1].map(|end| keys[columns.keys()[end]].as_str());
        if chosen == USUAL.map(|keys| keys[0]) && !is_asked {
            return Ok(Self::Usual);
        }
        Ok(Self::Chosen { keys, columns: Box::new(columns) })
    }

    pub(crate) fn edge<'a>(&self, raw: &'a RawValue) -> Result<Edge<'a>> {
        match self {
            Self::Usual => flat::edge(raw).map_or_else(|| any_edge(raw, USUAL), Ok),
            Self::Chosen { keys, columns } => {
                any_edge(raw, [0, 1].map(|end| [keys[columns.keys()[end]].as_str()]))
            }
        }
    }

    /// Takes out a value that gives the edge's direction, as Gephi's `Type` does, and returns it.
    pub(crate) fn take_direction(&self, edge: &mut Edge) -> Option<bool> {
        let Self::Chosen { keys, columns } = self else { return None };
        let (place, is_directed) = edge.values.iter().enumerate().find_map(|(place, entry)| {
            let word = entry.1.as_str()?;
            let column = keys.iter().position(|key| *key == entry.0)?;
            Some((place, columns.direction(column, word)?))
        })?;
        edge.values.remove(place);
        Some(is_directed)
    }

    /// Fails for ends that cannot be nodes. `is_node` is given where the file lists its nodes.
    pub(crate) fn check(
        &self,
        edge: &Edge,
        is_node: Option<&dyn Fn(&Value) -> bool>,
    ) -> Result<()> {
        let Self::Chosen { keys, columns } = self else { return Ok(()) };
        for (end, &column) in edge.ends.iter().zip(columns.keys()) {
            let fault = match is_node {
                Some(is_node) if is_node(end) => continue,
                Some(_) => "is none of the nodes",
                None if end.is_array() || end.is_object() => "holds several values, not one node",
                None => continue,
            };
            return Err(Error::invalid(format!(
                "its {} {fault}; `source_column` and `target_column` choose the keys of the ends",
                quote(&keys[column])
            )));
        }
        Ok(())
    }
}

/// d3 replaces each end by its node.
fn node_in(end: &Value) -> &Value {
    ["id", "index", "name"].iter().find_map(|key| end.get(key)).unwrap_or(end)
}

/// Each end is under the first of its keys that the edge has.
fn any_edge<'a, const KEYS: usize>(raw: &'a RawValue, keys: [[&str; KEYS]; 2]) -> Result<Edge<'a>> {
    let mut edge = item(raw)?;
    let [source, target] = keys.map(|keys| {
        let end = keys.iter().find_map(|key| edge.shift_remove(*key)).filter(|end| !end.is_null());
        let end = end.ok_or_else(|| Error::invalid(format!("it has no {}", quote(keys[0]))))?;
        Ok::<_, Error>(node_in(&end).clone())
    });
    let values = edge.into_iter().map(|(key, value)| (key.into(), value)).collect();
    Ok(Edge { ends: [source?, target?], values })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_takes_an_edge_as_the_general_way_does() {
        let keys = ["source", "target", "from", "w", "data", r"\u0077"];
        let values = ["1", "\"a\"", "null", "[2]", r#"{"id": 3}"#];
        let entries = keys.map(|key| values.map(|value| format!("\"{key}\": {value}"))).concat();
        let mut taken = 0;
        for (first, last) in
            entries.iter().flat_map(|one| entries.iter().map(move |other| (one, other)))
        {
            let text = format!("{{{first}, \"target\": 5, \"source\": 4, {last}}}");
            let raw = RawValue::from_string(text).unwrap();
            if let Some(flat) = flat::edge(&raw) {
                let any = any_edge(&raw, USUAL).unwrap();
                assert_eq!((flat.ends, flat.values), (any.ends, any.values), "{raw}");
                taken += 1;
            }
        }
        assert!(taken > 100, "{taken}");
    }
}
