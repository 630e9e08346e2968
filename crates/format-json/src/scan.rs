//! What can be told of JSON without parsing it, since it may be cut off or not quite valid.

use std::borrow::Cow;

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

/// Whether the keys are those of a network, and not those of a quotient file.
pub(crate) fn has_network_keys(start: &str) -> bool {
    let (mut depth, mut last, mut is_network) = (0i64, None, false);
    for (outside, string) in stretches(start) {
        match last.filter(|_| outside.trim_start().starts_with(':')).map(|key| (depth, key)) {
            Some((1, "matrix" | "cluster" | "link")) => return false,
            Some((1, "nodes" | "elements" | "multigraph" | "graph") | (2 | 3, "source")) => {
                is_network = true
            }
            _ => {}
        }
        depth +=
            outside.matches(['{', '[']).count() as i64 - outside.matches(['}', ']']).count() as i64;
        last = string;
    }
    is_network && start.trim_start().trim_start_matches('[').trim_start().starts_with('{')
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
