use std::borrow::Cow;

use fiberlift_io::{Error, Result, quote};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Keyword {
    Strict,
    Graph,
    Digraph,
    Subgraph,
    Node,
    Edge,
}

pub(crate) const KEYWORDS: [(&str, Keyword); 6] = [
    ("strict", Keyword::Strict),
    ("graph", Keyword::Graph),
    ("digraph", Keyword::Digraph),
    ("subgraph", Keyword::Subgraph),
    ("node", Keyword::Node),
    ("edge", Keyword::Edge),
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Id(Cow<'a, str>),
    Keyword(Keyword),
    Arrow { directed: bool },
    Sign(char),
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Id(text) => out.write_str(&quote(text)),
            Self::Keyword(keyword) => {
                write!(out, "the keyword {}", format!("{keyword:?}").to_lowercase())
            }
            Self::Arrow { directed } => out.write_str(if *directed { "->" } else { "--" }),
            Self::Sign(sign) => write!(out, "{sign:?}"),
            Self::End => out.write_str("the end of the file"),
        }
    }
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    /// Where the latest token starts.
    start: usize,
}

fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, rest: text, start: 0 }
    }

    pub(crate) fn offset(&self) -> usize {
        self.start
    }

    pub(crate) fn line_at(&self, offset: usize) -> u64 {
        1 + self.text[..offset].matches('\n').count() as u64
    }

    pub(crate) fn next(&mut self) -> Result<Token<'a>> {
        self.skip_blanks()?;
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        Ok(match (first, self.rest.as_bytes().get(1)) {
            ('-', Some(second @ (b'>' | b'-'))) => {
                self.take(2);
                Token::Arrow { directed: *second == b'>' }
            }
            ('"', _) => Token::Id(self.joined_strings()?),
            ('<', _) => Token::Id(self.html()?.into()),
            ('0'..='9', _) | ('-' | '.', Some(b'0'..=b'9' | b'.')) => {
                Token::Id(self.numeral()?.into())
            }
            _ if is_word(first) => {
                let word =
                    self.take(self.rest.find(|found| !is_word(found)).unwrap_or(self.rest.len()));
                let keyword =
                    KEYWORDS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word));
                keyword.map_or(Token::Id(word.into()), |&(_, keyword)| Token::Keyword(keyword))
            }
            _ => {
                self.take(1);
                Token::Sign(first)
            }
        })
    }

    fn take(&mut self, size: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(size);
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            self.start = self.text.len() - self.rest.len();
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment
                    .split_once("*/")
                    .ok_or_else(|| Error::invalid("a comment is never closed"))?
                    .1;
            } else {
                return Ok(());
            }
        }
    }

    fn numeral(&mut self) -> Result<&'a str> {
        let digits = self.rest[1..].find(|found: char| !found.is_ascii_digit() && found != '.');
        let numeral = self.take(digits.map_or(self.rest.len(), |end| end + 1));
        if self.rest.starts_with(|found: char| is_word(found) && !found.is_whitespace()) {
            // Graphviz warns, and makes two nodes of it.
            return Err(Error::invalid(format!(
                "letters follow the number {numeral}; put quotes round such a name"
            )));
        }
        Ok(numeral)
    }

    fn joined_strings(&mut self) -> Result<Cow<'a, str>> {
        let start = self.start;
        let mut text = self.string()?;
        loop {
            self.skip_blanks()?;
            let Some(rest) = self.rest.strip_prefix('+') else { break };
            self.rest = rest;
            self.skip_blanks()?;
            if !self.rest.starts_with('"') {
                return Err(Error::invalid("expected a quoted string after +"));
            }
            text.to_mut().push_str(&self.string()?);
        }
        self.start = start;
        Ok(text)
    }

    /// Resolves `\"` and continued lines; other backslashes mean something only in attributes.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        self.take(1);
        let mut text = Cow::Borrowed("");
        loop {
            let end = self
                .rest
                .find(['"', '\\'])
                .ok_or_else(|| Error::invalid("a quote is opened and never closed"))?;
            text += self.take(end);
            let (size, meaning) = match self.rest.as_bytes() {
                [b'\\', b'"', ..] => (2, "\""),
                [b'\\', b'\\', ..] => (2, "\\\\"),
                [b'\\', b'\n', ..] => (2, ""),
                [b'\\', b'\r', b'\n', ..] => (3, ""),
                [b'\\', ..] => (1, "\\"),
                _ => {
                    self.take(1);
                    return Ok(text);
                }
            };
            self.take(size);
            text += meaning;
        }
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0usize;
        let end = self.rest.bytes().position(|byte| {
            depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
            depth == 0
        });
        let end = end.ok_or_else(|| Error::invalid("an HTML string is never closed"))?;
        Ok(&self.take(end + 1)[1..end])
    }
}
