use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, quote,
};
use fiberlift_xml::{Element, Event, named_type, root_name, truth, walk};
use foldhash::{HashMap, HashSet};

use crate::{GraphMl, hexadecimal};

impl Importer for GraphMl {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(root_name(sample.text).is_some_and(|root| root == "graphml")))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("GraphML", &["encoding"]);
        loader.expect_listed_nodes();
        let mut reader = Reader::default();
        walk(source, "graphml", |event| match event {
            Event::Open(element) => reader.open(element, loader),
            Event::Close { name, text } => reader.close(name, text, loader),
        })?;
        reader
            .deferred
            .iter()
            .try_for_each(|item| item.load(&reader.keys, &mut reader.attributes, loader))
    }
}

/// A node or an edge with its data, still under the ids of their keys.
#[derive(Default)]
struct Item {
    /// The id of a node, or the source and the target of an edge.
    ids: [String; 2],
    /// For an edge, whether it is directed.
    direction: Option<bool>,
    data: Attributes,
    /// A name given outside any key: by yEd's label, or on the tag itself.
    label: Option<String>,
    edge_id: Option<String>,
}

/// The keys of nodes, or those of edges; Cytoscape 2 uses one id for both.
#[derive(Default)]
struct Keys {
    names: HashMap<String, String>,
    /// The names of those that hold reals, or lists of them.
    reals: HashSet<String>,
    defaults: Attributes,
}

impl Keys {
    /// The value of a key in decimal, if it is a real in hexadecimal.
    #[inline]
    fn respelled(&self, name: &str, value: &str) -> Option<String> {
        if !hexadecimal::may_be(value) || !self.reals.contains(name) {
            return None;
        }
        hexadecimal::to_decimal(value)
    }
}

#[derive(Default)]
struct Reader {
    keys: [Keys; 2],
    /// The key being declared: its name, and whether it is for nodes and for edges.
    open_key: Option<(String, [bool; 2])>,
    /// The number of elements open within the open `<data>`, and its key.
    open_data: Option<usize>,
    data_key: String,
    /// Whether each open graph is directed.
    graphs: Vec<bool>,
    has_graph: bool,
    open_ports: usize,
    items: Vec<Item>,
    open_items: usize,
    /// Items that came before their keys, as Cytoscape 2 writes them, and all after those.
    deferred: Vec<Item>,
    attributes: Attributes,
}

impl Reader {
    fn open(&mut self, element: &Element, loader: &mut Loader) -> Result<()> {
        if let Some(depth) = &mut self.open_data {
            *depth += 1;
            return Ok(());
        }
        let (ids, direction) = match element.name() {
            "node" => {
                let id = element.require("id")?;
                // A node comes before those nested in it.
                loader.node(id, &Attributes::default())?;
                ([id, ""], None)
            }
            "edge" => {
                let default = self.graphs.last().copied().unwrap_or(true);
                let directed = element.get("directed").map_or(Ok(default), truth)?;
                ([element.require("source")?, element.require("target")?], Some(directed))
            }
            "data" => {
                element.get("key").unwrap_or_default().clone_into(&mut self.data_key);
                self.open_data = Some(0);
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
        // Items are reused, which spares their memory.
        if self.items.len() == self.open_items {
            self.items.push(Item::default());
        }
        let item = &mut self.items[self.open_items];
        self.open_items += 1;
        ids.into_iter().zip(&mut item.ids).for_each(|(id, place)| id.clone_into(place));
        item.data.clear();
        (item.direction, item.label) = (direction, element.get("label").map(String::from));
        let has_id = direction.is_some() && loader.reading().attributes;
        item.edge_id = has_id.then(|| element.get("id").map(String::from)).flatten();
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
            let type_name = key.get("attr.type").unwrap_or_default();
            if type_name.ends_with("float") || type_name.ends_with("double") {
                keys.reals.insert(name.into());
            }
            loader.declare(table, name, named_type(type_name));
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
            (Some(0), _) => {
                // The data of a nested graph or of a port is not that of the node around it.
                if self.open_items >= self.graphs.len()
                    && self.open_ports == 0
                    && let Some(item) = self.items[..self.open_items].last_mut()
                {
                    item.data.push(&self.data_key, text);
                }
                self.open_data = None;
            }
            (Some(depth), _) => {
                *depth -= 1;
                if let ("NodeLabel" | "EdgeLabel", Some(item)) =
                    (name, self.items[..self.open_items].last_mut())
                    && !text.is_empty()
                    && self.open_ports == 0
                {
                    item.label.get_or_insert_with(|| text.into());
                }
            }
            (None, "default") => {
                if let Some((name, is_wanted)) = self.open_key.take() {
                    for (keys, _) in self.keys.iter_mut().zip(is_wanted).filter(|(_, is)| *is) {
                        let decimal = keys.respelled(&name, text);
                        keys.defaults.push(&name, decimal.as_deref().unwrap_or(text));
                    }
                }
            }
            (None, "port") => self.open_ports = self.open_ports.saturating_sub(1),
            (None, "graph") => drop(self.graphs.pop()),
            (None, "node" | "edge") => {
                let Some(item) = self.items[..self.open_items].last_mut() else { return Ok(()) };
                self.open_items -= 1;
                let names = &self.keys[usize::from(item.direction.is_some())].names;
                if self.deferred.is_empty()
                    && item.data.iter().all(|(key, _)| names.contains_key(key))
                {
                    return item.load(&self.keys, &mut self.attributes, loader);
                }
                self.deferred.push(std::mem::take(item));
            }
            _ => {}
        }
        Ok(())
    }
}

impl Item {
    fn load(
        &self,
        keys: &[Keys; 2],
        attributes: &mut Attributes,
        loader: &mut Loader,
    ) -> Result<()> {
        let (keys, [id, target]) = (&keys[usize::from(self.direction.is_some())], &self.ids);
        attributes.reset(&keys.defaults);
        self.label.iter().for_each(|label| attributes.push("label", label));
        self.edge_id.iter().for_each(|id| attributes.push("id", id));
        for (key, value) in self.data.iter() {
            let name = keys.names.get(key).map_or(key, String::as_str);
            attributes.push(name, keys.respelled(name, value).as_deref().unwrap_or(value));
        }
        match self.direction {
            Some(directed) => loader.edge(id, target, directed, attributes),
            None => loader.describe(id, attributes),
        }
    }
}
