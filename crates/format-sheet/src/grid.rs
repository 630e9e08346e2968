//! The filled cells of one sheet, as text cut by tabs whose lines are the sheet's rows.

use calamine::Data;
use fiberlift_io::{Error, Result};

use crate::claims::too_large;

pub(crate) struct Grid {
    cells: Vec<((u32, u32), String)>,
    /// The bytes that the text may still take.
    room: u64,
    first_date: Option<(u32, u32)>,
    first_error: Option<((u32, u32), String)>,
}

/// A cell as spreadsheets name it, such as `B7`.
pub(crate) fn place((row, column): (u32, u32)) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("cell {}{}", String::from_iter(letters.iter().rev()), u64::from(row) + 1)
}

impl Grid {
    pub(crate) fn new(room: u64) -> Self {
        Self { cells: Vec::new(), room, first_date: None, first_error: None }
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

    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let date = self.first_date.map(|at| {
            format!("{} holds a date; spreadsheets turn names such as SEPT2 into dates", place(at))
        });
        let error = self.first_error.as_ref().map(|(at, error)| {
            format!("errors such as {error} in {} are read as empty cells", place(*at))
        });
        date.into_iter().chain(error)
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
