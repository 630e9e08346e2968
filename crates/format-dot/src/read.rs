//! A parser for the whole DOT language. graphviz-rust's own refuses some valid files.

use std::collections::{HashMap, HashSet};
use std::io::BufRead;

use fiberlift_io::limits::{IMPLIED, NESTING};
use fiberlift_io::{Attributes, Error, Importer, Loader, Match, Result, Sample, Source};

use crate::Dot;
use crate::lexer::{Keyword, Token};
use crate::merged::{Merged, Pairs, Statement, Text, set};
use crate::sink::Sink;
use crate::tokens::Tokens;

impl Importer for Dot {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(Parser::new(sample.text.as_bytes()).header().is_ok()))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("DOT", &["encoding"]);
        let mut parser = Parser::new(source);
        parser.graph(loader).map_err(|error| error.at_line(parser.tokens.line()))
    }
}

/// The defaults for nodes and for edges.
type Defaults = [Pairs<'static>; 2];

/// A graph or a subgraph.
#[derive(Default)]
struct Scope {
    /// Those that it sets itself, which it has again when it is reopened.
    own: Defaults,
    /// Its own over those of the graphs around it.
    defaults: Defaults,
    /// Its nodes, with repeats; not kept for the graph itself.
    members: Vec<Text<'static>>,
    /// The named subgraphs directly inside it.
    inner: HashMap<Text<'static>, Scope>,
    depth: usize,
}

/// The nodes at one end of an arrow, and the name of their subgraph.
type Operand = (Vec<Text<'static>>, Option<Text<'static>>);

struct Parser<'a> {
    tokens: Tokens<'a>,
    token: Token<'static>,
    is_strict: bool,
    merged: Merged<'static>,
    implied: u64,
    sink: Sink,
}

impl<'a> Parser<'a> {
    fn new(text: impl BufRead + 'a) -> Self {
        Self {
            tokens: Tokens::new(text),
            token: Token::End,
            is_strict: false,
            merged: Merged::default(),
            implied: 0,
            sink: Sink::default(),
        }
    }

