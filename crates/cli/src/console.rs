//! Answers go to standard output; summaries, notes, warnings and errors to standard error.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fiberlift_api::Error;
use fiberlift_io::{ReadSummary, counted, listed, quote, spell_options};
use serde::Serialize;

use crate::progress::Bar;

/// Whether the answer is yes.
pub(crate) type Outcome<T = bool> = Result<T, Error>;

pub(crate) struct Console {
    pub(crate) is_quiet: bool,
    /// The long flags of all commands.
    pub(crate) flags: HashSet<String>,
    pub(crate) bar: Arc<Bar>,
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
    printable + "\n"
}

/// Whether any of these outputs is standard output, which then has no room for the answer.
pub(crate) fn prints_data<'a>(paths: impl IntoIterator<Item = &'a PathBuf>, json: bool) -> Outcome {
    let prints_data = paths.into_iter().any(|path| path == Path::new("-"));
    if prints_data && json {
        let cause = "--json and the output - both want standard output; name a file";
        return Err(fiberlift_io::Error::Refused(cause.into()).into());
    }
    Ok(prints_data)
}

/// As `10 nodes, 11 directed edges`.
pub(crate) fn extent(nodes: u64, edges: u64, is_directed: bool) -> String {
    let edge = if is_directed { "directed edge" } else { "undirected edge" };
    format!("{}, {}", counted(nodes, "node"), counted(edges, edge))
}

/// As `seed 7` or `seeds 7 to 9`.
pub(crate) fn seeds(first: u64, count: u64) -> String {
    if count == 1 {
        format!("seed {first}")
    } else {
        format!("seeds {first} to {}", first + (count - 1))
    }
}

impl Console {
    /// Spells the options that a message names as flags.
    pub(crate) fn spell(&self, message: &str) -> String {
        spell_options(message, |name, value| {
            let flag = self.flags.get(&name.replace('_', "-"))?;
            Some(value.map_or_else(|| format!("--{flag}"), |value| format!("--{flag} {value}")))
        })
    }

    /// A closed pipe is no error here, so that the exit code still tells the answer.
    pub(crate) fn answer(&self, text: &str) -> Outcome<()> {
        self.raw(&printable(text))
    }

    /// The answer, or a summary where standard output holds data.
    pub(crate) fn answer_beside(&self, prints_data: bool, text: &str) -> Outcome<()> {
        if prints_data {
            self.summary(text);
            return Ok(());
        }
        self.answer(text)
    }

    pub(crate) fn json(&self, report: &impl Serialize) -> Outcome<()> {
        self.raw(&(serde_json::to_string(report).map_err(fiberlift_io::Error::invalid)? + "\n"))
    }

    pub(crate) fn raw(&self, text: &str) -> Outcome<()> {
        self.bar.clear();
        match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(fiberlift_io::Error::from(error).at("standard output").into())
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn summary(&self, text: &str) {
        if !self.is_quiet {
            self.tell(text);
        }
    }

    pub(crate) fn read(&self, read: &ReadSummary, directed: bool) {
        let column = |name: &String| {
            if name.parse::<u32>().is_ok() { format!("column {name}") } else { quote(name) }
        };
        let ends = read.source_column.as_ref().zip(read.target_column.as_ref());
        let ends =
            ends.map(|(source, target)| format!(" from {} to {}", column(source), column(target)));
        let (direction, skipped) =
            (if directed { "directed" } else { "undirected" }, counted(read.skipped_lines, "line"));
        self.summary(&format!(
            "read as {}{}, {direction}; {skipped} skipped",
            read.format,
            ends.unwrap_or_default()
        ));
        if let Some([source, target]) = &read.first_edge {
            let arrow = if directed { "->" } else { "--" };
            self.summary(&format!("first edge: {} {arrow} {}", quote(source), quote(target)));
        }
    }

    pub(crate) fn wrote(&self, paths: &[PathBuf]) {
        if !paths.is_empty() {
            self.summary(&format!("wrote {}", listed(paths.iter().map(|path| path.display()))));
        }
    }

    /// Says it even under `--quiet`.
    pub(crate) fn tell(&self, text: &str) {
        self.bar.clear();
        // There is nowhere left to report a failure to.
        let _ = io::stderr().write_all(printable(&self.spell(text)).as_bytes());
    }
}
