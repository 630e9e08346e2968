use std::collections::HashSet;

use fiberlift_core::ValueType;
use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, Table, quote,
    resolve_references,
};

use crate::lexer::{Lexer, Value};

/// Keys that give the structure or the look, and are no attributes.
const OF_NODE: &[&str] = &["id"];
const OF_EDGE: &[&str] = &["source", "target", "directed"];
const LOOKS: [&str; 4] = ["graphics", "labelgraphics", "edgeanchor", "root_index"];

/// With this networkx marks a list of one item.
const LIST_START: &str = "_networkx_list_start";

pub(crate) struct Gml;

impl Importer for Gml {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(matches!(enter_graph(&mut Lexer::new(sample.text)), Ok(true))))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("GML", &["encoding"]);
        let text = source.into_text()?;
        let mut lexer = Lexer::new(&text);
        read_graph(&mut lexer, loader).map_err(|error| error.at_line(lexer.line()))
    }
}

fn enter_graph(lexer: &mut Lexer) -> Result<bool> {
    while let Some((key, value)) = lexer.pair()? {
        if matches!(value, Value::List) && key.eq_ignore_ascii_case("graph") {
            return Ok(true);
        }
        lexer.skip(&value)?;
    }
    Ok(false)
}

fn read_graph(lexer: &mut Lexer, loader: &mut Loader) -> Result<()> {
    if !enter_graph(lexer)? {
        return Err(Error::invalid("there is no graph [ … ]"));
    }
    let is_directed = stated_direction(lexer.clone()).map_or(Ok(false), truth)?;
    if !is_directed {
        loader.expect_undirected();
    }
    loader.expect_listed_nodes();
    let (mut item, mut ids) = (Item::default(), HashSet::new());
    while let Some((key, value)) = lexer.pair()? {
        let is_node = key.eq_ignore_ascii_case("node");
        if !matches!(value, Value::List) || !is_node && !key.eq_ignore_ascii_case("edge") {
            lexer.skip(&value)?;
            continue;
        }
        item.read(lexer, if is_node { OF_NODE } else { OF_EDGE })?;
        let require = |name: &str| {
            item.structure
                .get(name)
                .ok_or_else(|| Error::invalid(format!("the {key} has no {name}")))
        };
        if is_node {
            let id = require("id").or_else(|error| item.attributes.get("label").ok_or(error))?;
            if !ids.insert(id.to_owned()) {
                return Err(Error::invalid(format!("a second node has the id {}", quote(id))));
            }
            loader.node(id, &item.attributes)?;
        } else {
            let is_directed = item.structure.get("directed").map_or(Ok(is_directed), truth)?;
            loader.edge(require("source")?, require("target")?, is_directed, &item.attributes)?;
        }
        let table = if is_node { Table::Nodes } else { Table::Edges };
        for (key, _) in item.texts.iter() {
            loader.declare(table, key, ValueType::Text);
        }
    }
    if enter_graph(lexer)? {
        return Err(Error::invalid("a second graph begins; keep one graph a file"));
    }
    Ok(())
}

/// It may stand anywhere in the graph. A fault on the way is reported when the graph is read.
fn stated_direction(mut lexer: Lexer<'_>) -> Option<&str> {
    loop {
        match lexer.pair().ok()?? {
            (key, Value::Word(word) | Value::Quoted(word))
                if key.eq_ignore_ascii_case("directed") =>
            {
                return Some(word);
            }
            (_, value) => lexer.skip(&value).ok()?,
        }
    }
}

fn truth(word: &str) -> Result<bool> {
    match word.to_lowercase().as_str() {
        "1" | "true" => Ok(true),
        "0" | "false" => Ok(false),
        _ => Err(Error::invalid(format!("directed is {}, not 0 or 1", quote(word)))),
    }
}

#[derive(Default)]
struct Item {
    structure: Attributes,
    attributes: Attributes,
    /// The keys of the attributes in quotes, which are text whatever they look like.
    texts: Attributes,
}

impl Item {
    fn read(&mut self, lexer: &mut Lexer, structural: &[&str]) -> Result<()> {
        self.structure.clear();
        self.attributes.clear();
        self.texts.clear();
        self.read_list(lexer, "", structural)?;
        // `ID` stands for `id` only where that is missing.
        for &exact in structural {
            if self.structure.iter().any(|(key, _)| key == exact) {
                let namesakes = self.structure.iter();
                namesakes
                    .filter(|(key, _)| *key != exact && key.eq_ignore_ascii_case(exact))
                    .for_each(|(key, value)| self.attributes.push(key, value));
            }
        }
        Ok(())
    }

    /// The keys of inner lists get the outer key and a dot in front.
    fn read_list(&mut self, lexer: &mut Lexer, prefix: &str, structural: &[&str]) -> Result<()> {
        let mut run = (String::new(), String::new());
        while let Some((key, value)) = lexer.pair()? {
            let is_among = |keys: &[&str]| keys.iter().any(|known| known.eq_ignore_ascii_case(key));
            let (text, is_quoted) = match value {
                _ if is_among(&LOOKS) => {
                    lexer.skip(&value)?;
                    continue;
                }
                Value::List => {
                    self.read_list(lexer, &format!("{prefix}{:.100}.", key), &[])?;
                    continue;
                }
                Value::Word(word) => (word, false),
                Value::Quoted(text) => (text, true),
            };
            let unescaped = if is_quoted { text.replace("\\\"", "\"") } else { text.into() };
            let text = resolve_references(&unescaped);
            // An attribute of the user's may be called `directed` too.
            let is_users = key.eq_ignore_ascii_case("directed") && truth(&text).is_err();
            if is_among(structural) && !is_users {
                self.structure.push(key, &text);
            } else if run.0.strip_prefix(prefix) == Some(key) {
                // networkx writes a list as one key again and again.
                run.1.extend([", ", &text]);
            } else {
                let name = format!("{prefix}{key}");
                if is_quoted && !text.is_empty() && text != LIST_START {
                    self.texts.push(&name, "");
                }
                self.finish(std::mem::replace(&mut run, (name, text.into())));
            }
        }
        self.finish(run);
        Ok(())
    }

    fn finish(&mut self, (key, value): (String, String)) {
        if !key.is_empty() {
            let items = value.strip_prefix(LIST_START).and_then(|rest| rest.strip_prefix(", "));
            self.attributes.push(&key, items.unwrap_or(&value));
        }
    }
}
