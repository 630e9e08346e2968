//! Passes nodes and edges to the loader, with their defaults.

use fiberlift_io::{Attributes, Loader, Purpose, Result};

use crate::clusters::Clusters;
use crate::integers::Integers;
use crate::lexer::{Lexer, Token};
use crate::merged::{Pairs, Text};
use crate::strings::unescape;
use crate::tokens::MARGIN;

#[derive(Default)]
pub(crate) struct Sink {
    pub(crate) is_directed: bool,
    /// The loader knows the nodes with other ids.
    integers: Integers,
    pub(crate) clusters: Clusters,
    attributes: Attributes,
}

impl Sink {
    /// A node takes the defaults when it is first met.
    #[inline]
    pub(crate) fn meet(
        &mut self,
        node: &str,
        defaults: &Pairs,
        is_nested: bool,
        loader: &mut Loader,
    ) -> Result<()> {
        let is_plain = matches!(node.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
        let is_new = match is_plain.then(|| node.parse::<i32>()) {
            Some(Ok(number)) => self.integers.insert(number as u32),
            _ => !loader.has_name(node),
        };
        if !is_new {
            return Ok(());
        }
        let defaults = self.fill([defaults, &[]], Some(node));
        // Names keep the order in which they are met, while numbers are left to be sorted.
        if node.parse::<u64>().is_ok() && !is_nested {
            loader.describe(node, defaults)
        } else {
            loader.node(node, defaults)
        }
    }

    pub(crate) fn node(&mut self, node: &str, pairs: &Pairs, loader: &mut Loader) -> Result<()> {
        loader.node(node, self.fill([pairs, &[]], Some(node)))
    }

    /// `pairs` are the defaults, and those of the statement.
    #[inline]
    pub(crate) fn edge(
        &mut self,
        [source, target]: [&str; 2],
        pairs: [&[(Text, Text)]; 2],
        loader: &mut Loader,
    ) -> Result<()> {
        let (directed, usual) =
            (self.is_directed, if self.is_directed { "forward" } else { "none" });
        if pairs.into_iter().flatten().any(|(key, value)| key == "dir" && value != usual) {
            loader.note("the attribute dir only changes how Graphviz draws an edge, and is not read as its direction");
        }
        loader.edge(source, target, directed, self.fill(pairs, None))
    }

    #[inline]
    fn fill(&mut self, [first, second]: [&[(Text, Text)]; 2], node: Option<&str>) -> &Attributes {
        self.attributes.clear();
        let mut pairs = first.iter().chain(second);
        while let Some((key, value)) = pairs.next() {
            // Statements are short, and a long one is not worth the search for repeats.
            if pairs.clone().take(64).any(|(later, _)| later == key) {
                continue;
            }
            let key = unescape(key, node.unwrap_or_default());
            let value = unescape(value, node.unwrap_or_default());
            let is_held = node.is_some_and(|node| self.clusters.hold(node, &key, &value));
            // An empty value keeps the column in its place.
            self.attributes.push(&key, if is_held { "" } else { &value });
        }
        &self.attributes
    }

    /// Loads the statements of one node or one edge that `text` starts with, outside any subgraph.
    /// They are nearly all of a large file, and need no copies. Returns where it stopped.
    pub(crate) fn simple_statements(
        &mut self,
        text: &str,
        defaults: &[Pairs; 2],
        loader: &mut Loader,
    ) -> (usize, Result<()>) {
        if defaults[1].is_empty()
            && loader.purpose() == Purpose::Network
            && !loader.reading().weighted
        {
            let (bytes, [sources, targets]) =
                self.integers.edges(text.as_bytes(), self.is_directed);
            if bytes > 0 {
                let loaded = loader.numbered_edges(&sources, &targets, self.is_directed);
                return (bytes, loaded);
            }
        }
        let (mut lexer, mut pairs) = (Lexer::new(text), Pairs::new());
        let mut next = lexer.next().ok();
        loop {
            let start = lexer.offset();
            let Some((node, target)) =
                simple_statement(&mut lexer, &mut next, self.is_directed, &mut pairs)
            else {
                return (start, Ok(()));
            };
            let mut load = || {
                self.meet(&node, &defaults[0], false, loader)?;
                let Some(target) = &target else { return self.node(&node, &pairs, loader) };
                self.meet(target, &defaults[0], false, loader)?;
                self.edge([&node, target], [&defaults[1], &pairs], loader)
            };
            if let error @ Err(_) = load() {
                return (start, error);
            }
        }
    }
}

/// Reads a statement from the token `next`, which is left as the first of the one after.
#[inline]
fn simple_statement<'a>(
    lexer: &mut Lexer<'a>,
    next: &mut Option<Token<'a>>,
    is_directed: bool,
    pairs: &mut Pairs<'a>,
) -> Option<(Text<'a>, Option<Text<'a>>)> {
    let Token::Id(node) = next.take()? else { return None };
    let (mut token, mut target) = (lexer.next().ok()?, None);
    if matches!(token, Token::Arrow { directed } if directed == is_directed) {
        let Ok(Token::Id(id)) = lexer.next() else { return None };
        (target, token) = (Some(id), lexer.next().ok()?);
    }
    pairs.clear();
    if matches!(token, Token::Sign('[')) {
        loop {
            while let Some((key, value)) = lexer.plain_attribute() {
                pairs.push((key.into(), value.into()));
                // Only now may a separator follow.
                token = Token::End;
            }
            match lexer.next().ok()? {
                Token::Sign(']') => break,
                Token::Sign(',' | ';') if matches!(token, Token::End) => token = Token::Sign(','),
                Token::Id(key) => {
                    let (Ok(Token::Sign('=')), Ok(Token::Id(value))) = (lexer.next(), lexer.next())
                    else {
                        return None;
                    };
                    pairs.push((key, value));
                    token = Token::End;
                }
                _ => return None,
            }
        }
        token = lexer.next().ok().filter(|_| pairs.iter().all(|(key, _)| key != "key"))?;
    }
    match token {
        Token::Sign(';') => token = lexer.next().ok()?,
        Token::Id(_) | Token::Keyword(_) | Token::Sign('}') => {}
        _ => return None,
    }
    *next = Some(token);
    (lexer.left() >= MARGIN).then_some((node, target))
}
