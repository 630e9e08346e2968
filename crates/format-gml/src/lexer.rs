use fiberlift_io::limits::NESTING;
use fiberlift_io::{Error, Result, quote};

/// What follows a key.
pub(crate) enum Value<'a> {
    Word(&'a str),
    /// Still with its character references.
    Quoted(&'a str),
    /// Its pairs come next.
    List,
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, rest: text, depth: 0 }
    }

    pub(crate) fn line(&self) -> u64 {
        1 + self.text[..self.text.len() - self.rest.len()].matches('\n').count() as u64
    }

    /// The next pair of the open list, or nothing at its end.
    pub(crate) fn pair(&mut self) -> Result<Option<(&'a str, Value<'a>)>> {
        match (self.first(), self.depth) {
            (None, 0) => return Ok(None),
            (None, _) => return Err(Error::invalid("the file is cut short: a [ is never closed")),
            (Some(']'), 1..) => {
                (self.rest, self.depth) = (&self.rest[1..], self.depth - 1);
                return Ok(None);
            }
            (Some(sign @ ('[' | ']' | '"')), _) => {
                return Err(Error::invalid(format!("expected a key, found {sign}")));
            }
            _ => {}
        }
        let key = self.word();
        let value = match self.first() {
            None | Some(']') => return Err(Error::invalid(format!("{} has no value", quote(key)))),
            Some('[') if self.depth == NESTING => {
                return Err(Error::invalid(format!(
                    "lists nest deeper than the limit of {NESTING}"
                )));
            }
            Some('[') => {
                (self.rest, self.depth) = (&self.rest[1..], self.depth + 1);
                Value::List
            }
            Some('"') => Value::Quoted(self.string()?),
            Some(_) => Value::Word(self.word()),
        };
        Ok(Some((key, value)))
    }

    /// Passes over a value, and so over all of a list that was just opened.
    pub(crate) fn skip(&mut self, value: &Value) -> Result<()> {
        let outer = self.depth - usize::from(matches!(value, Value::List));
        while self.depth > outer {
            self.pair()?;
        }
        Ok(())
    }

    fn first(&mut self) -> Option<char> {
        loop {
            self.rest = self.rest.trim_start();
            if !self.rest.starts_with('#') {
                return self.rest.chars().next();
            }
            self.rest = self.rest.trim_start_matches(|found| found != '\n');
        }
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|found: char| found.is_whitespace() || "[]\"".contains(found));
        let word;
        (word, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        word
    }

    fn string(&mut self) -> Result<&'a str> {
        let inside = &self.rest[1..];
        // GML has no escapes, but Gephi writes \" within a text. A path may still end in \.
        let closes = |&at: &usize| {
            let after = inside[at + 1..].trim_start_matches([' ', '\t']);
            !inside[..at].ends_with('\\')
                || after.is_empty()
                || after.starts_with(['\n', '\r', ']'])
        };
        let end = inside.match_indices('"').map(|(at, _)| at).find(closes);
        let end = end.ok_or_else(|| Error::invalid("a quote is opened and never closed"))?;
        self.rest = &inside[end + 1..];
        Ok(&inside[..end])
    }
}
