//! A parser for the whole DOT language. graphviz-rust's own refuses some valid files.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use fiberlift_io::limits::{IMPLIED, NESTING};
use fiberlift_io::{Attributes, Error, Importer, Loader, Match, Result, Sample, Source};

use crate::Dot;
use crate::lexer::{Keyword, Lexer, Token};
use crate::strings::unescape;

type Text<'a> = Cow<'a, str>;
type Pairs<'a> = Vec<(Text<'a>, Text<'a>)>;

impl Importer for Dot {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(Parser::new(sample.text).header().is_ok()))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let text = source.into_text()?;
        let mut parser = Parser::new(&text);
        parser
            .graph(loader)
            .map_err(|error| error.at_line(parser.lexer.line_at(parser.lexer.offset())))
    }
}

/// A graph or a subgraph that is open.
#[derive(Clone, Default)]
struct Scope<'a> {
    node_defaults: Pairs<'a>,
    edge_defaults: Pairs<'a>,
    /// Its nodes, with repeats; not kept for the graph itself.
    members: Vec<Text<'a>>,
    depth: usize,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    is_directed: bool,
    /// In a strict graph, the edges so far, and where each pair stands among them.
    merged: Option<Merged<'a>>,
    seen: HashSet<Text<'a>>,
    /// The nodes of named subgraphs, which may be opened again.
    subgraphs: HashMap<Text<'a>, Vec<Text<'a>>>,
    implied: u64,
    attributes: Attributes,
}

