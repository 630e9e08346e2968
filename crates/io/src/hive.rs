//! The names of Hive's folders, `KEY=VALUE`, by which lake readers tell a column of a table.

use std::fmt::Write;
use std::path::Path;

const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

/// The key and the value in the name of a folder.
pub(crate) fn key_of(folder: &Path) -> Option<(String, String)> {
    let (key, value) = folder.file_name()?.to_str()?.split_once('=')?;
    Some((unescape(key), if value == NO_VALUE { String::new() } else { unescape(value) }))
}

fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Whether some readers take this value for a missing one.
pub(crate) fn passes_for_missing(value: &str) -> bool {
    value == NO_VALUE || value.eq_ignore_ascii_case("null")
}

/// The name of the folder for a value. Without `keeps_capitals`, values that differ only in
/// their case get names that differ on every disk.
pub(crate) fn folder_name(key: &str, value: &str, keeps_capitals: bool) -> String {
    let mut name = format!("{key}=");
    for (at, character) in value.char_indices() {
        let is_plain = match character {
            _ if at == 0 && passes_for_missing(value) => false,
            'A'..='Z' => keeps_capitals,
            'a'..='z' | '0'..='9' | '-' | '_' => true,
            // Windows drops a final dot.
            '.' => at + 1 < value.len(),
            // Spark would take each escaped byte of such a character for a character.
            other => !other.is_ascii(),
        };
        if is_plain {
            name.push(character);
        } else {
            let _ = write!(name, "%{:02X}", u32::from(character));
        }
    }
    name
}
