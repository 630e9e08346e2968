//! A table of typed columns is a matrix if its text would be one, and is then read as that text.

use super::source::Opened;
use crate::{Error, Importer, Input, Loader, Match, Result, Table};

const MATRIX: &str = "matrix";

impl<'a> Loader<'a> {
    fn matrix_reader(&self) -> Option<&'a dyn Importer> {
        self.registry.0.find(MATRIX).ok()?.importer.as_deref()
    }

    fn open<'b>(&self, text: &'b str) -> Result<Opened<'b>> {
        let mut reading = self.reading().clone();
        reading.encoding = Some("utf-8".into());
        Opened::new(Input::Bytes { name: MATRIX, bytes: text.as_bytes() }, &reading)
    }

    /// Whether the user has said that a table is a matrix, or that it is none.
    #[doc(hidden)]
    pub fn stated_matrix(&self) -> Option<bool> {
        match self.reading().format.as_deref()? {
            MATRIX => Some(true),
            "csv" | "tsv" => Some(false),
            _ => None,
        }
    }

    /// Whether a table is a matrix, by all of its text or as much as is judged of a file.
    #[doc(hidden)]
    pub fn is_matrix_text(&self, start: &str) -> Result<bool> {
        let Some(reader) = self.matrix_reader() else { return Ok(false) };
        let Ok(opened) = self.open(start) else { return Ok(false) };
        Ok(reader.recognize(&opened.sample(self.purpose(), self.reading()))? >= Match::Likely)
    }

    /// Reads the text of a table as a matrix.
    #[doc(hidden)]
    pub fn read_matrix_text(&mut self, text: &str) -> Result<()> {
        let reader =
            self.matrix_reader().ok_or_else(|| Error::invalid("matrices cannot be read"))?;
        let (source, _) = self.open(text)?.into_source(self.registry.0, true, Table::Edges);
        reader.read(source, self)
    }
}