    fn advance(&mut self) -> Result<Token<'static>> {
        Ok(std::mem::replace(&mut self.token, self.tokens.next()?))
    }

    fn skip(&mut self, token: Token) -> Result<bool> {
        Ok(self.token == token && self.advance().map(|_| true)?)
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        Err(Error::invalid(format!("expected {expected}, found {}", self.token)))
    }

    fn optional_id(&mut self) -> Result<Option<Text<'static>>> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance().map(|_| Some(id))
    }

    fn id(&mut self, role: &str) -> Result<Text<'static>> {
        self.optional_id()?.map_or_else(|| self.unexpected(role), Ok)
    }

    /// Reads up to the graph's opening brace.
    fn header(&mut self) -> Result<()> {
        self.advance()?;
        self.is_strict = self.skip(Token::Keyword(Keyword::Strict))?;
        self.sink.is_directed = self.skip(Token::Keyword(Keyword::Digraph))?;
        if !self.sink.is_directed && !self.skip(Token::Keyword(Keyword::Graph))? {
            return self.unexpected("graph or digraph");
        }
        self.optional_id()?;
        if self.token == Token::Sign('{') { Ok(()) } else { self.unexpected("'{'") }
    }

    fn graph(&mut self, loader: &mut Loader) -> Result<()> {
        self.header()?;
        if !self.sink.is_directed {
            loader.expect_undirected();
        }
        loader.expect_exact_ids();
        self.body(&mut Scope::default(), loader)?;
        self.skip(Token::Sign(';'))?;
        if self.token != Token::End {
            return self.unexpected("the end of the file after one graph");
        }
        for edge in std::mem::take(&mut self.merged).edges {
            let loaded = self.sink.edge([&edge.ends[0], &edge.ends[1]], [&edge.pairs, &[]], loader);
            loaded.map_err(|error| error.at_line(edge.line))?;
        }
        std::mem::take(&mut self.sink.clusters).load(loader)
    }

    fn body(&mut self, scope: &mut Scope, loader: &mut Loader) -> Result<()> {
        if !self.skip(Token::Sign('{'))? {
            return self.unexpected("'{'");
        }
        while !self.skip(Token::Sign('}'))? {
            if scope.depth == 0 && !self.is_strict && self.load_simple(scope, loader)? {
                continue;
            }
            match self.token {
                Token::Sign(';') => drop(self.advance()?),
                Token::Keyword(kind @ (Keyword::Graph | Keyword::Node | Keyword::Edge)) => {
                    self.advance()?;
                    let mut pairs = self.attribute_lists()?;
                    pairs.retain(|(key, _)| match kind {
                        Keyword::Node => loader.wants_of_nodes(key),
                        Keyword::Edge => key != "key" && loader.wants_of_edges(key),
                        _ => false,
                    });
                    let which = usize::from(kind == Keyword::Edge);
                    set(&mut scope.own[which], pairs.iter().cloned())?;
                    set(&mut scope.defaults[which], pairs)?;
                }
                Token::End => {
                    return Err(Error::invalid("the file is cut short: a '{' is never closed"));
                }
                _ => self.statement(scope, loader)?,
            }
        }
        Ok(())
    }

    /// Says whether there were any simple statements.
    fn load_simple(&mut self, scope: &Scope, loader: &mut Loader) -> Result<bool> {
        let (bytes, loaded) =
            self.sink.simple_statements(self.tokens.waiting(), &scope.defaults, loader);
        if bytes > 0 {
            self.tokens.skip(bytes);
        }
        loaded.and_then(|()| Ok(bytes > 0 && self.advance().map(|_| true)?))
    }

    /// Nodes, a subgraph, a chain of edges between those, or `key = value`.
    fn statement(&mut self, scope: &mut Scope, loader: &mut Loader) -> Result<()> {
        let line = self.tokens.line();
        let first = self.optional_id()?;
        if first.is_some() && self.skip(Token::Sign('='))? {
            return self.id("a value").map(drop);
        }
        let is_node_list = first.is_some();
        let mut chain = vec![self.operand(first, scope, loader)?];
        while let Token::Arrow { directed } = self.token {
            if directed != self.sink.is_directed {
                return self.unexpected(if directed { "-- in a graph" } else { "-> in a digraph" });
            }
            self.advance()?;
            let first = self.optional_id()?;
            chain.push(self.operand(first, scope, loader)?);
        }
        // A subgraph stands for its nodes as they are at the statement's end.
        let latest = |(nodes, name): Operand| {
            name.and_then(|name| scope.inner.get(&name))
                .map_or(nodes, |inner| inner.members.clone())
        };
        let named = chain.iter().filter_map(|(_, name)| scope.inner.get(name.as_ref()?));
        self.imply(named.map(|inner| inner.members.len() as u64).sum())?;
        let chain: Vec<_> = chain.into_iter().map(latest).collect();
        if chain.iter().any(Vec::is_empty) {
            // Beside an empty subgraph a node may get no edge, and must exist all the same.
            chain
                .iter()
                .flatten()
                .try_for_each(|node| loader.node(node, &Attributes::default()))?;
        }
        let pairs = self.attribute_lists()?;
        let loaded = if let [nodes] = &chain[..] {
            nodes
                .iter()
                .filter(|_| is_node_list)
                .try_for_each(|node| self.sink.node(node, &pairs, loader))
        } else {
            let key = pairs.iter().rfind(|(key, _)| key == "key").map(|(_, value)| value.clone());
            let said = Statement { key, defaults: &scope.defaults[1], pairs, line };
            chain.windows(2).try_for_each(|step| self.connect(&step[0], &step[1], &said, loader))
        };
        loaded.map_err(|error| error.at_line(line))
    }

    /// The nodes of a list that starts with `first`, or else those of a subgraph.
    fn operand(
        &mut self,
        first: Option<Text<'static>>,
        scope: &mut Scope,
        loader: &mut Loader,
    ) -> Result<Operand> {
        let (mut nodes, name) =
            if first.is_some() { Operand::default() } else { self.subgraph(scope, loader)? };
        let mut next = first;
        while let Some(node) = next {
            while self.skip(Token::Sign(':'))? {
                self.id("a port")?;
            }
            self.sink.meet(&node, &scope.defaults[0], scope.depth > 0, loader)?;
            nodes.push(node);
            next = self.skip(Token::Sign(','))?.then(|| self.id("a node")).transpose()?;
        }
        if scope.depth > 0 {
            scope.members.extend(nodes.iter().cloned());
        }
        Ok((nodes, name))
    }

    fn subgraph(&mut self, outer: &mut Scope, loader: &mut Loader) -> Result<Operand> {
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
        let mut scope = name.as_ref().and_then(|name| outer.inner.remove(name)).unwrap_or_default();
        (scope.defaults, scope.depth) = (outer.defaults.clone(), outer.depth + 1);
        for (defaults, own) in scope.defaults.iter_mut().zip(&scope.own) {
            set(defaults, own.iter().cloned())?;
        }
        self.imply(scope.members.len() as u64)?;
        if name.is_none() || self.token == Token::Sign('{') {
            self.body(&mut scope, loader)?;
        }
        let mut distinct = HashSet::new();
        scope.members.retain(|node| distinct.insert(node.clone()));
        let members = scope.members.clone();
        scope.defaults = Defaults::default();
        outer.inner.extend(name.clone().map(|name| (name, scope)));
        Ok((members, name))
    }

    fn attribute_lists(&mut self) -> Result<Pairs<'static>> {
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
        sources: &[Text<'static>],
        targets: &[Text<'static>],
        said: &Statement<'static, '_>,
        loader: &mut Loader,
    ) -> Result<()> {
        self.imply((sources.len() as u64).saturating_mul(targets.len() as u64).saturating_sub(1))?;
        let is_held = self.is_strict || said.key.is_some();
        for (source, target) in
            sources.iter().flat_map(|source| targets.iter().map(move |target| (source, target)))
        {
            if !is_held {
                self.sink.edge([source, target], [said.defaults, &said.pairs], loader)?;
                continue;
            }
            let mut ends = [source.clone(), target.clone()];
            if !self.sink.is_directed && ends[0] > ends[1] {
                ends.reverse();
            }
            self.merged.add(ends, said, self.is_strict)?;
        }
        Ok(())
    }
}
