use std::collections::HashMap;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, quote,
};
use fiberlift_xml::{Element, Event, named_type, root_name, truth, walk};

use crate::GraphMl;

impl Importer for GraphMl {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(root_name(sample.text).is_some_and(|root| root == "graphml")))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.expect_listed_nodes();
        let mut reader = Reader::default();
        walk(source, "graphml", |event| match event {
            Event::Open(element) => reader.open(element, loader),
            Event::Close { name, text } => reader.close(name, text, loader),
        })?;
        std::mem::take(&mut reader.deferred).iter().try_for_each(|item| reader.load(item, loader))
    }
}

/// A node or an edge with its data, still under the ids of their keys.
struct Item {
    id: String,
    /// The target of an edge, whose source is `id`, and whether it is directed.
    edge: Option<(String, bool)>,
    data: Attributes,
    /// A name given outside any key: by yEd's label, or on the tag itself.
    label: Option<String>,
    edge_id: Option<String>,
}

/// The keys of nodes, or those of edges; Cytoscape 2 uses one id for both.
#[derive(Default)]
struct Keys {
    names: HashMap<String, String>,
    defaults: Attributes,
}

#[derive(Default)]
struct Reader {
    keys: [Keys; 2],
    /// The key being declared: its name, and whether it is for nodes and for edges.
    open_key: Option<(String, [bool; 2])>,
    /// The key of the open `<data>`, and the number of elements open within it.
    open_data: Option<(String, usize)>,
    /// Whether each open graph is directed.
    graphs: Vec<bool>,
    has_graph: bool,
    open_ports: usize,
    items: Vec<Item>,
    /// Items that came before their keys, as Cytoscape 2 writes them, and all after those.
    deferred: Vec<Item>,
    attributes: Attributes,
}

impl Reader {
    fn open(&mut self, element: &Element, loader: &mut Loader) -> Result<()> {
        if let Some((_, depth)) = &mut self.open_data {
            *depth += 1;
            return Ok(());
        }
        let (id, edge) = match element.name() {
            "node" => {
                let id = element.require("id")?;
                // A node comes before those nested in it.
                loader.node(id, &Attributes::default())?;
                (id, None)
            }
            "edge" => {
                let default = self.graphs.last().copied().unwrap_or(true);
                let directed = element.get("directed").map_or(Ok(default), truth)?;
                (element.require("source")?, Some((element.require("target")?.into(), directed)))
            }
            "data" => {
                self.open_data = Some((element.get("key").unwrap_or_default().into(), 0));
                return Ok(());
            }
            "port" => {
                self.open_ports += 1;
                return Ok(());
            }
            "key" => return self.declare(element, loader),
            "graph" => return self.open_graph(element, loader),
            "hyperedge" => {
                return Err(Error::invalid("hyperedges have no place in a balanced colouring"));
            }
            _ => return Ok(()),
        };
        self.items.push(Item {
            id: id.into(),
            edge_id: element
                .get("id")
                .filter(|_| edge.is_some() && loader.reading().attributes)
                .map(String::from),
            edge,
            data: Attributes::default(),
            label: element.get("label").map(String::from),
        });
        Ok(())
    }

    fn declare(&mut self, key: &Element, loader: &mut Loader) -> Result<()> {
        let id = key.require("id")?;
        let (name, owner) =
            (key.get("attr.name").unwrap_or(id), key.get("for").map_or("all", str::trim));
        let owners = ["node", "edge"].map(|kind| owner == kind || owner == "all");
        for ((keys, table), _) in self
            .keys
            .iter_mut()
            .zip([Table::Nodes, Table::Edges])
            .zip(owners)
            .filter(|(_, owns)| *owns)
        {
            keys.names.insert(id.into(), name.into());
            loader.declare(table, name, named_type(key.get("attr.type").unwrap_or_default()));
        }
        let is_wanted =
            [owners[0] && loader.wants_of_nodes(name), owners[1] && loader.wants_of_edges(name)];
        self.open_key = Some((name.into(), is_wanted));
        Ok(())
    }

    fn open_graph(&mut self, graph: &Element, loader: &mut Loader) -> Result<()> {
        if self.graphs.is_empty() && std::mem::replace(&mut self.has_graph, true) {
            return Err(Error::invalid("a second graph begins; keep one graph a file"));
        }
        let directed = match (
            graph.get("edgedefault").map(|word| word.trim().to_lowercase()).as_deref(),
            self.graphs.last(),
        ) {
            (Some("directed"), _) => true,
            (Some("undirected"), _) => false,
            (Some(other), _) => {
                return Err(Error::invalid(format!(
                    "edgedefault is {}, not directed or undirected",
                    quote(other)
                )));
            }
            (None, Some(&outer)) => outer,
            (None, None) => {
                loader.note("the graph has no edgedefault, so it is read as directed; `undirected` says otherwise");
                true
            }
        };
        if !directed && self.graphs.is_empty() {
            loader.expect_undirected();
        }
        self.graphs.push(directed);
        Ok(())
    }

    fn close(&mut self, name: &str, text: &str, loader: &mut Loader) -> Result<()> {
        match (&mut self.open_data, name) {
            (Some((key, 0)), _) => {
                // The data of a nested graph or of a port is not that of the node around it.
                if self.items.len() >= self.graphs.len()
                    && self.open_ports == 0
                    && let Some(item) = self.items.last_mut()
                {
                    item.data.push(key, text);
                }
                self.open_data = None;
            }
            (Some((_, depth)), _) => {
                *depth -= 1;
                if let ("NodeLabel" | "EdgeLabel", Some(item)) = (name, self.items.last_mut())
                    && !text.is_empty()
                    && self.open_ports == 0
                {
                    item.label.get_or_insert_with(|| text.into());
                }
            }
            (None, "default") => {
                if let Some((name, is_wanted)) = self.open_key.take() {
                    self.keys
                        .iter_mut()
                        .zip(is_wanted)
                        .filter(|(_, wanted)| *wanted)
                        .for_each(|(keys, _)| keys.defaults.push(&name, text));
                }
            }
            (None, "port") => self.open_ports = self.open_ports.saturating_sub(1),
            (None, "graph") => drop(self.graphs.pop()),
            (None, "node" | "edge") => {
                let Some(item) = self.items.pop() else { return Ok(()) };
                let names = &self.keys[usize::from(item.edge.is_some())].names;
                if self.deferred.is_empty()
                    && item.data.iter().all(|(key, _)| names.contains_key(key))
                {
                    return self.load(&item, loader);
                }
                self.deferred.push(item);
            }
            _ => {}
        }
        Ok(())
    }

    fn load(&mut self, item: &Item, loader: &mut Loader) -> Result<()> {
        let (keys, attributes) =
            (&self.keys[usize::from(item.edge.is_some())], &mut self.attributes);
        attributes.clone_from(&keys.defaults);
        item.label.iter().for_each(|label| attributes.push("label", label));
        item.edge_id.iter().for_each(|id| attributes.push("id", id));
        for (key, value) in item.data.iter() {
            attributes.push(keys.names.get(key).map_or(key, String::as_str), value);
        }
        match &item.edge {
            Some((target, directed)) => loader.edge(&item.id, target, *directed, attributes),
            None => loader.describe(&item.id, attributes),
        }
    }
}
