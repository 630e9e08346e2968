//! The Python dictionaries that end the lines of networkx's edge lists.

use fiberlift_io::{Attributes, Error, Result, quote};

/// Adds each entry. A value that is neither a string nor a number stays as Python printed it.
pub(crate) fn read(dictionary: &str, attributes: &mut Attributes) -> Result<()> {
    let malformed =
        || Error::invalid(format!("{} is not a dictionary of attributes", quote(dictionary)));
    let mut rest = dictionary
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'))
        .ok_or_else(malformed)?;
    while !rest.trim().is_empty() {
        let (key, after) = up_to(rest, ':');
        let (value, after) = up_to(after.ok_or_else(malformed)?, ',');
        attributes.push(&plain(key), &plain(value));
        rest = after.unwrap_or_default();
    }
    Ok(())
}

/// Cuts at the first `sign` outside quotes and brackets.
fn up_to(text: &str, sign: char) -> (&str, Option<&str>) {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| open != character),
            (None, '\'' | '"') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ if character == sign && depth == 0 => return (&text[..at], Some(&text[at + 1..])),
            _ => {}
        }
    }
    (text, None)
}

fn plain(value: &str) -> String {
    let value = value.trim();
    // NumPy prints its numbers as `np.float64(0.5)`.
    let wrapped =
        value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    let value = wrapped.unwrap_or(value);
    match ['\'', '"'].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote)) {
        Some(text) => {
            let unescape = |piece: &str| {
                piece
                    .replace("\\'", "'")
                    .replace("\\\"", "\"")
                    .replace("\\n", "\n")
                    .replace("\\t", "\t")
            };
            text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\")
        }
        None if value == "None" => String::new(),
        None => value.into(),
    }
}
