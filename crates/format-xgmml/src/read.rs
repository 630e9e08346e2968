use fiberlift_io::{Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table};
use fiberlift_xml::{Element, Event, named_type, root_name, truth, walk};

use crate::Xgmml;

impl Importer for Xgmml {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(root_name(sample.text).is_some_and(|root| root == "graph")))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.expect_listed_nodes();
        let mut reader = Reader::default();
        walk(source, "graph", |event| match event {
            Event::Open(element) => reader.open(element, loader),
            Event::Close { .. } => reader.close(loader),
        })
    }
}

struct Item {
    /// How many elements are open around it.
    depth: usize,
    id: String,
    /// The target of an edge, whose source is `id`, and whether it is directed.
    edge: Option<(String, bool)>,
    label: Option<String>,
    attributes: Attributes,
    /// The name of an open list, and its values so far.
    list: Option<(String, Vec<String>)>,
}

#[derive(Default)]
struct Reader {
    depth: usize,
    is_directed: Option<bool>,
    /// A group holds its members, so several may be open.
    items: Vec<Item>,
}

impl Reader {
    fn open(&mut self, element: &Element, loader: &mut Loader) -> Result<()> {
        let depth = self.depth;
        self.depth += 1;
        let (id, edge) = match element.name() {
            "graph" if depth == 0 => {
                self.is_directed = element.get("directed").map(truth).transpose()?;
                if self.is_directed == Some(false) {
                    loader.expect_undirected();
                }
                return Ok(());
            }
            // A reference repeats what is listed elsewhere.
            "node" | "edge" if element.get("xlink:href").is_some() => return Ok(()),
            "node" => {
                let id = element.get("id").or(element.get("label"));
                let id = id.ok_or_else(|| Error::invalid("<node> has no id"))?;
                loader.node(id, &Attributes::default())?;
                (id, None)
            }
            "edge" => {
                let is_directed =
                    element.get("cy:directed").map(truth).transpose()?.or(self.is_directed);
                if is_directed.is_none() && !loader.reading().undirected {
                    loader.note("the graph does not say whether it is directed, so it is read as directed; `undirected` says otherwise");
                }
                (
                    element.require("source")?,
                    Some((element.require("target")?.into(), is_directed != Some(false))),
                )
            }
            "att" => {
                self.items.last_mut().into_iter().for_each(|item| item.add(element, depth, loader));
                return Ok(());
            }
            _ => return Ok(()),
        };
        let mut attributes = Attributes::default();
        element.get("weight").inspect(|weight| attributes.push("weight", weight));
        let label = element.get("label").map(String::from);
        self.items.push(Item { depth, id: id.into(), edge, label, attributes, list: None });
        Ok(())
    }

    fn close(&mut self, loader: &mut Loader) -> Result<()> {
        self.depth -= 1;
        if let Some(item) = self.items.last_mut().filter(|item| item.depth + 1 == self.depth) {
            item.list
                .take()
                .inspect(|(name, values)| item.attributes.push(name, &values.join(", ")));
        }
        let Some(mut item) = self.items.pop_if(|item| item.depth == self.depth) else {
            return Ok(());
        };
        // Cytoscape labels an edge with its ends and its interaction.
        let is_repeated = item.edge.is_some() && item.attributes.get("interaction").is_some();
        if let Some(label) =
            item.label.filter(|_| !is_repeated && item.attributes.get("label").is_none())
        {
            item.attributes.push("label", &label);
        }
        match &item.edge {
            Some((target, is_directed)) => {
                loader.edge(&item.id, target, *is_directed, &item.attributes)
            }
            None => loader.describe(&item.id, &item.attributes),
        }
    }
}

impl Item {
    /// Deeper attributes than those of lists belong to the look, or to a nested graph.
    fn add(&mut self, att: &Element, depth: usize, loader: &mut Loader) {
        let (kind, value) =
            (att.get("type").unwrap_or_default(), att.get("value").unwrap_or_default());
        match (depth - self.depth, att.get("name"), &mut self.list) {
            (1, Some(name), _) if kind == "list" => self.list = Some((name.into(), Vec::new())),
            (1, Some(name), _) => {
                loader.declare(
                    if self.edge.is_some() { Table::Edges } else { Table::Nodes },
                    name,
                    named_type(kind),
                );
                self.attributes.push(name, value);
            }
            (2, _, Some((_, values))) => values.push(value.into()),
            _ => {}
        }
    }
}
