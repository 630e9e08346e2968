//! An array, whichever program saved it.

use std::io::Read;

use fiberlift_io::limits::Meter;
use fiberlift_io::{Error, Result};

/// A row, a column, and a value that is not zero.
pub(crate) type Entry = (u32, u32, f64);

pub(crate) struct Array {
    /// As its program would spell it: `A`, `Problem.A`, `C{2}`.
    pub(crate) name: String,
    pub(crate) rows: u64,
    pub(crate) columns: u64,
    pub(crate) values: Values,
}

pub(crate) enum Values {
    Dense(Vec<Entry>),
    Sparse(Vec<Entry>),
    /// Column by column.
    Texts(Vec<String>),
    /// What it is, for a message.
    Unusable(&'static str),
}

impl Array {
    pub(crate) fn unusable(name: String, what: &'static str) -> Self {
        Self { name, rows: 0, columns: 0, values: Values::Unusable(what) }
    }

    pub(crate) fn sparse(
        name: String,
        [rows, columns]: [u64; 2],
        mut entries: Vec<Entry>,
    ) -> Result<Self> {
        if entries
            .iter()
            .any(|&(row, column, _)| u64::from(row) >= rows || u64::from(column) >= columns)
        {
            return Err(Error::damaged("an entry lies outside its matrix"));
        }
        add_up(&mut entries);
        Ok(Self { name, rows, columns, values: Values::Sparse(entries) })
    }

    /// Takes the entries for truths, of which two in one cell add up to one.
    #[cfg(feature = "numpy")]
    pub(crate) fn into_boolean(mut self) -> Self {
        if let Values::Sparse(entries) = &mut self.values {
            entries.iter_mut().for_each(|entry| entry.2 = 1.0);
        }
        self
    }

    pub(crate) fn entries(&self) -> Option<&[Entry]> {
        match &self.values {
            Values::Dense(entries) | Values::Sparse(entries) => Some(entries),
            _ => None,
        }
    }

    pub(crate) fn is_vector_of(&self, length: u64) -> bool {
        [(length, 1), (1, length)].contains(&(self.rows, self.columns))
    }

    /// Every value as text, column by column. A sparse array gives none: its shape may be a lie.
    pub(crate) fn texts(&self) -> Vec<String> {
        match &self.values {
            Values::Texts(texts) => texts.clone(),
            Values::Dense(entries) => {
                let mut texts = vec![String::from("0"); (self.rows * self.columns) as usize];
                for &(row, column, value) in entries {
                    texts[column as usize * self.rows as usize + row as usize] = value.to_string();
                }
                texts
            }
            _ => Vec::new(),
        }
    }
}

/// Sorts the entries, adds up those that share a cell, and drops zeros.
pub(crate) fn add_up(entries: &mut Vec<Entry>) {
    entries.sort_by_key(|&(first, second, _)| (first, second));
    entries.dedup_by(|later, first| {
        let is_same = (later.0, later.1) == (first.0, first.1);
        first.2 += if is_same { later.2 } else { 0.0 };
        is_same
    });
    entries.retain(|entry| entry.2 != 0.0);
}

/// The entries of a compressed matrix as (line, index, value): `starts` says where each line begins.
pub(crate) fn expand_lines(
    starts: impl Iterator<Item = f64>,
    indices: impl Iterator<Item = f64>,
    values: impl Iterator<Item = f64>,
) -> Result<Vec<Entry>> {
    let (mut entries, mut stored) = (Vec::new(), indices.zip(values));
    for (line, end) in starts.skip(1).enumerate() {
        let count = (index(end)? as usize).checked_sub(entries.len());
        for _ in 0..count.ok_or_else(|| Error::damaged("a sparse matrix is out of order"))? {
            let (place, value) =
                stored.next().ok_or_else(|| Error::damaged("a sparse matrix lacks entries"))?;
            entries.push((line as u32, index(place)?, value));
        }
    }
    Ok(entries)
}

pub(crate) fn index(number: f64) -> Result<u32> {
    let index = number as u32;
    if f64::from(index) == number {
        Ok(index)
    } else {
        Err(Error::damaged(format!("{number} is no index")))
    }
}

/// What a file may still unpack to, and which of its arrays are worth it.
pub(crate) struct Budget {
    meter: Meter,
    file_size: u64,
    /// Whether a matrix that is not square may be the network.
    pub(crate) is_two_mode: bool,
}

impl Budget {
    pub(crate) fn of(file: &[u8], is_two_mode: bool) -> Self {
        Self { meter: Meter::default(), file_size: file.len() as u64, is_two_mode }
    }

    pub(crate) fn spend(&mut self, bytes: usize) -> Result<()> {
        if self.meter.charge(bytes as u64, self.file_size) { Ok(()) } else { Err(too_large()) }
    }

    /// `claimed` is the size that the file states, by which a bomb is refused at once.
    pub(crate) fn unpack(&mut self, packed: impl Read, claimed: u64) -> Result<Vec<u8>> {
        if !self.meter.could_take(claimed, self.file_size) {
            return Err(too_large());
        }
        self.meter.unpack(packed, self.file_size).map_err(Error::damaged)?.ok_or_else(too_large)
    }
}

fn too_large() -> Error {
    Error::invalid(
        "the file would unpack to more than its size justifies; save the matrix as a sparse one, or without compression",
    )
}
