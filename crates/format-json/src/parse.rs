//! JSON as programs and people write it: with Python's `NaN`, and with comments.

use fiberlift_io::{Error, Result};
use serde_json::value::RawValue;

use crate::scan::{blank_comments, quote_odd_numbers};

/// Passes the one value in `text` to `load`.
pub(crate) fn with_root(text: &str, load: impl FnOnce(&RawValue) -> Result<()>) -> Result<()> {
    if let Ok(root) = serde_json::from_str(text) {
        return load(root);
    }
    let text = blank_comments(text);
    let text = quote_odd_numbers(&text);
    load(serde_json::from_str(&text).map_err(located)?)
}

/// What is wrong, without serde's word on the place.
pub(crate) fn cause(error: &serde_json::Error) -> Error {
    if error.is_eof() {
        return Error::invalid("the file is cut short");
    }
    let message = error.to_string();
    Error::invalid(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
}

fn located(error: serde_json::Error) -> Error {
    cause(&error).at(format!("line {}, column {}", error.line(), error.column()))
}
