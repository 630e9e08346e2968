//! Refuses a workbook that would take far more memory than its size justifies, before it is opened.

use std::io::{self, BufReader, Cursor, Read};

use fiberlift_io::limits::unpacked;
use fiberlift_io::{Error, Result};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

/// What the reader of whole sheets spends on a cell, without its text.
pub(crate) const CELL_BYTES: u64 = 32;

pub(crate) fn too_large() -> Error {
    Error::invalid(
        "the workbook would unpack to more than its size justifies; save the sheet as CSV",
    )
}

pub(crate) fn check_archive(archive: &mut ZipArchive<Cursor<&[u8]>>, size: usize) -> Result<()> {
    let mut left = unpacked(size as u64);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(Error::damaged)?;
        let found = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(Error::damaged)?;
        left = left.checked_sub(found).ok_or_else(too_large)?;
    }
    archive
        .by_name("content.xml")
        .map_or(Ok(()), |content| check_repeats(content, 4 * unpacked(size as u64)))
}

/// The count that an attribute of an OpenDocument tag states, or else 1.
pub(crate) fn repeats(tag: &BytesStart, key: &str) -> u32 {
    tag.try_get_attribute(key)
        .ok()
        .flatten()
        .and_then(|found| found.value.parse().ok())
        .unwrap_or(1)
}

/// In OpenDocument, one tag may stand for millions of cells.
fn check_repeats(content: impl Read, limit: u64) -> Result<()> {
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let repeats = |tag: &BytesStart, key: &str| f64::from(repeats(tag, key));
    // The sheet's rows and the row's cells so far, and how often the open row and cell repeat.
    let ([mut rows, mut columns], [mut row_repeats, mut cell_repeats]) = ([0.0f64; 2], [1.0; 2]);
    let (mut filled, mut earlier, mut text) = ([0.0f64; 2], 0.0, 0.0);
    loop {
        buffer.clear();
        let start = reader.buffer_position();
        let (mut is_content, mut spaces) = (true, 0.0);
        match reader.read_event_into(&mut buffer).map_err(Error::damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => match tag.name().as_ref() {
                "table:table" => {
                    earlier += filled[0] * filled[1];
                    (rows, columns, filled, row_repeats, cell_repeats) =
                        (0.0, 0.0, [0.0; 2], 1.0, 1.0);
                }
                "table:table-row" => {
                    row_repeats = repeats(&tag, "table:number-rows-repeated");
                    (rows, columns, is_content) = (rows + row_repeats, 0.0, false);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    cell_repeats = repeats(&tag, "table:number-columns-repeated");
                    columns += cell_repeats;
                    is_content = tag.contains("value") || tag.contains("formula");
                }
                _ => spaces = repeats(&tag, "text:c"),
            },
            Event::End(tag) => {
                is_content = false;
                if tag.name().as_ref().ends_with("table-row") {
                    columns = 0.0;
                }
            }
            Event::Text(text) => is_content = !text.trim().is_empty(),
            _ => {}
        }
        if is_content && columns > 0.0 {
            filled = [rows, filled[1].max(columns)];
            text += ((reader.buffer_position() - start) as f64 / 4.0 + spaces)
                * row_repeats
                * cell_repeats;
        }
        if (earlier + filled[0] * filled[1]) * (2 * CELL_BYTES) as f64 + text > limit as f64 {
            return Err(too_large());
        }
    }
}
