use fiberlift_io::{
    Error, Importer, Loader, Match, Result, Sample, Source, Table, guarded, listed, quote, suggest,
};

use crate::grid::Grid;
use crate::workbook::{COMPOUND_FILE, Workbook};

const EDGE_SHEETS: [&str; 5] = ["edges", "links", "edge list", "edge_list", "edgelist"];
const NODE_SHEETS: [&str; 5] = ["nodes", "vertices", "node list", "node_list", "nodelist"];
/// Entries near the start of the archive.
const ENTRIES: [&[u8]; 5] =
    [b"[Content_Types].xml", b"xl/", b"docProps/", b"_rels/", b"opendocument.spreadsheet"];

pub(crate) struct Sheet;

impl Importer for Sheet {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let start = &sample.bytes[..sample.bytes.len().min(128)];
        let has_entry =
            ENTRIES.iter().any(|entry| start.windows(entry.len()).any(|found| found == *entry));
        Ok(
            match start.starts_with(COMPOUND_FILE) || start.starts_with(b"PK\x03\x04") && has_entry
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
        let asked = loader.reading().sheet.as_deref().filter(|_| table == Table::Edges);
        let has_node_table = loader.reading().node_table.is_some();
        let chosen =
            guarded(|| choose(&mut Workbook::open(&bytes)?, asked, table, has_node_table))?;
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

/// The sheet that was asked for or that is the only one, or else those named for edges and nodes.
fn choose(
    book: &mut Workbook,
    asked: Option<&str>,
    table: Table,
    has_node_table: bool,
) -> Result<Vec<(String, Table, Grid)>> {
    let sheets = book.names();
    let names = || sheets.iter().map(|(name, _)| name.as_str());
    let called =
        |words: &[&str]| names().find(|name| words.contains(&&*name.trim().to_lowercase()));
    let usual = called(if table == Table::Edges { &EDGE_SHEETS } else { &NODE_SHEETS });
    let name = match asked {
        Some(asked) => {
            let numbered = || names().nth(asked.parse::<usize>().ok()?.checked_sub(1)?);
            let found = names()
                .find(|name| *name == asked)
                .or(called(&[&asked.trim().to_lowercase()]))
                .or_else(numbered);
            found.ok_or_else(|| {
                Error::Refused(format!(
                    "there is no sheet {}; {}",
                    quote(asked),
                    suggest(asked, names())
                ))
            })?
        }
        None if usual.is_some() => usual.unwrap_or_default(),
        None => {
            let shown = sheets.iter().filter(|(_, is_shown)| *is_shown);
            let mut grids: Vec<_> = shown.map(|(name, _)| (name, book.grid(name))).collect();
            grids.retain(|(_, grid)| !grid.as_ref().is_ok_and(Grid::is_empty));
            if grids.len() > 1 {
                let names = listed(grids.iter().map(|(name, _)| quote(name)));
                return Err(Error::Refused(format!(
                    "the workbook has the sheets {names}; choose one with `sheet`"
                )));
            }
            let (name, grid) =
                grids.pop().ok_or_else(|| Error::invalid("the workbook is empty"))?;
            return Ok(vec![(name.clone(), table, grid?)]);
        }
    };
    let nodes = called(&NODE_SHEETS)
        .filter(|_| table == Table::Edges && usual == Some(name) && !has_node_table);
    let tables = [(name, table)].into_iter().chain(nodes.map(|nodes| (nodes, Table::Nodes)));
    tables.map(|(name, table)| Ok((name.into(), table, book.grid(name)?))).collect()
}
