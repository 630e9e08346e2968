//! The Cytoscape Exchange format. CX and CX2 differ only in keys, so one reader takes both.

mod aspects;
mod attributes;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, counted, quote,
};
use foldhash::HashSet;
use serde::Deserialize;
use serde_json::Value;

use self::aspects::Aspects;
use self::attributes::Described;
use crate::items::{Item, spell, spell_id};
use crate::{parse, scan};

pub(crate) struct Cx;

/// A node or an edge. What it lacks is null.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
struct Element {
    #[serde(alias = "@id")]
    id: Value,
    #[serde(rename = "n")]
    name: Value,
    #[serde(rename = "r")]
    represents: Value,
    #[serde(rename = "s")]
    source: Value,
    #[serde(rename = "t")]
    target: Value,
    #[serde(rename = "i")]
    interaction: Value,
    #[serde(rename = "v")]
    values: Option<Item>,
}

impl Importer for Cx {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let start = scan::json_start(sample.text);
        Ok(Match::by_signature(start.is_some_and(|start| scan::has_aspects(&start))))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("CX", &["encoding"]);
        parse::with_root(&source.into_text()?, |root| {
            let aspects = Aspects::of(root)?;
            aspects.each("status", require_success)?;
            if !aspects.has("nodes") && !aspects.has("edges") {
                return Err(Error::invalid("this CX file has neither nodes nor edges"));
            }
            let networks = aspects.count("cySubNetworks").max(aspects.count("subNetworks"));
            if networks > 1 {
                loader.warn(format!(
                    "this is a collection of {networks} networks, which are read as one; to read one of them, export it alone"
                ));
            }
            load_nodes(&aspects, loader)?;
            load_edges(&aspects, loader)
        })
    }
}

/// A server that fails halfway says so at the end of what it has sent.
fn require_success(status: Value) -> Result<()> {
    if status["success"] != false {
        return Ok(());
    }
    let cause = quote(&spell(&status["error"]));
    Err(Error::invalid(format!("the program that wrote this file failed, and says {cause}")))
}

fn load_nodes(aspects: &Aspects, loader: &mut Loader) -> Result<()> {
    loader.expect_listed_nodes();
    let described = Described::of(aspects, Table::Nodes, loader)?;
    let mut ids = HashSet::default();
    let mut attributes = Attributes::default();
    aspects.each("nodes", |node: Element| {
        if node.id.is_null() {
            return Err(Error::invalid("the node has no id"));
        }
        let id = spell_id(&node.id);
        if !ids.insert(id.to_string()) {
            return Err(Error::invalid(format!("a second node has the id {}", quote(&id))));
        }
        let own = [("name", &node.name), ("represents", &node.represents)];
        described.fill(&id, &own, node.values.as_ref(), &mut attributes);
        loader.node(&id, &attributes)
    })
}

fn load_edges(aspects: &Aspects, loader: &mut Loader) -> Result<()> {
    let described = Described::of(aspects, Table::Edges, loader)?;
    let mut attributes = Attributes::default();
    let mut called_undirected = 0;
    aspects.each("edges", |edge: Element| {
        if edge.source.is_null() || edge.target.is_null() {
            return Err(Error::invalid("the edge needs a source, s, and a target, t"));
        }
        let own = [("interaction", &edge.interaction)];
        described.fill(&spell_id(&edge.id), &own, edge.values.as_ref(), &mut attributes);
        called_undirected += u64::from(attributes.get("directed") == Some("false"));
        loader.edge(&spell_id(&edge.source), &spell_id(&edge.target), true, &attributes)
    })?;
    if called_undirected > 0 && !loader.reading().undirected {
        loader.note(format!(
            "CX gives every edge a direction, though the attribute \"directed\" is false for {}; `undirected` reads all as undirected",
            counted(called_undirected, "edge")
        ));
    }
    Ok(())
}
