use std::borrow::Cow;

const NAMED: [(&str, char); 5] =
    [("amp", '&'), ("quot", '"'), ("lt", '<'), ("gt", '>'), ("apos", '\'')];

/// Resolves the character references that some formats borrow from HTML. Unknown ones stay.
///
/// ```
/// assert_eq!(fiberlift_io::resolve_references("G&#232;ne &amp; R&D"), "Gène & R&D");
/// ```
pub fn resolve_references(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once('&') else { return text.into() };
    let mut resolved = start.to_owned();
    for piece in rest.split('&') {
        let known = piece.split_once(';').and_then(|(name, after)| Some((character(name)?, after)));
        let (character, after) = known.unwrap_or(('&', piece));
        resolved.push(character);
        resolved.push_str(after);
    }
    resolved.into()
}

fn character(name: &str) -> Option<char> {
    let Some(digits) = name.strip_prefix('#') else {
        return NAMED.into_iter().find(|(known, _)| *known == name).map(|(_, meaning)| meaning);
    };
    let (digits, radix) = digits.strip_prefix(['x', 'X']).map_or((digits, 10), |hex| (hex, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
