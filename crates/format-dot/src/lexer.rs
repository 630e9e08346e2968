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

impl Token<'_> {
    pub(crate) fn into_owned(self) -> Token<'static> {
        match self {
            Self::Id(text) => Token::Id(text.into_owned().into()),
            Self::Keyword(keyword) => Token::Keyword(keyword),
            Self::Arrow { directed } => Token::Arrow { directed },
            Self::Sign(sign) => Token::Sign(sign),
            Self::End => Token::End,
        }
    }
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

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

#[inline]
fn keyword(word: &str) -> Option<Keyword> {
    KEYWORDS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|found| found.1)
}

/// The word or the string without escapes that `text` starts with, and the text after it.
#[inline(always)]
fn plain_id(text: &str) -> Option<(&str, &str)> {
    if let Some(inside) = text.strip_prefix('"') {
        let (id, rest) =
            inside.split_at(inside.bytes().position(|byte| matches!(byte, b'"' | b'\\'))?);
        return Some((id, rest.strip_prefix('"')?));
    }
    let (id, rest) = text.split_at(text.bytes().position(|byte| !is_word(byte))?);
    (id.as_bytes().first()?.is_ascii_alphabetic() && keyword(id).is_none()).then_some((id, rest))
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, rest: text, start: 0 }
    }

    pub(crate) fn offset(&self) -> usize {
        self.start
    }

    /// The bytes that are not yet read.
    pub(crate) fn left(&self) -> usize {
        self.rest.len()
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Token<'a>> {
        self.skip_blanks()?;
        Ok(match *self.rest.as_bytes() {
            [] => Token::End,
            [b'-', second @ (b'>' | b'-'), ..] => {
                self.take(2);
                Token::Arrow { directed: second == b'>' }
            }
            [b'"', ..] => Token::Id(self.joined_strings()?),
            [b'<', ..] => Token::Id(self.html()?.into()),
            [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9' | b'.', ..] => {
                Token::Id(self.numeral()?.into())
            }
            [first, ..] if is_word(first) => {
                let word = self.take(self.rest.bytes().take_while(|&byte| is_word(byte)).count());
                keyword(word).map_or(Token::Id(word.into()), Token::Keyword)
            }
            [first, ..] => {
                self.take(1);
                Token::Sign(first.into())
            }
        })
    }

    /// A short cut through the three tokens of an attribute such as `color="red"`.
    /// Gain: 1.2× on `quotient`.
    #[inline(always)]
    pub(crate) fn plain_attribute(&mut self) -> Option<(&'a str, &'a str)> {
        let (key, rest) = plain_id(self.rest.trim_ascii_start())?;
        let (value, rest) = plain_id(rest.strip_prefix('=')?)?;
        // Before anything else, a `+` might yet continue the value.
        let [b']' | b',' | b';' | b'a'..=b'z', ..] = rest.trim_ascii_start().as_bytes() else {
            return None;
        };
        self.rest = rest;
        Some((key, value))
    }

    #[inline]
    fn take(&mut self, size: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(size);
        self.rest = rest;
        taken
    }

    #[inline]
    fn skip_blanks(&mut self) -> Result<()> {
        self.rest = self.rest.trim_ascii_start();
        self.start = self.text.len() - self.rest.len();
        match self.rest.as_bytes() {
            [b'/' | b'#' | 0x0B | 0x80.., ..] => self.skip_comments(),
            _ => Ok(()),
        }
    }

    #[cold]
    fn skip_comments(&mut self) -> Result<()> {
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

    #[inline]
    fn numeral(&mut self) -> Result<&'a str> {
        let digits =
            self.rest.bytes().skip(1).take_while(|&byte| byte.is_ascii_digit() || byte == b'.');
        let numeral = self.take(1 + digits.count());
        if self.rest.bytes().next().is_some_and(is_word)
            && !self.rest.starts_with(char::is_whitespace)
        {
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
                .bytes()
                .position(|byte| byte == b'"' || byte == b'\\')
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_attribute_is_what_its_tokens_are() {
        let pieces = [
            "",
            " ",
            "\"",
            "\\",
            "=",
            "+",
            "+\"c\"",
            "/**/+\"c\"",
            "1",
            ".",
            "é",
            "\u{a0}",
            "e",
            "]",
        ];
        let mut taken = 0;
        for whole in [" nod=\"a b\" x", "\"k\"=edg, x"] {
            for (at, piece) in (0..whole.len()).flat_map(|at| pieces.map(|piece| (at, piece))) {
                let text = [&whole[..at], piece, &whole[at..]].concat();
                let (mut short, mut long) = (Lexer::new(&text), Lexer::new(&text));
                let Some((key, value)) = short.plain_attribute() else { continue };
                let expected = [Token::Id(key.into()), Token::Sign('='), Token::Id(value.into())];
                assert_eq!([(); 3].map(|()| long.next().unwrap()), expected, "{text}");
                assert_eq!(short.next().ok(), long.next().ok(), "{text}");
                taken += 1;
            }
        }
        assert!(taken > 50, "{taken}");
    }
}
