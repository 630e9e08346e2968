//! `source type target…`, cut by tabs if there are any, and else by spaces.

use fiberlift_io::{Attributes, Error, Importer, Loader, Match, Result, Sample, Source, counted};
use foldhash::HashSet;

/// The types that Cytoscape's manual lists.
const USUAL_TYPES: [&str; 8] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];
const TYPE_HEADERS: [&str; 6] =
    ["interaction", "interaction_type", "interaction type", "type", "relation", "sign"];

pub(crate) struct Sif;

fn cells(line: &str, has_tabs: bool) -> Vec<&str> {
    line.split(|found: char| if has_tabs { found == '\t' } else { found.is_whitespace() })
        .map(str::trim)
        .filter(|cell| !cell.is_empty())
        .collect()
}

fn is_comment(line: &str) -> bool {
    line.starts_with("# ") || line.trim() == "#"
}

impl Importer for Sif {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let has_tabs = sample.text.contains('\t');
        let lines = sample.text.lines().filter(|line| !is_comment(line)).take(1000);
        let rows: Vec<_> =
            lines.map(|line| cells(line, has_tabs)).filter(|row| row.len() > 1).collect();
        let is_typed = |row: &Vec<&str>| {
            row.len() > 2
                && row
                    .iter()
                    .enumerate()
                    .all(|(column, cell)| USUAL_TYPES.contains(cell) == (column == 1))
        };
        let is_likely =
            !rows.is_empty() && rows.iter().all(is_typed) && sample.reading.source_column.is_none();
        Ok(if is_likely { Match::Likely } else { Match::No })
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("SIF", &["encoding", "header"]);
        let text = source.into_text()?;
        let mut reader = Reader { has_tabs: text.contains('\t'), ..Reader::default() };
        for (line, number) in text.lines().zip(1..) {
            reader.line(line, loader).map_err(|error| error.at_line(number))?;
        }
        if reader.repeats > 0 {
            loader.note(format!(
                "an interaction that is repeated counts once, which leaves out {}",
                counted(reader.repeats, "edge")
            ));
        }
        Ok(())
    }
}

#[derive(Default)]
struct Reader<'a> {
    has_tabs: bool,
    seen: HashSet<[&'a str; 3]>,
    repeats: u64,
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str, loader: &mut Loader) -> Result<()> {
        let mut attributes = Attributes::default();
        let is_header = |kind: &str| {
            self.seen.is_empty()
                && loader.reading().header.unwrap_or(TYPE_HEADERS.contains(&&*kind.to_lowercase()))
        };
        match cells(line, self.has_tabs)[..] {
            _ if is_comment(line) => loader.skip_lines(1),
            [] => {}
            [node] => loader.node(node, &attributes)?,
            [_, _] => {
                return Err(Error::invalid(
                    "expected a source, a type and targets; for a plain edge list pass `input_format=csv`",
                ));
            }
            [_, kind, _] if is_header(kind) => {
                // An entry that no edge equals marks the header as passed.
                self.seen.insert([""; 3]);
                loader.note("the first row is read as a header; `header=no` reads it as an edge");
            }
            [_, kind, ..] if is_header(kind) => {
                return Err(Error::invalid(
                    "this header shows a table with further columns; pass `input_format=csv` `source_column=1` `target_column=3`",
                ));
            }
            [source, kind, ref targets @ ..] => {
                // Declared, the nodes keep their order among those without edges.
                [&source]
                    .into_iter()
                    .chain(targets)
                    .try_for_each(|node| loader.node(node, &attributes))?;
                attributes.push("interaction", kind);
                for target in targets {
                    if self.seen.insert([source, kind, target]) {
                        loader.edge(source, target, true, &attributes)?;
                    } else {
                        self.repeats += 1;
                    }
                }
            }
        }
        Ok(())
    }
}
