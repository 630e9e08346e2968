//! Users' text within the quotes of an attribute, and back.

use std::borrow::Cow;

use fiberlift_io::{hide_controls, reveal_controls};

use crate::lexer::KEYWORDS;

/// Graphviz refuses an unbroken stretch of about 16,000 bytes.
const LONGEST_STRETCH: usize = 4000;

pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    let text = hide_controls(text, |found| matches!(found, '\n' | '\t'));
    if text.len() < LONGEST_STRETCH && !text.contains(['"', '\\', '&', '\n']) {
        return text;
    }
    let (mut escaped, mut stretch_start) = (String::new(), 0);
    for character in text.chars() {
        if escaped.len() - stretch_start > LONGEST_STRETCH {
            escaped.push_str("\\\n");
            stretch_start = escaped.len();
        }
        match character {
            '"' => escaped.push_str("\\\""),
            '\\' => escaped.push_str("\\\\"),
            '&' => escaped.push_str("&amp;"),
            '\n' => escaped.push_str("\\n"),
            other => escaped.push(other),
        }
    }
    escaped.into()
}

/// Whether the text needs no quotes.
pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !KEYWORDS.iter().any(|(keyword, _)| keyword.eq_ignore_ascii_case(text))
}

/// In an id, only the quote has an escape.
pub(crate) fn escape_id(id: &str) -> Cow<'_, str> {
    if id.contains('"') { id.replace('"', "\\\"").into() } else { id.into() }
}

/// A lone backslash would swallow the quote or the line end after it.
pub(crate) fn is_spellable(id: &str) -> bool {
    let unpaired = id.replace("\\\\", "") + "\"";
    !["\\\"", "\\\n", "\\\r", "\0"].iter().any(|bad| unpaired.contains(bad))
}

/// The text that Graphviz would show for a value on the node called `name`.
#[inline]
pub(crate) fn unescape<'a>(value: &'a str, name: &str) -> Cow<'a, str> {
    let is_plain = !value.bytes().any(|byte| matches!(byte, b'\\' | b'&' | b'_'));
    if is_plain { value.into() } else { resolve_escapes(value, name).into() }
}

fn resolve_escapes(value: &str, name: &str) -> String {
    let spellings = [
        ("\\\\", "\\"),
        ("\\n", "\n"),
        ("\\l", "\n"),
        ("\\r", "\n"),
        ("\\N", name),
        ("&amp;", "&"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
    ];
    let (mut text, mut rest) = (String::new(), value);
    while let Some(at) = rest.find(['\\', '&']) {
        let found = spellings.into_iter().find(|(spelling, _)| rest[at..].starts_with(spelling));
        let (spelling, meaning) = found.unwrap_or((&rest[at..=at], &rest[at..=at]));
        text.extend([&rest[..at], meaning]);
        rest = &rest[at + spelling.len()..];
    }
    reveal_controls(&(text + rest)).into_owned()
}
