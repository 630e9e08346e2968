use std::collections::HashSet;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, quote, resolve_references,
};

use crate::lexer::{Lexer, Value};

/// Keys that give the structure or the look, and are no attributes.
const STRUCTURE: [&str; 4] = ["id", "source", "target", "directed"];
const LOOKS: [&str; 4] = ["graphics", "labelgraphics", "edgeanchor", "root_index"];

pub(crate) struct Gml;

impl Importer for Gml {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(matches!(enter_graph(&mut Lexer::new(sample.text)), Ok(true))))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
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
        item.structure.clear();
        item.attributes.clear();
        item.read(lexer, "")?;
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
}

impl Item {
    /// The keys of inner lists get the outer key and a dot in front.
    fn read(&mut self, lexer: &mut Lexer, prefix: &str) -> Result<()> {
        let mut run = (String::new(), String::new());
        while let Some((key, value)) = lexer.pair()? {
            let is_among = |keys: &[&str]| keys.iter().any(|known| known.eq_ignore_ascii_case(key));
            let (text, is_quoted) = match value {
                _ if is_among(&LOOKS) => {
                    lexer.skip(&value)?;
                    continue;
                }
                Value::List => {
                    self.read(lexer, &format!("{prefix}{:.100}.", key))?;
                    continue;
                }
                Value::Word(word) => (word, false),
                Value::Quoted(text) => (text, true),
            };
            let unescaped = if is_quoted { text.replace("\\\"", "\"") } else { text.into() };
            let text = resolve_references(&unescaped);
            if prefix.is_empty() && is_among(&STRUCTURE) {
                self.structure.push(key, &text);
            } else if run.0.strip_prefix(prefix) == Some(key) {
                // networkx writes a list as one key again and again.
                run.1.extend([", ", &text]);
            } else {
                self.finish(std::mem::replace(&mut run, (format!("{prefix}{key}"), text.into())));
            }
        }
        self.finish(run);
        Ok(())
    }

    fn finish(&mut self, (key, value): (String, String)) {
        if !key.is_empty() {
            self.attributes.push(&key, value.trim_start_matches("_networkx_list_start, "));
        }
    }
}
