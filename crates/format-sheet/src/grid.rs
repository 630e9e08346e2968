//! The filled cells of one sheet, as text cut by tabs whose lines are the sheet's rows.

use std::collections::HashMap;

use calamine::{Data, Dimensions};
use fiberlift_io::{Error, Result, is_number};

use crate::claims::{CELL_BYTES, too_large};

pub(crate) struct Grid {
    cells: Vec<((u32, u32), String)>,
    /// The bytes that the text may still take.
    room: u64,
    first_date: Option<(u32, u32)>,
    first_merged: Option<(u32, u32)>,
    first_error: Option<((u32, u32), String)>,
}

/// A cell as spreadsheets name it, such as `B7`.
pub(crate) fn place((row, column): (u32, u32)) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("cell {}{}", String::from_iter(letters.iter().rev()), u64::from(row) + 1)
}

/// So many days as hours, minutes and seconds, such as `36:00:00`.
fn clock(days: f64) -> String {
    let sign = if days < 0.0 { "-" } else { "" };
    let milliseconds = (days.abs() * 86_400_000.0).round() as u64;
    let seconds = milliseconds / 1000;
    let text = format!(
        "{sign}{:02}:{:02}:{:02}.{:03}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60,
        milliseconds % 1000
    );
    text.trim_end_matches(".000").into()
}

impl Grid {
    pub(crate) fn new(room: u64) -> Self {
        Self { cells: Vec::new(), room, first_date: None, first_merged: None, first_error: None }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(crate) fn push(&mut self, position: (u32, u32), value: &Data) -> Result<()> {
        let text = match value {
            Data::Error(error) => {
                self.first_error.get_or_insert((position, error.to_string()));
                return Ok(());
            }
            // A time of day is stored as a fraction of the first day of the calendar.
            Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
                clock(time.as_f64())
            }
            Data::DateTime(date) => {
                self.first_date.get_or_insert(position);
                let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
                let text =
                    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
                text.trim_end_matches("T00:00:00").into()
            }
            // Only a tab may pass for the delimiter.
            Data::String(text)
                if text
                    .trim()
                    .contains(|found: char| found.is_whitespace() || "\",;|{".contains(found)) =>
            {
                format!("\"{}\"", text.trim().replace('"', "\"\""))
            }
            other => other.to_string().trim().into(),
        };
        self.room = self.room.checked_sub(text.len() as u64).ok_or_else(too_large)?;
        self.cells.extend((!text.is_empty()).then_some((position, text)));
        Ok(())
    }

    /// Gives each cell of a merged range the value that the range shows. Words that span several
    /// columns are a title or a heading, and stay in their first cell.
    pub(crate) fn fill_merged(&mut self, ranges: &[Dimensions]) -> Result<()> {
        if ranges.is_empty() {
            return Ok(());
        }
        let last_row = self.cells.iter().map(|((row, _), _)| *row).max().unwrap_or(0);
        let mut cells: HashMap<(u32, u32), String> = self.cells.drain(..).collect();
        for &Dimensions { start, end } in ranges {
            let is_value = |text: &&String| start.1 == end.1 || is_number(text);
            let Some(text) = cells.get(&start).filter(is_value).cloned() else { continue };
            self.first_merged.get_or_insert(start);
            for row in start.0..=end.0.min(last_row) {
                for column in start.1..=end.1 {
                    let size = CELL_BYTES + text.len() as u64;
                    self.room = self.room.checked_sub(size).ok_or_else(too_large)?;
                    cells.insert((row, column), text.clone());
                }
            }
        }
        self.cells.extend(cells);
        Ok(())
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let date = self.first_date.map(|at| {
            format!("{} holds a date; spreadsheets turn names such as SEPT2 into dates", place(at))
        });
        let error = self.first_error.as_ref().map(|(at, error)| {
            format!("errors such as {error} in {} are read as empty cells", place(*at))
        });
        let merged = self.first_merged.map(|at| {
            format!("merged cells, as from {}, are read as if each held their value", place(at))
        });
        date.into_iter().chain(error).chain(merged)
    }

    pub(crate) fn into_text(mut self) -> Result<String> {
        self.cells.sort_by_key(|(position, _)| *position);
        let columns = || self.cells.iter().map(|((_, column), _)| *column);
        let (left, right) =
            columns().min().zip(columns().max()).ok_or_else(|| Error::invalid("it is empty"))?;
        let rows = || self.cells.chunk_by(|a, b| a.0.0 == b.0.0);
        let last_row = self.cells.last().map_or(0, |((row, _), _)| *row);
        if rows().count() as u64 * u64::from(right - left) + u64::from(last_row) > self.room {
            return Err(too_large());
        }
        let (mut text, mut line) = (String::new(), 0);
        for row in rows() {
            text.extend((line..row[0].0.0).map(|_| '\n'));
            let mut at = left;
            for ((_, column), cell) in row {
                text.extend((std::mem::replace(&mut at, *column)..*column).map(|_| '\t'));
                text += cell;
            }
            text.extend((at..right).map(|_| '\t'));
            line = row[0].0.0;
        }
        Ok(text + "\n")
    }
}
