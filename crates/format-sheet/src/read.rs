use std::io::Cursor;

use fiberlift_io::{
    Error, Importer, Loader, Match, Result, Sample, Source, Table, guarded, listed, quote, suggest,
};
use zip::ZipArchive;

use crate::grid::Grid;
use crate::workbook::{COMPOUND_FILE, Workbook};

const EDGE_SHEETS: [&str; 5] = ["edges", "links", "edge list", "edge_list", "edgelist"];
const NODE_SHEETS: [&str; 5] = ["nodes", "vertices", "node list", "node_list", "nodelist"];
/// Sheets that explain the others.
const PROSE_SHEETS: [&str; 8] =
    ["readme", "read me", "read_me", "about", "notes", "legend", "info", "description"];
/// Entries with which programs start the archive.
const ENTRIES: [&[u8]; 8] = [
    b"[Content_Types].xml",
    b"xl/",
    b"docProps/",
    b"_rels/",
    b"customXml/",
    b"docMetadata/",
    b"META-INF/manifest.xml",
    b"opendocument.spreadsheet",
];
/// Every workbook has one of these entries.
const MAIN_ENTRIES: [&str; 3] = ["xl/workbook.xml", "xl/workbook.bin", "content.xml"];

pub(crate) struct Sheet;

impl Importer for Sheet {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let start = &sample.bytes[..sample.bytes.len().min(128)];
        let has_entry = || {
            ENTRIES.iter().any(|entry| start.windows(entry.len()).any(|found| found == *entry))
                || sample.is_whole && lists_workbook(sample.bytes)
        };
        Ok(
            match start.starts_with(COMPOUND_FILE)
                || start.starts_with(b"PK\x03\x04") && has_entry()
            {
                true => Match::Certain,
                // Many a table of text is called `.xls`.
                false if !start.contains(&0) && !sample.text.is_empty() => Match::Unlikely,
                false => Match::No,
            },
        )
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        let (bytes, table) = (source.bytes_left()?, source.table());
        let chosen = guarded(|| choose(&mut Workbook::open(&bytes)?, table, loader))?;
        if table == Table::Edges {
            loader.warn_of_unused_options(
                "a workbook",
                &["header", "delimiter", "comments", "sheet"],
            );
        }
        let is_pair = chosen.len() > 1;
        for (name, table, grid) in chosen {
            grid.notes().for_each(|note| loader.note(note));
            let read = grid.into_text().and_then(|text| source.read_inner(&text, table, loader));
            read.map_err(|error| error.at(format!("sheet {}", quote(&name))))?;
            if is_pair && table == Table::Nodes {
                loader.note(format!("the sheet {} is read as the list of nodes", quote(&name)));
            }
        }
        Ok(())
    }
}

fn lists_workbook(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| {
        MAIN_ENTRIES.iter().any(|entry| archive.index_for_name(entry).is_some())
    })
}

/// The sheet that was asked for, or else those named for edges and nodes, or else the only one.
/// A hidden sheet is read only on request, or as the nodes of a sheet of edges.
fn choose(
    book: &mut Workbook,
    table: Table,
    loader: &mut Loader,
) -> Result<Vec<(String, Table, Grid)>> {
    let reading = loader.reading();
    let sheets = book.names();
    let (shown, hidden): (Vec<_>, Vec<_>) = sheets.iter().partition(|(_, is_shown)| *is_shown);
    let [all, shown, hidden] = [Vec::from_iter(&sheets), shown, hidden]
        .map(|sheets| Vec::from_iter(sheets.into_iter().map(|(name, _)| name.as_str())));
    let words = if table == Table::Edges { &EDGE_SHEETS } else { &NODE_SHEETS };
    let asked = reading.sheet.as_deref().filter(|_| table == Table::Edges);
    let name = match asked.map(|asked| find(&all, asked)).transpose()?.or(called(&shown, words)) {
        Some(name) => name,
        None => {
            let is_pair = table == Table::Edges && called(&shown, &NODE_SHEETS).is_some();
            let hidden_edges = called(&hidden, words);
            let only = if is_pair && hidden_edges.is_some() {
                None
            } else {
                only_filled(book, &shown, loader)?
            };
            if let Some((name, grid)) = only {
                if let Some(skipped) = hidden_edges {
                    loader.note(format!(
                        "the hidden sheet {} is not read; `sheet` chooses it",
                        quote(skipped)
                    ));
                }
                return Ok(vec![(name.into(), table, grid)]);
            }
            let name = hidden_edges.ok_or_else(|| without_cells(&hidden))?;
            loader.note(format!(
                "the hidden sheet {} is read, since no other can hold the table",
                quote(name)
            ));
            name
        }
    };
    let has_nodes = table == Table::Edges
        && called(&[name], &EDGE_SHEETS).is_some()
        && reading.node_table.is_none();
    let nodes =
        called(&shown, &NODE_SHEETS).or(called(&hidden, &NODE_SHEETS)).filter(|_| has_nodes);
    let tables = [(name, table)].into_iter().chain(nodes.map(|nodes| (nodes, Table::Nodes)));
    tables.map(|(name, table)| Ok((name.into(), table, book.grid(name)?))).collect()
}

/// The first sheet whose name is one of these words in lower case.
fn called<'a>(names: &[&'a str], words: &[&str]) -> Option<&'a str> {
    names.iter().copied().find(|name| words.contains(&&*name.trim().to_lowercase()))
}

/// The sheet that the user names, by name or by its number from 1.
fn find<'a>(names: &[&'a str], asked: &str) -> Result<&'a str> {
    let exact = names.iter().copied().find(|name| *name == asked);
    let numbered = || names.get(asked.parse::<usize>().ok()?.checked_sub(1)?).copied();
    exact.or(called(names, &[&asked.trim().to_lowercase()])).or_else(numbered).ok_or_else(|| {
        let hint = suggest(asked, names.iter().copied());
        Error::Refused(format!("there is no sheet {}; {hint}", quote(asked)))
    })
}

/// The one of these sheets that is not empty, and no mere explanation.
fn only_filled<'a>(
    book: &mut Workbook,
    names: &[&'a str],
    loader: &mut Loader,
) -> Result<Option<(&'a str, Grid)>> {
    let mut grids: Vec<_> = names.iter().map(|&name| (name, book.grid(name))).collect();
    grids.retain(|(_, grid)| !grid.as_ref().is_ok_and(Grid::is_empty));
    let is_data = |name: &str| called(&[name], &PROSE_SHEETS).is_none();
    if grids.len() > 1 && grids.iter().filter(|(name, _)| is_data(name)).count() == 1 {
        grids.retain(|(name, _)| is_data(name));
        loader
            .note(format!("only the sheet {} is read; `sheet` chooses another", quote(grids[0].0)));
    }
    if grids.len() > 1 {
        let names = listed(grids.iter().map(|(name, _)| quote(name)));
        return Err(Error::Refused(format!(
            "the workbook has the sheets {names}; choose one with `sheet`"
        )));
    }
    grids.pop().map(|(name, grid)| Ok((name, grid?))).transpose()
}

fn without_cells(hidden: &[&str]) -> Error {
    if hidden.is_empty() {
        return Error::invalid("the workbook is empty");
    }
    let names = listed(hidden.iter().map(|name| quote(name)));
    Error::Refused(format!(
        "the workbook is empty but for the hidden sheets {names}; choose one with `sheet`"
    ))
}
