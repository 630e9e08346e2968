use std::io::Read;

use fiberlift_io::{
    Error, Importer, Loader, Match, Purpose, Result, Sample, Source, quote, suggest,
};
use memchr::memmem;

use crate::document::Document;
use crate::lists::Lists;
use crate::{Json, Toml, bare, plain_toml};

/// The TOML parser needs some thirty times its input in memory, so large files are cut up.
const BATCH: usize = 256 << 10;
const HEADERS: [&str; 2] = ["[[cluster]]", "[[link]]"];

fn refuse_as_network(loader: &Loader) -> Result<()> {
    if loader.purpose() == Purpose::Network {
        return Err(Error::invalid(
            "TOML, and JSON without nodes and links, are read as quotient files, but a network is expected here; `fiberlift expand` makes one from a quotient",
        ));
    }
    Ok(())
}

/// Rewords serde's message about an unknown key, with a suggestion.
fn reword(message: &str) -> Error {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(key) if message.starts_with("unknown field") => {
            Error::invalid(format!("there is no key {}; {}", quote(key), suggest(key, quoted)))
        }
        Some(key) if message.starts_with("missing field") => {
            Error::invalid(format!("the key {} is missing", quote(key)))
        }
        _ => Error::invalid(message.trim()),
    }
}

fn starts_key(line: &str, key: &str) -> bool {
    line.trim_start().strip_prefix(key).is_some_and(|rest| rest.trim_start().starts_with('='))
}

impl Importer for Toml {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let lines = || sample.text.lines();
        let has_lists = lines().any(|line| HEADERS.contains(&line.trim()));
        // Other languages assign to `matrix` too.
        let has_matrix = lines().any(|line| starts_key(line, "matrix"))
            && (!sample.is_whole || sample.text.parse::<toml::Table>().is_ok());
        Ok(Match::by_signature(has_lists || has_matrix))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        refuse_as_network(loader)?;
        let (document, lists, places) = parse_toml(source)?;
        let locate =
            |error: Error, key: &str, occurrence: usize| match places.line_of(key, occurrence) {
                Some(line) => error.at_line(line),
                None => by_entry(error, key, occurrence),
            };
        if document.has_matrix() {
            loader.expect_matrix();
        }
        let (quotient, sizes) = document.into_quotient(lists, &locate)?;
        loader.quotient(quotient, sizes)
    }
}

/// The keys before the first entry, all entries, and where these stand.
fn parse_toml(mut source: Source) -> Result<(Document<'static>, Lists, Places)> {
    let (mut first, mut lists, mut places) = (None, Lists::default(), Places::default());
    let mut waiting = Vec::new();
    while let Some(size) = read_batch(&mut source, &mut waiting)? {
        let text = str::from_utf8(&waiting[..size]).map_err(Error::invalid)?;
        let by_library = || {
            toml::from_str::<Document<'static>>(text).map_err(|error| {
                let before =
                    text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
                let column = before.chars().rev().take_while(|&found| found != '\n').count() + 1;
                let line = places.lines + before.matches('\n').count() as u64 + 1;
                reword(error.message()).at(format!("line {line}, column {column}"))
            })
        };
        if first.is_none() {
            lists.take(first.insert(by_library()?));
        } else if let Some(mut batch) = plain_toml::parse(text) {
            lists.take(&mut batch);
        } else {
            lists.take(&mut by_library()?);
        }
        places.add(text);
        waiting.drain(..size);
    }
    Ok((first.unwrap_or_default(), lists, places))
}

/// Reads on, and returns the size of the whole entries that `waiting` starts with.
fn read_batch(source: &mut Source, waiting: &mut Vec<u8>) -> Result<Option<usize>> {
    let has = |text: &[u8], piece: &str| memmem::find(text, piece.as_bytes()).is_some();
    let mut wanted = BATCH;
    while source.take(wanted as u64).read_to_end(waiting)? == wanted {
        // Outside a string of several lines, a header starts an entry that stands by itself.
        let is_header =
            |&at: &usize| HEADERS.iter().any(|header| waiting[at..].starts_with(header.as_bytes()));
        let cut = memmem::rfind_iter(waiting, "\n[[").map(|at| at + 1).find(is_header);
        if cut.is_some() && !has(waiting, "\"\"\"") && !has(waiting, "'''") {
            return Ok(cut);
        }
        wanted = waiting.len();
    }
    Ok(Some(waiting.len()).filter(|&size| size > 0))
}

/// The lines of entries and keys, for messages.
#[derive(Default)]
struct Places {
    lines: u64,
    /// Of the headers, in the order of `HEADERS`.
    entries: [Vec<u32>; 2],
    /// Other keys come before all entries, so the first batch holds them.
    start: String,
}

impl Places {
    fn add(&mut self, text: &str) {
        if self.lines == 0 {
            self.start = text.into();
        }
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
            self.lines += 1;
            let line =
                text.as_bytes()[std::mem::replace(&mut start, end + 1)..end].trim_ascii_start();
            let header = HEADERS.iter().position(|header| line.starts_with(header.as_bytes()));
            header.into_iter().for_each(|header| self.entries[header].push(self.lines as u32));
        }
    }

    fn line_of(&self, key: &str, occurrence: usize) -> Option<u64> {
        let header = HEADERS.iter().position(|header| header.trim_matches(['[', ']']) == key);
        let mut keys = self.start.lines().zip(1..).filter(|(line, _)| starts_key(line, key));
        let of_entry = header.and_then(|header| self.entries[header].get(occurrence));
        of_entry.map(|&line| line.into()).or_else(|| Some(keys.nth(occurrence)?.1))
    }
}

fn by_entry(error: Error, key: &str, occurrence: usize) -> Error {
    error.at(if matches!(key, "cluster" | "link") {
        format!("{key} {}", occurrence + 1)
    } else {
        key.into()
    })
}

impl Importer for Json {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let inside = sample.text.trim_start().strip_prefix('{');
        Ok(Match::by_signature(inside.is_some_and(|inside| inside.trim_start().starts_with('"'))))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let text = source.into_text()?;
        if text.trim_start().starts_with('[') {
            return bare::load(&text, loader);
        }
        refuse_as_network(loader)?;
        let document: Document = serde_json::from_str(&text).map_err(|error| {
            let message = error.to_string();
            let cause =
                message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            let cause = if error.is_eof() { "the file is cut short" } else { cause };
            reword(cause).at(format!("line {}, column {}", error.line(), error.column()))
        })?;
        if document.has_matrix() {
            loader.expect_matrix();
        }
        let (quotient, sizes) = document.into_quotient(Lists::default(), &by_entry)?;
        loader.quotient(quotient, sizes)
    }
}
