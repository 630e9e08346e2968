//! The kinds of workbook behind one interface.

use std::io::Cursor;

use calamine::{
    Data, DataRef, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsOptions, Xlsb,
    Xlsx,
};
use fiberlift_io::limits::unpacked;
use fiberlift_io::{Error, Result};
use zip::ZipArchive;

use crate::claims::{CELL_BYTES, check_archive};
use crate::grid::{Grid, place};
use crate::merges;

pub(crate) const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub(crate) struct Workbook<'a> {
    sheets: Sheets<Cursor<&'a [u8]>>,
    bytes: &'a [u8],
    room: u64,
}

impl<'a> Workbook<'a> {
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self> {
        let (file, room) = (Cursor::new(bytes), unpacked(bytes.len() as u64));
        if bytes.starts_with(COMPOUND_FILE) {
            let mut options = XlsOptions::default();
            options.max_cells = (room / CELL_BYTES) as usize;
            let refuse = |error| {
                Error::invalid(format!(
                    "this Office document is no workbook, or it is locked or damaged ({error})"
                ))
            };
            return Ok(Self {
                sheets: Sheets::Xls(Xls::new_with_options(file, options).map_err(refuse)?),
                bytes,
                room,
            });
        }
        let refuse = |error| {
            Error::invalid(format!(
                "this is no workbook, or one that is damaged or cut short ({error})"
            ))
        };
        let mut archive = ZipArchive::new(file.clone()).map_err(refuse)?;
        check_archive(&mut archive, bytes.len())?;
        let sheets = if archive.index_for_name("content.xml").is_some() {
            Sheets::Ods(Ods::new(file).map_err(Error::damaged)?)
        } else if archive.index_for_name("xl/workbook.bin").is_some() {
            Sheets::Xlsb(Xlsb::new(file).map_err(Error::damaged)?)
        } else {
            Sheets::Xlsx(Xlsx::new(file).map_err(Error::damaged)?)
        };
        Ok(Self { sheets, bytes, room })
    }

    /// The sheets that hold cells rather than charts, and whether each is shown.
    pub(crate) fn names(&self) -> Vec<(String, bool)> {
        let sheets =
            self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    /// Cell by cell where possible, since a range takes room for every cell between two far ones.
    pub(crate) fn grid(&mut self, name: &str) -> Result<Grid> {
        let mut grid = Grid::new(self.room);
        match &mut self.sheets {
            Sheets::Xlsx(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(Error::damaged)?;
                while let Some(cell) = cells.next_cell_with_formula().map_err(Error::damaged)? {
                    if cell.formula.is_some() && cell.value == DataRef::Empty {
                        let cause = "this formula was never calculated; open the workbook and save it again";
                        return Err(Error::invalid(cause).at(place(cell.pos)));
                    }
                    grid.push(cell.pos, &cell.value.into())?;
                }
            }
            Sheets::Xlsb(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(Error::damaged)?;
                while let Some(cell) = cells.next_cell().map_err(Error::damaged)? {
                    grid.push(cell.get_position(), &Data::from(cell.get_value().clone()))?;
                }
            }
            other => {
                let range = other.worksheet_range(name).map_err(Error::damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    grid.push((top + row as u32, left + column as u32), value)?;
                }
            }
        }
        grid.fill_merged(&self.merged_ranges(name)?)?;
        Ok(grid)
    }

    fn merged_ranges(&mut self, name: &str) -> Result<Vec<Dimensions>> {
        match &mut self.sheets {
            Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).map_err(Error::damaged),
            Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(name).map_err(Error::damaged),
            Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).map_err(Error::damaged),
            Sheets::Ods(book) => {
                let index = book.sheets_metadata().iter().position(|sheet| sheet.name == name);
                merges::of_open_document(self.bytes, index.unwrap_or_default())
            }
        }
    }
}
