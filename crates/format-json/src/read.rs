use std::borrow::Cow;
use std::collections::BTreeMap;

use fiberlift_core::ValueType;
use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, quote,
};
use foldhash::HashSet;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::flat::{self, Edge};
use crate::scan::{has_network_keys, quote_odd_numbers};

/// Keys under which some programs keep a node's or an edge's values.
const WRAPPERS: [&str; 3] = ["data", "attributes", "metadata"];
const ENDS: [[&str; 2]; 2] = [["source", "from"], ["target", "to"]];

/// Items stay text until their turn, since a parsed one takes many times the room.
type Object<'a> = BTreeMap<String, &'a RawValue>;
type Item = Map<String, Value>;

pub(crate) struct NodeLink;

impl Importer for NodeLink {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(has_network_keys(sample.text)))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let text = source.into_text()?;
        let text = quote_odd_numbers(&text);
        let root = serde_json::from_str(&text).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            Error::invalid(if error.is_eof() { "the file is cut short" } else { cause })
                .at(format!("line {}, column {}", error.line(), error.column()))
        })?;
        let mut lists = Lists::default();
        lists.gather(root, 0)?;
        lists.load(loader)
    }
}

#[derive(Default)]
struct Lists<'a> {
    /// Each with its id, where that is the key above it.
    nodes: Vec<(Option<String>, &'a RawValue)>,
    edges: Option<Vec<&'a RawValue>>,
    is_directed: Option<bool>,
    is_cytoscape: bool,
}

fn object(raw: &RawValue) -> Option<Object<'_>> {
    serde_json::from_str(raw.get()).ok()
}

fn array(raw: &RawValue) -> Result<Vec<&RawValue>> {
    serde_json::from_str(raw.get()).map_err(|_| Error::invalid("nodes and edges must be lists"))
}

