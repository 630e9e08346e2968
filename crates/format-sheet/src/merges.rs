//! The merged cells of an OpenDocument sheet, which the workbook library does not report.

use std::io::{BufReader, Cursor};

use calamine::Dimensions;
use fiberlift_io::{Error, Result};
use quick_xml::events::Event;
use zip::ZipArchive;

use crate::claims::repeats;

/// The merged ranges of the sheet with this index.
pub(crate) fn of_open_document(workbook: &[u8], sheet: usize) -> Result<Vec<Dimensions>> {
    let mut archive = ZipArchive::new(Cursor::new(workbook)).map_err(Error::damaged)?;
    let content = archive.by_name("content.xml").map_err(Error::damaged)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let mut buffer = Vec::new();
    let mut ranges = Vec::new();
    let mut sheets = 0;
    let (mut row, mut next_row, mut column) = (0u32, 0u32, 0u32);
    loop {
        buffer.clear();
        let tag = match reader.read_event_into(&mut buffer).map_err(Error::damaged)? {
            Event::Eof => return Ok(ranges),
            Event::Start(tag) | Event::Empty(tag) => tag,
            _ => continue,
        };
        match tag.name().as_ref() {
            "table:table" => sheets += 1,
            _ if sheets != sheet + 1 => {}
            "table:table-row" => {
                row = next_row;
                next_row = row.saturating_add(repeats(&tag, "table:number-rows-repeated"));
                column = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let last =
                    |first: u32, key| first.saturating_add(repeats(&tag, key).saturating_sub(1));
                let end = (
                    last(row, "table:number-rows-spanned"),
                    last(column, "table:number-columns-spanned"),
                );
                if end != (row, column) {
                    ranges.push(Dimensions::new((row, column), end));
                }
                column = column.saturating_add(repeats(&tag, "table:number-columns-repeated"));
            }
            _ => {}
        }
    }
}
