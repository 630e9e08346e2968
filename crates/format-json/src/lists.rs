//! Finds the lists of nodes and of edges in a file.

use std::collections::BTreeMap;

use fiberlift_io::{Columns, Error, Loader, Result, Table, listed, quote, suggest};
use serde_json::value::RawValue;

use crate::items::item;

/// Items stay text until their turn, since a parsed one takes many times the room.
type Object<'a> = BTreeMap<String, &'a RawValue>;

#[derive(Default)]
pub(crate) struct Lists<'a> {
    /// Each with its id, where that is the key above it.
    pub(crate) nodes: Vec<(Option<String>, &'a RawValue)>,
    pub(crate) edges: Vec<&'a RawValue>,
    pub(crate) is_directed: Option<bool>,
    pub(crate) is_cytoscape: bool,
}

fn object(raw: &RawValue) -> Option<Object<'_>> {
    serde_json::from_str(raw.get()).ok()
}

fn array(raw: &RawValue) -> Result<Vec<&RawValue>> {
    serde_json::from_str(raw.get()).map_err(|_| Error::invalid("nodes and edges must be lists"))
}

impl<'a> Lists<'a> {
    pub(crate) fn of(root: &'a RawValue, loader: &mut Loader) -> Result<Self> {
        let mut lists = Self::default();
        lists.gather(root, 0, loader)?;
        Ok(lists)
    }

    fn gather(&mut self, raw: &'a RawValue, depth: usize, loader: &mut Loader) -> Result<()> {
        let Some(keys) = object(raw) else { return self.gather_from_array(array(raw)?, loader) };
        if let Some(said) = keys.get("directed") {
            let unclear = |_| Error::invalid("directed must be true or false");
            self.is_directed = Some(serde_json::from_str(said.get()).map_err(unclear)?);
        } else if let Some(kind) =
            keys.get("options").and_then(|options| object(options)?.remove("type"))
        {
            self.is_directed = Some(kind.get() != "\"undirected\"");
        }
        let asked = loader.reading().variable.as_deref();
        let names = asked.map_or(vec!["links", "edges"], |asked| vec![asked]);
        let found = names.into_iter().filter_map(|key| keys.get(key)).map(|edges| array(edges));
        let edges = found.collect::<Result<Vec<_>>>()?.into_iter().max_by_key(Vec::len);
        if let Some(nodes) = keys.get("nodes") {
            self.nodes = match object(nodes) {
                Some(by_id) => by_id.into_iter().map(|(id, node)| (Some(id), node)).collect(),
                None => array(nodes)?.into_iter().map(|node| (None, node)).collect(),
            };
        } else if let Some(inner) = keys.get("elements").or(keys.get("graph"))
            && edges.is_none()
            && depth < 2
        {
            self.is_cytoscape |= keys.contains_key("elements");
            return self.gather(inner, depth + 1, loader);
        }
        // Cytoscape leaves out a list that is empty.
        let edges = edges.or((self.is_cytoscape && asked.is_none()).then(Vec::new));
        self.edges = edges.ok_or_else(|| lack_of_edges(&keys, asked))?;
        Ok(())
    }

    /// The array holds edges alone, or for Cytoscape.js nodes too.
    fn gather_from_array(&mut self, items: Vec<&'a RawValue>, loader: &mut Loader) -> Result<()> {
        if loader.reading().variable.is_some() {
            loader.warn("`variable` has no effect, since the file has only one list");
        }
        let mut is_node = Vec::with_capacity(items.len());
        let mut has_usual_edges = false;
        for raw in &items {
            let item = item(raw).unwrap_or_default();
            let is_edge = item.contains_key("source") && item.contains_key("target");
            has_usual_edges |= is_edge;
            is_node.push(!is_edge && (item.contains_key("id") || item.contains_key("name")));
        }
        let has_nodes = has_usual_edges || self.is_cytoscape;
        for (raw, is_node) in items.into_iter().zip(is_node) {
            if is_node && has_nodes { self.nodes.push((None, raw)) } else { self.edges.push(raw) }
        }
        let first = self.edges.first().map(|raw| serde_json::from_str::<Vec<String>>(raw.get()));
        if matches!(first, Some(Ok(cells)) if Columns::is_header(&cells, Table::Edges)) {
            return Err(Error::invalid(
                "the first pair looks like a header; remove it, or save the table as CSV",
            ));
        }
        Ok(())
    }
}

fn lack_of_edges(keys: &Object, asked: Option<&str>) -> Error {
    let is_list =
        |(key, value): &(&String, &&RawValue)| *key != "nodes" && value.get().starts_with('[');
    let lists: Vec<&str> = keys.iter().filter(is_list).map(|(key, _)| key.as_str()).collect();
    if let Some(asked) = asked {
        return Error::Refused(format!(
            "there is no list {}; {}",
            quote(asked),
            suggest(asked, lists)
        ));
    }
    if lists.contains(&"rels") {
        return Error::invalid(
            "this is Neo4j's APOC export as JSON; export the graph with apoc.export.graphml.all instead",
        );
    }
    if lists.is_empty() {
        return Error::invalid(
            "there is no list of links or edges; networkx writes one with node_link_data",
        );
    }
    Error::invalid(format!(
        "there is no list of links or edges; if they have another name, give it with `variable`: {}",
        listed(lists.into_iter().map(quote))
    ))
}
