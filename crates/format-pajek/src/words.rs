use std::borrow::Cow;

use fiberlift_io::{Attributes, Error, Result, is_number, resolve_references};

/// Cuts a line at spaces, except within quotes.
pub(crate) fn split(line: &str) -> Result<Vec<Cow<'_, str>>> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() {
        let end = if let Some(inside) = rest.strip_prefix('"') {
            // networkx leaves the quotes within a name as they are.
            let closes =
                |&at: &usize| inside[at + 1..].chars().next().is_none_or(char::is_whitespace);
            let end = inside.match_indices('"').map(|(at, _)| at).find(closes);
            let end = end.ok_or_else(|| Error::invalid("a quote is opened and never closed"))?;
            words.push(resolve_references(&inside[..end]));
            end + 2
        } else {
            let end = rest.find(char::is_whitespace).unwrap_or(rest.len());
            words.push(rest[..end].into());
            end
        };
        rest = rest[end..].trim_start();
    }
    Ok(words)
}

/// Reads leading numbers as the `numbered` attributes, then perhaps a shape, then keys and values.
pub(crate) fn describe(words: &[Cow<str>], numbered: &[&str], attributes: &mut Attributes) {
    let is_value = |word: &str| is_number(word) || word.parse::<f64>().is_ok();
    let numbers = words.iter().take(numbered.len()).take_while(|word| is_value(word)).count();
    numbered.iter().zip(&words[..numbers]).for_each(|(key, value)| attributes.push(key, value));
    // Intervals of time, such as [1-4], are no keys.
    let rest: Vec<_> = words[numbers..].iter().filter(|word| !word.starts_with('[')).collect();
    for pair in rest[rest.len() % 2..].chunks_exact(2) {
        attributes.push(if *pair[0] == "l" { "label" } else { pair[0] }, pair[1]);
    }
}
