//! Answers go to standard output; summaries, notes, warnings and errors to standard error.

use std::io::{self, Write};

use fiberlift_io::Error;

use crate::failure::Outcome;
use crate::wording::listed;

#[derive(Clone, Copy)]
pub(crate) struct Console {
    pub(crate) is_quiet: bool,
}

/// Names come from files, and must not steer the terminal.
fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            printable.extend(character.escape_default());
        } else {
            printable.push(character);
        }
    }
    printable
}

impl Console {
    /// A closed pipe is no error here, so that the exit code still tells the answer.
    pub(crate) fn answer(self, text: &str) -> Outcome {
        self.raw(&format!("{}\n", printable(text)))
    }

    pub(crate) fn json(self, value: &serde_json::Value) -> Outcome {
        self.raw(&format!("{value}\n"))
    }

    pub(crate) fn raw(self, text: &str) -> Outcome {
        match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::from(error).at("standard output").into())
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn summary(self, text: &str) {
        if !self.is_quiet {
            self.tell(text);
        }
    }

    pub(crate) fn wrote(self, paths: &[String]) {
        if !paths.is_empty() {
            self.summary(&format!("wrote {}", listed(paths)));
        }
    }

    pub(crate) fn notes(self, notes: &[String]) {
        notes.iter().for_each(|note| self.tell(&format!("note: {note}")));
    }

    pub(crate) fn warn(self, text: &str) {
        self.tell(&format!("warning: {text}"));
    }

    pub(crate) fn error(self, text: &str) {
        self.tell(&format!("error: {text}"));
    }

    /// Says it even under `--quiet`.
    pub(crate) fn tell(self, text: &str) {
        // There is nowhere left to report a failure to.
        let _ = io::stderr().write_all(format!("{}\n", printable(text)).as_bytes());
    }
}
