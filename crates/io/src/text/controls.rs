//! A reversible spelling, `_x001B_`, for characters that a format cannot hold.

use std::borrow::Cow;
use std::fmt::Write;

fn is_hideable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}')
}

/// The character that `_xHHHH` at the start of `text` stands for, if it is one that we hide.
fn spelled(text: &str) -> Option<char> {
    let digits = text.strip_prefix("_x")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    (character == '_' || is_hideable(character)).then_some(character)
}

/// Spells control characters as `_xHHHH_`, except those that the format can `keep`.
///
/// ```
/// use fiberlift_io::{hide_controls, reveal_controls};
///
/// let hidden = hide_controls("bell\u{7}\n", |character| character == '\n');
/// assert_eq!(hidden, "bell_x0007_\n");
/// assert_eq!(reveal_controls(&hidden), "bell\u{7}\n");
/// ```
pub fn hide_controls(text: &str, keep: impl Fn(char) -> bool) -> Cow<'_, str> {
    let hides = |&(at, character): &(usize, char)| match character {
        '_' => spelled(&text[at..]).is_some(),
        _ => is_hideable(character) && !keep(character),
    };
    let (mut hidden, mut copied) = (String::new(), 0);
    for (at, character) in text.char_indices().filter(hides) {
        let _ = write!(hidden, "{}_x{:04X}_", &text[copied..at], u32::from(character));
        copied = at + character.len_utf8();
    }
    if copied == 0 { text.into() } else { (hidden + &text[copied..]).into() }
}

/// Undoes [`hide_controls`].
pub fn reveal_controls(text: &str) -> Cow<'_, str> {
    let (mut revealed, mut copied) = (String::new(), 0);
    for at in memchr::memchr_iter(b'_', text.as_bytes()) {
        if at >= copied
            && let Some(character) = spelled(&text[at..])
            && text[at + 6..].starts_with('_')
        {
            revealed.push_str(&text[copied..at]);
            revealed.push(character);
            copied = at + 7;
        }
    }
    if copied == 0 { text.into() } else { (revealed + &text[copied..]).into() }
}
