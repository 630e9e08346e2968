use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use fiberlift_core::ValueType;
use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, quote,
};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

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
            (Vec::new(), HashSet::new(), Attributes::default());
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
        let all_ends = || edges.iter().filter_map(|raw| ends(&mut item(raw).ok()?).ok()).flatten();
        let place = |end: &Value| end.as_u64().and_then(|place| ids.get(place as usize));
        let counts_places = all_ends().all(|end| place(&end).is_some())
            && !all_ends().all(|end| known.contains(&*spell(&end)));
        for (index, raw) in edges.iter().enumerate() {
            let mut load = || {
                let mut item = item(raw)?;
                let ends = ends(&mut item)?;
                let [source, target] = ends.each_ref().map(|end| {
                    place(end).filter(|_| counts_places).map_or_else(|| spell(end), Cow::from)
                });
                let is_undirected = item.get("undirected") == Some(&Value::Bool(true));
                fill(&mut attributes, &item, Table::Edges, loader);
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

fn ends(edge: &mut Item) -> Result<[Value; 2]> {
    let [source, target] = ENDS.map(|keys| {
        let end = keys.iter().find_map(|key| edge.shift_remove(*key)).filter(|end| !end.is_null());
        // d3 replaces each end by its node.
        let end = end
            .map(|end| ["id", "index"].iter().find_map(|key| end.get(key).cloned()).unwrap_or(end));
        end.ok_or_else(|| Error::invalid(format!("it has no {}", keys[0])))
    });
    Ok([source?, target?])
}

fn spell(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::String(text) => text.into(),
        other => other.to_string().into(),
    }
}

fn fill(attributes: &mut Attributes, item: &Item, table: Table, loader: &mut Loader) {
    attributes.clear();
    for (key, value) in item {
        if value.as_str().is_some_and(|text| !["NaN", "inf", "-inf"].contains(&text)) {
            loader.declare(table, key, ValueType::Text);
        }
        attributes.push(key, &spell(value));
    }
}