impl<'a> Lists<'a> {
    fn gather(&mut self, raw: &'a RawValue, depth: usize) -> Result<()> {
        let Some(keys) = object(raw) else {
            // Cytoscape.js may have one list of both.
            let (edges, nodes): (_, Vec<_>) = array(raw)?.into_iter().partition(|raw| {
                item(raw)
                    .is_ok_and(|item| item.contains_key("source") && item.contains_key("target"))
            });
            (self.edges, self.nodes) =
                (Some(edges), nodes.into_iter().map(|node| (None, node)).collect());
            return Ok(());
        };
        if let Some(said) = keys.get("directed") {
            let unclear = |_| Error::invalid("directed must be true or false");
            self.is_directed = Some(serde_json::from_str(said.get()).map_err(unclear)?);
        } else if let Some(kind) =
            keys.get("options").and_then(|options| object(options)?.remove("type"))
        {
            self.is_directed = Some(kind.get() != "\"undirected\"");
        }
        let edges = ["links", "edges"].iter().filter_map(|key| keys.get(*key));
        self.edges = edges
            .map(|edges| array(edges))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .max_by_key(Vec::len);
        match (keys.get("nodes"), keys.get("elements").or(keys.get("graph"))) {
            (Some(nodes), _) => {
                self.nodes = match object(nodes) {
                    Some(by_id) => by_id.into_iter().map(|(id, node)| (Some(id), node)).collect(),
                    None => array(nodes)?.into_iter().map(|node| (None, node)).collect(),
                }
            }
            (None, Some(inner)) if self.edges.is_none() && depth < 2 => {
                self.is_cytoscape |= keys.contains_key("elements");
                self.gather(inner, depth + 1)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn load(self, loader: &mut Loader) -> Result<()> {
        let edges = self.edges.or(self.is_cytoscape.then(Vec::new)).ok_or_else(|| {
            Error::invalid(
                "there is no list of links or edges; networkx writes one with node_link_data",
            )
        })?;
        match self.is_directed {
            Some(false) => loader.expect_undirected(),
            None if !self.is_cytoscape && !loader.reading().undirected => {
                loader.note("the file does not say whether it is directed, so it is read as directed; `undirected` says otherwise");
            }
            _ => {}
        }
        if !self.nodes.is_empty() {
            loader.expect_listed_nodes();
        }
        let (mut ids, mut known, mut attributes) =
            (Vec::new(), HashSet::default(), Attributes::default());
        for (index, (key, raw)) in self.nodes.into_iter().enumerate() {
            let load = || {
                let mut item = item(raw)?;
                let stated = item.shift_remove("id").or_else(|| item.shift_remove("key"));
                let id = key.or(stated.as_ref().or(item.get("name")).map(|id| spell(id).into()));
                // Without an id of its own, a node is known by its place, and its name may repeat.
                let id = id
                    .filter(|id| stated.is_some() || !known.contains(id))
                    .unwrap_or_else(|| index.to_string());
                if !known.insert(id.clone()) {
                    return Err(Error::invalid(format!("a second node has the id {}", quote(&id))));
                }
                fill(&mut attributes, &item, Table::Nodes, loader);
                loader.node(&id, &attributes).map(|()| ids.push(id))
            };
            load().map_err(|error| error.at(format!("node {}", index + 1)))?;
        }
        // d3 and early networkx name a node by its place in the list.
        let all_ends = || edges.iter().filter_map(|raw| edge(raw).ok()).flat_map(|edge| edge.ends);
        let place = |end: &Value| end.as_u64().and_then(|place| ids.get(place as usize));
        let are_ids_places = (0u64..).zip(&ids).all(|(place, id)| *id == place.to_string());
        let counts_places = !are_ids_places
            && all_ends().all(|end| place(&end).is_some())
            && !all_ends().all(|end| known.contains(&*spell(&end)));
        for (index, raw) in edges.iter().enumerate() {
            let mut load = || {
                let Edge { ends, values } = edge(raw)?;
                let [source, target] = ends.each_ref().map(|end| {
                    place(end).filter(|_| counts_places).map_or_else(|| spell(end), Cow::from)
                });
                let is_undirected =
                    values.iter().any(|(key, value)| key == "undirected" && value == true);
                let values = values.iter().map(|(key, value)| (key, value));
                fill(&mut attributes, values, Table::Edges, loader);
                loader.edge(
                    &source,
                    &target,
                    self.is_directed != Some(false) && !is_undirected,
                    &attributes,
                )
            };
            load().map_err(|error| error.at(format!("edge {}", index + 1)))?;
        }
        Ok(())
    }
}

/// A node or an edge with its values on one level. A node may be a bare id, and an edge a pair.
fn item(raw: &RawValue) -> Result<Item> {
    let mut item = match serde_json::from_str(raw.get()).map_err(Error::invalid)? {
        Value::Object(item) => item,
        Value::Array(values) => {
            ["source", "target", "weight"].map(String::from).into_iter().zip(values).collect()
        }
        id => Item::from_iter([("id".into(), id)]),
    };
    let is_wrapped = !["id", "key", "source"].iter().any(|key| item.contains_key(*key));
    for wrapper in WRAPPERS {
        if let Some(Value::Object(inner)) = item
            .get_mut(wrapper)
            .map(|inner| if inner.is_object() { inner.take() } else { Value::Null })
        {
            // What Cytoscape keeps beside its data is the look.
            item.retain(|key, _| !is_wrapped && key != wrapper);
            inner.into_iter().for_each(|(key, value)| _ = item.entry(key).or_insert(value));
        }
    }
    Ok(item)
}

fn edge(raw: &RawValue) -> Result<Edge<'_>> {
    flat::edge(raw).map_or_else(|| any_edge(raw), Ok)
}

fn any_edge(raw: &RawValue) -> Result<Edge<'_>> {
    let mut edge = item(raw)?;
    let [source, target] = ENDS.map(|keys| {
        let end = keys.iter().find_map(|key| edge.shift_remove(*key)).filter(|end| !end.is_null());
        // d3 replaces each end by its node.
        let end = end
            .map(|end| ["id", "index"].iter().find_map(|key| end.get(key).cloned()).unwrap_or(end));
        end.ok_or_else(|| Error::invalid(format!("it has no {}", keys[0])))
    });
    let values = edge.into_iter().map(|(key, value)| (key.into(), value)).collect();
    Ok(Edge { ends: [source?, target?], values })
}

fn spell(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::String(text) => text.into(),
        other => other.to_string().into(),
    }
}

fn fill<'a>(
    attributes: &mut Attributes,
    values: impl IntoIterator<Item = (impl AsRef<str>, &'a Value)>,
    table: Table,
    loader: &mut Loader,
) {
    attributes.clear();
    for (key, value) in values {
        let key = key.as_ref();
        if value.as_str().is_some_and(|text| !["NaN", "inf", "-inf"].contains(&text)) {
            loader.declare(table, key, ValueType::Text);
        }
        attributes.push(key, &spell(value));
    }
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
                let any = any_edge(&raw).unwrap();
                assert_eq!((flat.ends, flat.values), (any.ends, any.values), "{raw}");
                taken += 1;
            }
        }
        assert!(taken > 100, "{taken}");
    }
}
