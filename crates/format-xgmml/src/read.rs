use std::borrow::Cow;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, counted,
};
use fiberlift_xml::{Element, Event, named_type, root_name, truth, walk};

use crate::Xgmml;
use crate::groups::Copies;

impl Importer for Xgmml {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(root_name(sample.text).is_some_and(|root| root == "graph")))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("XGMML", &["encoding"]);
        loader.expect_listed_nodes();
        let mut reader = Reader::default();
        walk(source, "graph", |event| match event {
            Event::Open(element) => reader.open(element, loader),
            Event::Close { .. } => reader.close(loader),
        })?;
        if reader.copies.count > 0 {
            let copies = counted(reader.copies.count, "edge");
            loader.note(format!(
                "an edge that a group repeats counts once, which leaves out {copies}"
            ));
        }
        Ok(())
    }
}

struct Item {
    /// How many elements are open around it.
    depth: usize,
    id: String,
    /// The target of an edge, whose source is `id`, and whether it is directed.
    edge: Option<(String, bool)>,
    /// Whether it is an edge that another graph has listed already.
    is_copy: bool,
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
    /// The depth and the number of each open graph of a group.
    groups: Vec<(usize, usize)>,
    group_count: usize,
    copies: Copies,
    /// Whether we wrote the file, so that a backslash in it stands for itself.
    is_ours: bool,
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
                self.is_ours = element.get("label") == Some("fiberlift")
                    && element.get("cy:documentVersion").is_none();
                return Ok(());
            }
            "graph" => {
                self.group_count += 1;
                self.groups.push((depth, self.group_count));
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
                    Some((element.require("target")?.to_owned(), is_directed != Some(false))),
                )
            }
            "att" => {
                let value = element.get("value").unwrap_or_default();
                let value = if self.is_ours { value.into() } else { unescape(value) };
                if let Some(item) = self.items.last_mut() {
                    item.add(element, &value, depth, loader);
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        let mut attributes = Attributes::default();
        element.get("weight").inspect(|weight| attributes.push("weight", weight));
        let label = element.get("label").map(String::from);
        let is_copy = edge.as_ref().is_some_and(|(target, _)| self.is_copy(element, [id, target]));
        let id = id.into();
        self.items.push(Item { depth, id, edge, is_copy, label, attributes, list: None });
        Ok(())
    }

    /// Only an id or a label shows that two edges between the same ends are one.
    fn is_copy(&mut self, edge: &Element, ends: [&str; 2]) -> bool {
        let Some(name) = edge.get("id").or_else(|| edge.get("label")) else { return false };
        let graph = self.groups.last().map_or(0, |&(_, number)| number);
        self.copies.is_copy(graph, (name, ends))
    }

    fn close(&mut self, loader: &mut Loader) -> Result<()> {
        self.depth -= 1;
        self.groups.pop_if(|(depth, _)| *depth == self.depth);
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
            Some(_) if item.is_copy => Ok(()),
            Some((target, is_directed)) => {
                loader.edge(&item.id, target, *is_directed, &item.attributes)
            }
            None => loader.describe(&item.id, &item.attributes),
        }
    }
}

/// Cytoscape spells the line breaks and tabs of a value as `\n` and `\t`.
fn unescape(value: &str) -> Cow<'_, str> {
    if !value.contains('\\') {
        return value.into();
    }
    value.replace("\\n", "\n").replace("\\t", "\t").into()
}

impl Item {
    /// Deeper attributes than those of lists belong to the look, or to a nested graph.
    fn add(&mut self, att: &Element, value: &str, depth: usize, loader: &mut Loader) {
        let kind = att.get("type").unwrap_or_default();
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