#[derive(Default)]
struct Merged<'a> {
    places: HashMap<[Text<'a>; 2], usize>,
    edges: Vec<([Text<'a>; 2], Pairs<'a>)>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            lexer: Lexer::new(text),
            token: Token::End,
            is_directed: true,
            merged: None,
            seen: HashSet::new(),
            subgraphs: HashMap::new(),
            implied: 0,
            attributes: Attributes::default(),
        }
    }

    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    fn skip(&mut self, token: Token) -> Result<bool> {
        Ok(self.token == token && self.advance().map(|_| true)?)
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        Err(Error::invalid(format!("expected {expected}, found {}", self.token)))
    }

    fn optional_id(&mut self) -> Result<Option<Text<'a>>> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance().map(|_| Some(id))
    }

    fn id(&mut self, role: &str) -> Result<Text<'a>> {
        self.optional_id()?.map_or_else(|| self.unexpected(role), Ok)
    }

    /// Reads up to the graph's opening brace.
    fn header(&mut self) -> Result<()> {
        self.advance()?;
        self.merged = self.skip(Token::Keyword(Keyword::Strict))?.then(Merged::default);
        self.is_directed = self.skip(Token::Keyword(Keyword::Digraph))?;
        if !self.is_directed && !self.skip(Token::Keyword(Keyword::Graph))? {
            return self.unexpected("graph or digraph");
        }
        self.optional_id()?;
        if self.token == Token::Sign('{') { Ok(()) } else { self.unexpected("'{'") }
    }

    fn graph(&mut self, loader: &mut Loader) -> Result<()> {
        self.header()?;
        if !self.is_directed {
            loader.expect_undirected();
        }
        self.body(&mut Scope::default(), loader)?;
        self.skip(Token::Sign(';'))?;
        if self.token != Token::End {
            return self.unexpected("the end of the file after one graph");
        }
        for ([source, target], pairs) in self.merged.take().unwrap_or_default().edges {
            self.load_edge(&source, &target, &pairs, loader)?;
        }
        Ok(())
    }

    fn body(&mut self, scope: &mut Scope<'a>, loader: &mut Loader) -> Result<()> {
        if !self.skip(Token::Sign('{'))? {
            return self.unexpected("'{'");
        }
        while !self.skip(Token::Sign('}'))? {
            match self.token {
                Token::Sign(';') => drop(self.advance()?),
                Token::Keyword(kind @ (Keyword::Graph | Keyword::Node | Keyword::Edge)) => {
                    self.advance()?;
                    let pairs = self.attribute_lists()?.into_iter();
                    match kind {
                        Keyword::Node => set(
                            &mut scope.node_defaults,
                            pairs.filter(|(key, _)| loader.wants_of_nodes(key)),
                        ),
                        Keyword::Edge => set(
                            &mut scope.edge_defaults,
                            pairs.filter(|(key, _)| loader.wants_of_edges(key)),
                        ),
                        _ => {}
                    }
                }
                Token::End => {
                    return Err(Error::invalid("the file is cut short: a '{' is never closed"));
                }
                _ => self.statement(scope, loader)?,
            }
        }
        Ok(())
    }

    /// Nodes, a subgraph, a chain of edges between those, or `key = value`.
    fn statement(&mut self, scope: &mut Scope<'a>, loader: &mut Loader) -> Result<()> {
        let start = self.lexer.offset();
        let first = self.optional_id()?;
        if first.is_some() && self.skip(Token::Sign('='))? {
            return self.id("a value").map(drop);
        }
        let is_node_list = first.is_some();
        let mut chain = vec![self.operand(first, scope, loader)?];
        while let Token::Arrow { directed } = self.token {
            if directed != self.is_directed {
                return self.unexpected(if directed { "-- in a graph" } else { "-> in a digraph" });
            }
            self.advance()?;
            let first = self.optional_id()?;
            chain.push(self.operand(first, scope, loader)?);
        }
        if chain.iter().any(Vec::is_empty) {
            // Beside an empty subgraph a node may get no edge, and must exist all the same.
            chain
                .iter()
                .flatten()
                .try_for_each(|node| loader.node(node, &Attributes::default()))?;
        }
        let mut pairs = self.attribute_lists()?;
        let loaded = if let [nodes] = &chain[..] {
            nodes
                .iter()
                .filter(|_| is_node_list)
                .try_for_each(|node| loader.node(node, fill(&mut self.attributes, &pairs, node)))
        } else {
            pairs.splice(..0, scope.edge_defaults.iter().cloned());
            chain.windows(2).try_for_each(|step| self.connect(&step[0], &step[1], &pairs, loader))
        };
        loaded.map_err(|error| error.at_line(self.lexer.line_at(start)))
    }

    /// The nodes of a list that starts with `first`, or else those of a subgraph.
    fn operand(
        &mut self,
        first: Option<Text<'a>>,
        scope: &mut Scope<'a>,
        loader: &mut Loader,
    ) -> Result<Vec<Text<'a>>> {
        let mut nodes = if first.is_some() { Vec::new() } else { self.subgraph(scope, loader)? };
        let mut next = first;
        while let Some(node) = next {
            while self.skip(Token::Sign(':'))? {
                self.id("a port")?;
            }
            self.meet(&node, scope, loader)?;
            nodes.push(node);
            next = self.skip(Token::Sign(','))?.then(|| self.id("a node")).transpose()?;
        }
        if scope.depth > 0 {
            scope.members.extend(nodes.iter().cloned());
        }
        Ok(nodes)
    }

    fn meet(&mut self, node: &Text<'a>, scope: &Scope, loader: &mut Loader) -> Result<()> {
        if !self.seen.insert(node.clone()) {
            return Ok(());
        }
        let defaults = fill(&mut self.attributes, &scope.node_defaults, node);
        // Names keep the order in which they are met, while numbers are left to be sorted.
        if node.parse::<u64>().is_ok() && scope.depth == 0 {
            loader.describe(node, defaults)
        } else {
            loader.node(node, defaults)
        }
    }

    fn subgraph(&mut self, outer: &Scope<'a>, loader: &mut Loader) -> Result<Vec<Text<'a>>> {
        let has_keyword = self.skip(Token::Keyword(Keyword::Subgraph))?;
        if !has_keyword && self.token != Token::Sign('{') {
            return self.unexpected("a node or a subgraph");
        }
        if outer.depth >= NESTING {
            return Err(Error::invalid(format!(
                "subgraphs nest deeper than the limit of {NESTING}"
            )));
        }
        let name = if has_keyword { self.optional_id()? } else { None };
        let mut scope = Scope {
            node_defaults: outer.node_defaults.clone(),
            edge_defaults: outer.edge_defaults.clone(),
            members: name.as_ref().and_then(|name| self.subgraphs.remove(name)).unwrap_or_default(),
            depth: outer.depth + 1,
        };
        self.imply(scope.members.len() as u64)?;
        if name.is_none() || self.token == Token::Sign('{') {
            self.body(&mut scope, loader)?;
        }
        let mut distinct = HashSet::new();
        scope.members.retain(|node| distinct.insert(node.clone()));
        self.subgraphs.extend(name.map(|name| (name, scope.members.clone())));
        Ok(scope.members)
    }

    fn attribute_lists(&mut self) -> Result<Pairs<'a>> {
        let mut pairs = Vec::new();
        while self.skip(Token::Sign('['))? {
            while !self.skip(Token::Sign(']'))? {
                let key = self.id("an attribute or ']'")?;
                let value =
                    if self.skip(Token::Sign('='))? { self.id("a value")? } else { "true".into() };
                pairs.push((key, value));
                let _ = self.skip(Token::Sign(','))? || self.skip(Token::Sign(';'))?;
            }
        }
        Ok(pairs)
    }

    fn imply(&mut self, count: u64) -> Result<()> {
        self.implied = self.implied.saturating_add(count);
        if self.implied > IMPLIED {
            return Err(Error::invalid(format!(
                "subgraphs imply more edges than the limit of {IMPLIED}"
            )));
        }
        Ok(())
    }

    fn connect(
        &mut self,
        sources: &[Text<'a>],
        targets: &[Text<'a>],
        pairs: &Pairs<'a>,
        loader: &mut Loader,
    ) -> Result<()> {
        self.imply((sources.len() as u64).saturating_mul(targets.len() as u64).saturating_sub(1))?;
        for (source, target) in
            sources.iter().flat_map(|source| targets.iter().map(move |target| (source, target)))
        {
            let Some(merged) = &mut self.merged else {
                self.load_edge(source, target, pairs, loader)?;
                continue;
            };
            let mut ends = [source.clone(), target.clone()];
            if !self.is_directed {
                ends.sort();
            }
            match merged.places.entry(ends.clone()) {
                Entry::Occupied(place) => {
                    merged.edges[*place.get()].1.extend(pairs.iter().cloned())
                }
                Entry::Vacant(place) => {
                    place.insert(merged.edges.len());
                    merged.edges.push((ends, pairs.clone()));
                }
            }
        }
        Ok(())
    }

    fn load_edge(
        &mut self,
        source: &str,
        target: &str,
        pairs: &Pairs,
        loader: &mut Loader,
    ) -> Result<()> {
        if pairs.iter().any(|(key, value)| {
            key == "dir" && value != if self.is_directed { "forward" } else { "none" }
        }) {
            loader.note("the attribute dir only changes how Graphviz draws an edge, and is not read as its direction");
        }
        loader.edge(source, target, self.is_directed, fill(&mut self.attributes, pairs, ""))
    }
}

fn set<'a>(defaults: &mut Pairs<'a>, pairs: impl Iterator<Item = (Text<'a>, Text<'a>)>) {
    for (key, value) in pairs {
        defaults.retain(|(earlier, _)| *earlier != key);
        defaults.push((key, value));
    }
}

fn fill<'b>(attributes: &'b mut Attributes, pairs: &Pairs, node: &str) -> &'b Attributes {
    attributes.clear();
    pairs
        .iter()
        .for_each(|(key, value)| attributes.push(&unescape(key, node), &unescape(value, node)));
    attributes
}
