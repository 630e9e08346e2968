use fiberlift_io::{
    Error, Importer, Loader, Match, Purpose, Result, Sample, Source, quote, suggest,
};

use crate::document::Document;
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
        let text = source.into_text()?;
        let locate = |error: Error, key: &str, occurrence: usize| {
            let header = format!("[[{key}]]");
            let mut lines = text.lines().zip(1..).filter(|(line, _)| {
                line.trim_start().starts_with(&header) || starts_key(line, key)
            });
            match lines.nth(occurrence) {
                Some((_, line)) => error.at_line(line),
                None => by_entry(error, key, occurrence),
            }
        };
        let (quotient, sizes) = parse_toml(&text)?.into_quotient(&locate)?;
        loader.quotient(quotient, sizes)
    }
}

fn parse_toml(text: &str) -> Result<Document> {
    // Outside a string of several lines, a header starts an entry that stands by itself.
    let can_cut = ["\"\"\"", "'''"]
        .iter()
        .all(|quotes| memchr::memmem::find(text.as_bytes(), quotes.as_bytes()).is_none());
    let mut cuts = text
        .match_indices("\n[[")
        .map(|(at, _)| at + 1)
        .filter(|&at| can_cut && HEADERS.iter().any(|header| text[at..].starts_with(header)));
    let (mut whole, mut start) = (Document::default(), 0);
    while start < text.len() {
        let end = cuts.find(|&cut| cut >= start + BATCH).unwrap_or(text.len());
        let entries = &text[start..end];
        let mut batch = plain_toml::parse(entries)
            .map_or_else(|| toml::from_str(entries), Ok)
            .map_err(|error| {
                let before = text
                    .get(..start + error.span().map_or(0, |span| span.start))
                    .unwrap_or_default();
                let column = before.chars().rev().take_while(|&found| found != '\n').count() + 1;
                reword(error.message())
                    .at(format!("line {}, column {column}", before.matches('\n').count() + 1))
            })?;
        if start == 0 {
            whole = batch;
        } else {
            whole.cluster.append(&mut batch.cluster);
            whole.link.append(&mut batch.link);
        }
        start = end;
    }
    Ok(whole)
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
        let (quotient, sizes) = document.into_quotient(&by_entry)?;
        loader.quotient(quotient, sizes)
    }
}
