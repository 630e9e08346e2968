//! A short cut for `[[cluster]]` and `[[link]]` entries laid out as we write them.
//!
//! A million clusters load several times faster this way. Anything else, mistakes included, is
//! left to the TOML library.

use crate::document::{Cluster, Count, Document, Link, Name};

/// The entries, if every line is blank, a header, or a key with a plain string or integer.
pub(crate) fn parse(text: &str) -> Option<Document> {
    let mut document = Document::default();
    let mut lines = text.lines().filter(|line| !line.is_empty()).peekable();
    while let Some(header) = lines.next() {
        let mut value = |key: &str| {
            let value = lines.peek()?.strip_prefix(key)?.strip_prefix(" = ")?;
            lines.next().and(Some(value))
        };
        match header {
            "[[cluster]]" => document.cluster.push(Cluster {
                name: name(value("name")?)?,
                size: optional(value("size"), count)?,
                color: None,
            }),
            "[[link]]" => document.link.push(Link {
                from: name(value("from")?)?,
                to: name(value("to")?)?,
                count: count(value("count")?)?,
                kind: optional(value("type"), name)?,
                total_weight: None,
            }),
            _ => return None,
        }
    }
    Some(document)
}

fn optional<T>(value: Option<&str>, read: fn(&str) -> Option<T>) -> Option<Option<T>> {
    value.map_or(Some(None), |value| read(value).map(Some))
}

fn name(value: &str) -> Option<Name> {
    let text = value.strip_prefix('"')?.strip_suffix('"')?;
    let is_special = |byte: u8| byte == b'"' || byte == b'\\' || byte.is_ascii_control();
    (!text.bytes().any(is_special)).then(|| Name(text.into()))
}

fn count(value: &str) -> Option<Count> {
    value.parse().ok().filter(|_| !value.starts_with(['0', '+'])).map(Count)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENTRIES: &str = "[[cluster]]\nname = \"é a\"\nsize = 30\n\n[[link]]\nfrom = \"a\"\nto = \"b\"\ncount = 2\ntype = \"+\"\r\n";

    #[test]
    fn whatever_is_taken_means_what_the_library_says() {
        assert!(parse(ENTRIES).is_some());
        for (at, replaced) in ENTRIES.char_indices() {
            for piece in ["", "\"", "\\", "0", " ", "\n", "\r", "#", "\t", "x"] {
                let text = [&ENTRIES[..at], piece, &ENTRIES[at + replaced.len_utf8()..]].concat();
                if let Some(document) = parse(&text) {
                    assert_eq!(toml::from_str(&text), Ok(document), "{text:?}");
                }
            }
        }
    }
}
