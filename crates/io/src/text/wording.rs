//! Names and numbers as messages and captions show them.

// These two are functions, since the check of interfaces does not follow a re-export.

/// The end of a message about an unknown name: the nearest known one, or else the first few.
pub fn suggest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    fiberlift_core::suggest(unknown, known)
}

/// Text from a file as a message shows it: quoted, escaped and cut short.
pub fn quote(text: &str) -> String {
    fiberlift_core::quote(text)
}

/// A number with its thousands marked: `15,150`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// A number with its noun: `1 node`, `15,150 nodes`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A size with its unit: `1.5 GB`.
pub fn bytes(count: f64) -> String {
    let units = ["bytes", "kB", "MB", "GB", "TB", "PB", "EB"];
    let step = ((count.max(1.0).log10() / 3.0) as usize).min(units.len() - 1);
    format!("{:.1} {}", count / 1000f64.powi(step as i32), units[step])
}

/// The first few items joined by commas, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(12).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Messages name an option as `` `edge_type` `` or `` `header=no` ``. This spells each as a front
/// end does, given its name and any value; where `spell` has no answer, the text stays.
///
/// ```
/// let flag = |name: &str, _: Option<&str>| Some(format!("--{name}"));
/// assert_eq!(fiberlift_io::spell_options("pass `force`", flag), "pass --force");
/// ```
pub fn spell_options(
    message: &str,
    spell: impl Fn(&str, Option<&str>) -> Option<String>,
) -> String {
    let (mut spelled, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        spelled += before;
        let option = after.split_once('`').and_then(|(option, after)| {
            let (name, value) =
                option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
            Some((spell(name, value)?, after))
        });
        spelled += option.as_ref().map_or("`", |(option, _)| option);
        rest = option.map_or(after, |(_, after)| after);
    }
    spelled + rest
}
