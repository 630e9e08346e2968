//! Names as messages show them.

/// The end of a message about an unknown name: the nearest known one, or else the first few.
pub fn suggest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().take(100_000).collect();
    let wanted: String = unknown.chars().take(64).collect::<String>().to_lowercase();
    let scored = known
        .iter()
        .filter(|name| name.len() <= 256)
        .map(|name| (strsim::normalized_damerau_levenshtein(&wanted, &name.to_lowercase()), *name));
    match scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score >= 0.6 => format!("did you mean {}?", quote(name)),
        None => "there are none".into(),
        _ => {
            let listed: Vec<String> = known.iter().take(20).map(|name| quote(name)).collect();
            format!(
                "choose from {}{}",
                listed.join(", "),
                if known.len() > 20 { ", …" } else { "" }
            )
        }
    }
}

/// Text from a file as a message shows it: quoted, escaped and cut short.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
