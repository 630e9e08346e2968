use std::borrow::Cow;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Purpose, Result, Sample, Source, Table, quote,
};
use foldhash::HashSet;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::ends::Ends;
use crate::items::{as_place, fill, item, spell, spell_id};
use crate::lists::Lists;
use crate::{parse, scan};

pub(crate) struct NodeLink;

impl Importer for NodeLink {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let Some(start) = scan::json_start(sample.text) else { return Ok(Match::No) };
        let is_network = scan::has_records(&start)
            || scan::has_network_keys(&start, sample.reading.variable.is_some())
            || sample.purpose == Purpose::Network && scan::has_pairs(&start);
        Ok(Match::by_signature(is_network))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("JSON", &["encoding", "variable"]);
        parse::with_root(&source.into_text()?, |root| {
            let lists = Lists::of(root, loader)?;
            match lists.is_directed {
                Some(false) => loader.expect_undirected(),
                None if !lists.is_cytoscape && !loader.reading().undirected => {
                    loader.note("the file does not say whether it is directed, so it is read as directed; `undirected` says otherwise");
                }
                _ => {}
            }
            let nodes = Nodes::load(lists.nodes, loader)?;
            load_edges(&lists.edges, &nodes, lists.is_directed != Some(false), loader)
        })
    }
}

#[derive(Default)]
struct Nodes {
    ids: Vec<String>,
    known: HashSet<String>,
}

impl Nodes {
    fn load(listed: Vec<(Option<String>, &RawValue)>, loader: &mut Loader) -> Result<Self> {
        if !listed.is_empty() {
            loader.expect_listed_nodes();
        }
        let mut nodes = Self::default();
        let mut attributes = Attributes::default();
        for (index, (key, raw)) in listed.into_iter().enumerate() {
            let load = || {
                let mut item = item(raw)?;
                let stated = item.shift_remove("id").or_else(|| item.shift_remove("key"));
                let id = key
                    .or_else(|| stated.as_ref().map(|id| spell_id(id).into()))
                    .or_else(|| item.get("name").map(|name| spell(name).into()));
                // Without an id of its own, a node is known by its place, and its name may repeat.
                let id = id
                    .filter(|id| stated.is_some() || !nodes.known.contains(id))
                    .unwrap_or_else(|| index.to_string());
                if !nodes.known.insert(id.clone()) {
                    return Err(Error::invalid(format!("a second node has the id {}", quote(&id))));
                }
                fill(&mut attributes, &item, Table::Nodes, loader);
                loader.node(&id, &attributes).map(|()| nodes.ids.push(id))
            };
            load().map_err(|error| error.at(format!("node {}", index + 1)))?;
        }
        Ok(nodes)
    }

    fn at_place(&self, end: &Value) -> Option<&String> {
        self.ids.get(as_place(end)?)
    }

    /// The id that an end names. A node `"1.0"` is found by the number that is spelled so.
    fn id_of<'a>(&self, end: &'a Value) -> Cow<'a, str> {
        if end.is_f64() && self.known.contains(&*spell(end)) { spell(end) } else { spell_id(end) }
    }

    fn has(&self, end: &Value) -> bool {
        self.known.contains(&*self.id_of(end))
    }
}

fn load_edges(
    edges: &[&RawValue],
    nodes: &Nodes,
    is_directed: bool,
    loader: &mut Loader,
) -> Result<()> {
    let ends = Ends::choose(edges, !nodes.ids.is_empty(), loader)?;
    // d3 and early networkx name a node by its place in the list.
    let all_ends = || edges.iter().filter_map(|raw| ends.edge(raw).ok()).flat_map(|edge| edge.ends);
    let are_ids_places = (0u64..).zip(&nodes.ids).all(|(place, id)| *id == place.to_string());
    let counts_places = !are_ids_places
        && all_ends().all(|end| nodes.at_place(&end).is_some())
        && !all_ends().all(|end| nodes.has(&end));

    // Keys that were only guessed must name listed nodes.
    let reading = loader.reading();
    let is_asked = reading.source_column.is_some() && reading.target_column.is_some();
    let is_node = |end: &Value| counts_places || is_asked || nodes.has(end);
    let is_node = (!nodes.ids.is_empty()).then_some(&is_node as &dyn Fn(&Value) -> bool);

    let mut attributes = Attributes::default();
    for (index, raw) in edges.iter().enumerate() {
        let mut load = || {
            let mut edge = ends.edge(raw)?;
            ends.check(&edge, is_node)?;
            let is_undirected =
                edge.values.iter().any(|(key, value)| key == "undirected" && value == true);
            let is_directed =
                ends.take_direction(&mut edge).unwrap_or(is_directed && !is_undirected);
            let [source, target] = edge.ends.each_ref().map(|end| {
                let placed = nodes.at_place(end).filter(|_| counts_places);
                placed.map_or_else(|| nodes.id_of(end), Cow::from)
            });
            let values = edge.values.iter().map(|(key, value)| (key, value));
            fill(&mut attributes, values, Table::Edges, loader);
            loader.edge(&source, &target, is_directed, &attributes)
        };
        load().map_err(|error| error.at(format!("edge {}", index + 1)))?;
    }
    Ok(())
}
