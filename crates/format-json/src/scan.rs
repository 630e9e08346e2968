//! What can be told of JSON without parsing it, since it may be cut off or not quite valid.

use std::borrow::Cow;

use fiberlift_io::is_number;
use serde_json::Value;

/// So many pairs are enough to tell them from the rows of a matrix.
const SAMPLED_PAIRS: usize = 100;
/// The aspects with which a CX file may start, if it has no header.
const ASPECTS: [&str; 7] = [
    "metaData",
    "@context",
    "networkAttributes",
    "nodes",
    "edges",
    "nodeAttributes",
    "edgeAttributes",
];

/// The stretches outside and inside strings, in turn.
fn stretches(mut rest: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    std::iter::from_fn(move || {
        let Some((outside, inside)) = rest.split_once('"') else {
            return Some((std::mem::take(&mut rest), None)).filter(|(last, _)| !last.is_empty());
        };
        let mut is_escaped = false;
        let end = inside.bytes().position(|byte| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = byte == b'\\' && !was_escaped;
            byte == b'"' && !was_escaped
        });
        rest = end.map_or("", |end| &inside[end + 1..]);
        Some((outside, Some(&inside[..end.unwrap_or(inside.len())])))
    })
}

/// Each key with the number of brackets round it.
fn keys(start: &str) -> impl Iterator<Item = (i64, &str)> {
    let mut depth = 0;
    let mut last = None;
    stretches(start).filter_map(move |(outside, string)| {
        let key = std::mem::replace(&mut last, string);
        let key = key.filter(|_| outside.trim_start().starts_with(':')).map(|key| (depth, key));
        depth += outside.matches(['{', '[']).count() as i64;
        depth -= outside.matches(['}', ']']).count() as i64;
        key
    })
}

/// What follows these opening brackets, if the text starts with them.
fn after<'a>(text: &'a str, brackets: &str) -> Option<&'a str> {
    let mut brackets = brackets.chars();
    brackets.try_fold(text, |rest, bracket| rest.trim_start().strip_prefix(bracket))
}

/// The start of a file without comments, if it may be JSON.
pub(crate) fn json_start(text: &str) -> Option<Cow<'_, str>> {
    text.trim_start().starts_with(['{', '[', '/']).then(|| blank_comments(text))
}

/// Whether this is an array of objects.
pub(crate) fn has_records(start: &str) -> bool {
    after(start, "[{\"").is_some()
}

/// Whether this is an object with the keys of a network, and not those of a quotient file. Any
/// others serve if the user has named the list of edges.
pub(crate) fn has_network_keys(start: &str, is_list_named: bool) -> bool {
    if after(start, "{\"").is_none() {
        return false;
    }
    let mut is_network = is_list_named;
    for key in keys(start) {
        match key {
            (1, "matrix" | "cluster" | "link") => return false,
            (1, "nodes" | "links" | "edges" | "elements" | "multigraph" | "graph")
            | (2 | 3, "source") => is_network = true,
            _ => {}
        }
    }
    is_network
}

/// Whether this is an array of pairs, or of pairs with weights, and too long to be a matrix.
pub(crate) fn has_pairs(start: &str) -> bool {
    let Some(rest) = after(start, "[") else { return false };
    let mut rows = Vec::new();
    let mut rest = rest.trim_start();
    while rest.starts_with('[') && rows.len() < SAMPLED_PAIRS {
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<Vec<Value>>();
        let Some(Ok(row)) = values.next() else { return false };
        rows.push(row);
        rest = rest[values.byte_offset()..].trim_start().trim_start_matches(',').trim_start();
    }
    let width = rows.first().map_or(0, Vec::len);
    let ends = || rows.iter().flat_map(|row| row.iter().take(2));
    let is_name = |end: &Value| end.as_str().is_some_and(|name| !is_number(name));
    let is_numbered =
        rows.len() > width && ends().all(Value::is_u64) && ends().any(|end| end.as_u64() > Some(1));
    matches!(width, 2 | 3)
        && rows.iter().all(|row| row.len() == width)
        && (is_numbered || ends().all(is_name))
}

/// Whether this is an array of the aspects of CX.
pub(crate) fn has_aspects(start: &str) -> bool {
    if !has_records(start) {
        return false;
    }
    let opens_with_aspect = keys(start).next().is_some_and(|(_, key)| ASPECTS.contains(&key));
    keys(start).any(|(depth, key)| match depth {
        2 => ["numberVerification", "CXVersion", "attributeDeclarations"].contains(&key),
        4 => opens_with_aspect && ["@id", "po", "elementCount"].contains(&key),
        _ => false,
    })
}

/// Replaces comments in the style of JavaScript with spaces, so that errors keep their places.
pub(crate) fn blank_comments(text: &str) -> Cow<'_, str> {
    let mut blanked = String::new();
    let mut copied = 0;
    let mut at = 0;
    while let Some(offset) = text[at..].find(['"', '/']) {
        at += offset;
        let rest = &text[at..];
        let size = match rest.as_bytes() {
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            [b'/', ..] => {
                at += 1;
                continue;
            }
            _ => {
                let string = stretches(rest).next().and_then(|(_, string)| string);
                at = text.len().min(at + string.map_or(0, str::len) + 2);
                continue;
            }
        };
        blanked.push_str(&text[copied..at]);
        blanked.extend(rest[..size].chars().map(|found| if found == '\n' { found } else { ' ' }));
        at += size;
        copied = at;
    }
    if copied == 0 { text.into() } else { (blanked + &text[copied..]).into() }
}

/// Quotes the words that Python writes for numbers that JSON lacks.
pub(crate) fn quote_odd_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let mut mended = String::new();
    for (outside, string) in stretches(text) {
        mended += &outside
            .replace("NaN", "\"NaN\"")
            .replace("-Infinity", "\"-inf\"")
            .replace("Infinity", "\"inf\"");
        string.inspect(|string| mended.extend(["\"", string, "\""]));
    }
    mended.into()
}
