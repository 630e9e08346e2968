use fiberlift_core::Color;
use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, parse_count, quote,
};
use fiberlift_xml::{Element, Event, named_type, root_name, walk};
use foldhash::HashMap;

use crate::Gexf;

impl Importer for Gexf {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(root_name(sample.text).is_some_and(|root| root == "gexf")))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("GEXF", &["encoding"]);
        loader.expect_listed_nodes();
        let mut reader = Reader::default();
        walk(source, "gexf", |event| match event {
            Event::Open(element) => reader.open(element, loader),
            Event::Close { name, text } => reader.close(name, text, loader),
        })
    }
}

/// The declared attributes of nodes, or those of edges.
#[derive(Default)]
struct Class {
    titles: HashMap<String, String>,
    defaults: Attributes,
}

#[derive(Default)]
struct Item {
    /// The id of a node, or the source and the target of an edge.
    ids: [String; 2],
    /// For an edge, whether it is directed.
    direction: Option<bool>,
    attributes: Attributes,
}

#[derive(Default)]
struct Reader {
    classes: [Class; 2],
    declares_edges: bool,
    /// The title of the attribute being declared, if it means anything.
    open_title: Option<String>,
    is_undirected: bool,
    /// For each open `<nodes>` or `<edges>`, the count that it claims and the count so far.
    lists: Vec<(Option<u64>, u64)>,
    items: Vec<Item>,
    open_items: usize,
}

fn is_directed(word: &str) -> Result<bool> {
    match word.trim().to_lowercase().as_str() {
        "directed" => Ok(true),
        "undirected" | "mutual" => Ok(false),
        _ => Err(Error::invalid(format!(
            "the direction {} is not directed, undirected or mutual",
            quote(word)
        ))),
    }
}

/// How Gephi draws a node or an edge, as attributes.
fn push_look(element: &Element, attributes: &mut Attributes) {
    let channel = |name| element.get(name)?.trim().parse().ok();
    let color = || Some(Color([channel("r")?, channel("g")?, channel("b")?]).to_string());
    let value = element.get("value").or(element.get("hex")).map(String::from).or_else(color);
    let places = ["x", "y"].map(|key| (key, element.get(key)));
    for (key, value) in places.into_iter().chain([(element.name(), value.as_deref())]) {
        // A declared attribute of the same name must not be lost to it.
        let key = if attributes.get(key).is_some() { format!("viz_{key}") } else { key.into() };
        value.into_iter().for_each(|value| attributes.push(&key, value));
    }
}

/// A column such as `Weight` may be on the edge's tag too, for Gephi. It is still one column.
fn drop_repeated_weight(attributes: &mut Attributes) {
    let is_column = |key: &str| key != "weight" && key.eq_ignore_ascii_case("weight");
    let Some((_, value)) = attributes.iter().find(|(key, _)| is_column(key)) else { return };
    if attributes.get("weight") != Some(value) {
        return;
    }
    let mut others = Attributes::default();
    for (key, value) in attributes.iter().filter(|(key, _)| *key != "weight") {
        others.push(key, value);
    }
    *attributes = others;
}

impl Reader {
    fn open(&mut self, element: &Element, loader: &mut Loader) -> Result<()> {
        match element.name() {
            "graph" => self.open_graph(element, loader)?,
            "attributes" => self.declares_edges = element.get("class") == Some("edge"),
            "attribute" => {
                let id = element.require("id")?;
                let title = element.get("title").unwrap_or(id);
                self.classes[usize::from(self.declares_edges)]
                    .titles
                    .insert(id.into(), title.into());
                let table = if self.declares_edges { Table::Edges } else { Table::Nodes };
                loader.declare(table, title, named_type(element.get("type").unwrap_or_default()));
                let is_wanted = if self.declares_edges {
                    loader.wants_of_edges(title)
                } else {
                    loader.wants_of_nodes(title)
                };
                self.open_title = is_wanted.then(|| title.into());
            }
            "nodes" | "edges" => {
                self.lists.push((element.get("count").map(parse_count).transpose()?, 0))
            }
            "node" => {
                loader.node(element.require("id")?, &Attributes::default())?;
                self.open_item(element, [element.require("id")?, ""], None, loader);
            }
            "edge" => {
                let directed = element.get("type").map_or(Ok(!self.is_undirected), is_directed)?;
                self.open_item(
                    element,
                    [element.require("source")?, element.require("target")?],
                    Some(directed),
                    loader,
                );
            }
            "attvalue" => {
                let id = element.get("id").map_or_else(|| element.require("for"), Ok)?;
                if let Some(item) = self.items[..self.open_items].last_mut() {
                    let title = self.classes[usize::from(item.direction.is_some())].titles.get(id);
                    item.attributes.push(
                        title.map_or(id, String::as_str),
                        element.get("value").unwrap_or_default(),
                    );
                }
            }
            "color" | "position" | "size" | "thickness" | "shape"
                if loader.wants_of_nodes("color") =>
            {
                self.items[..self.open_items]
                    .last_mut()
                    .into_iter()
                    .for_each(|item| push_look(element, &mut item.attributes));
            }
            _ => {}
        }
        Ok(())
    }

    fn open_graph(&mut self, graph: &Element, loader: &mut Loader) -> Result<()> {
        match graph.get("defaultedgetype") {
            // Gephi writes `mixed` where every edge states its own direction.
            Some("mixed") => {}
            Some(word) => self.is_undirected = !is_directed(word)?,
            None => loader.note("the graph has no defaultedgetype, so it is read as directed; `undirected` says otherwise"),
        }
        if self.is_undirected {
            loader.expect_undirected();
        }
        Ok(())
    }

    fn open_item(
        &mut self,
        element: &Element,
        ids: [&str; 2],
        direction: Option<bool>,
        loader: &Loader,
    ) {
        // Items are reused, which spares their memory.
        if self.items.len() == self.open_items {
            self.items.push(Item::default());
        }
        let item = &mut self.items[self.open_items];
        self.open_items += 1;
        ids.into_iter().zip(&mut item.ids).for_each(|(id, place)| id.clone_into(place));
        item.direction = direction;
        item.attributes.reset(&self.classes[usize::from(direction.is_some())].defaults);
        let mut copy =
            |key| element.get(key).into_iter().for_each(|value| item.attributes.push(key, value));
        ["label", "kind", "weight", "start", "end"].into_iter().for_each(&mut copy);
        let reading = loader.reading();
        if direction.is_some()
            && (reading.attributes
                || reading.edge_type.is_some()
                || reading.weight_column.is_some())
        {
            copy("id");
        }
        self.lists.last_mut().into_iter().for_each(|(_, found)| *found += 1);
    }

    fn close(&mut self, name: &str, text: &str, loader: &mut Loader) -> Result<()> {
        match name {
            "default" => {
                let defaults = &mut self.classes[usize::from(self.declares_edges)].defaults;
                self.open_title.take().into_iter().for_each(|title| defaults.push(&title, text));
                Ok(())
            }
            "nodes" | "edges" => match self.lists.pop() {
                Some((Some(claimed), found)) if claimed != found => Err(Error::invalid(format!(
                    "<{name}> has count=\"{claimed}\", but holds {found}"
                ))),
                _ => Ok(()),
            },
            "node" | "edge" => self.close_item(loader),
            _ => Ok(()),
        }
    }

    fn close_item(&mut self, loader: &mut Loader) -> Result<()> {
        let Some(Item { ids: [id, target], direction, attributes }) =
            self.items[..self.open_items].last_mut()
        else {
            return Ok(());
        };
        self.open_items -= 1;
        let Some(directed) = *direction else { return loader.describe(id, attributes) };
        drop_repeated_weight(attributes);
        // Gephi leaves out the format's default.
        if loader.reading().weighted
            && attributes.iter().all(|(key, _)| !key.eq_ignore_ascii_case("weight"))
            && loader.reading().weight_column.is_none()
        {
            loader.note("edges without a weight weigh 1, as GEXF says");
            attributes.push("weight", "1");
        }
        loader.edge(id, target, directed, attributes)
    }
}
