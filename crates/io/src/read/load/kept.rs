//! The attributes of a user's nodes or edges, gathered into typed columns.

use std::collections::HashMap;

use fiberlift_core::{Column, Labels, ValueType};

use crate::Attributes;
use crate::Interner;
use crate::limits::ATTRIBUTES;

#[derive(Default)]
pub(super) struct Kept {
    names: Interner,
    columns: Vec<Cells>,
    pub(super) has_too_many: bool,
}

/// Values in the order in which they came; the last for a row counts.
#[derive(Default)]
struct Cells {
    declared: Option<ValueType>,
    rows: Vec<u32>,
    values: Labels,
}

impl Kept {
    fn column(&mut self, name: &str) -> Option<&mut Cells> {
        let index = self.names.intern(name) as usize;
        self.has_too_many |= index >= ATTRIBUTES;
        self.columns.resize_with(self.names.texts.len().min(ATTRIBUTES), Cells::default);
        self.columns.get_mut(index)
    }

    pub(super) fn bytes(&self) -> u64 {
        let of_column = |cells: &Cells| cells.values.bytes() + size_of_val(&cells.rows[..]) as u64;
        self.columns.iter().map(of_column).sum()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.texts.iter()
    }

    /// One value for each of so many rows. `order` lists them if they were rearranged since.
    pub(super) fn values(
        &self,
        name: &str,
        rows: usize,
        order: Option<&[u32]>,
    ) -> Option<Vec<&str>> {
        let exact = self.names().position(|own| own == name);
        let index =
            exact.or_else(|| self.names().position(|own| own.eq_ignore_ascii_case(name)))?;
        let cells = self.columns.get(index)?;
        let mut values =
            vec![""; cells.rows.iter().max().map_or(0, |&last| last as usize + 1).max(rows)];
        for (&row, value) in cells.rows.iter().zip(cells.values.iter()) {
            values[row as usize] = value;
        }
        let Some(order) = order else { return Some(values) };
        Some(
            order
                .iter()
                .map(|&row| values.get(row as usize).copied().unwrap_or_default())
                .collect(),
        )
    }

    /// Each column in which a row has two different values, with the first such row.
    pub(super) fn conflicts(&self) -> impl Iterator<Item = (&str, u32)> {
        self.names().zip(&self.columns).filter_map(|(name, cells)| {
            let mut earlier = HashMap::new();
            let mut values = cells.rows.iter().zip(cells.values.iter());
            let changed =
                values.find(|&(row, value)| *earlier.entry(row).or_insert(value) != value);
            changed.map(|(&row, _)| (name, row))
        })
    }

    pub(super) fn declare(&mut self, name: &str, value_type: ValueType) {
        self.column(name).into_iter().for_each(|cells| cells.declared = Some(value_type));
    }

    pub(super) fn push(&mut self, row: u32, attributes: &Attributes) {
        for (name, value) in attributes.iter() {
            if let Some(cells) = self.column(name) {
                cells.rows.push(row);
                cells.values.push(value);
            }
        }
    }

    /// Gives `rows` the values that were just given to `last`.
    pub(super) fn repeat(&mut self, last: u32, rows: impl Iterator<Item = u32> + Clone) {
        for cells in self.columns.iter_mut().filter(|cells| cells.rows.last() == Some(&last)) {
            let value = cells.values.get(cells.rows.len() - 1).unwrap_or_default().to_owned();
            cells.rows.extend(rows.clone().inspect(|_| cells.values.push(&value)));
        }
    }

    /// The columns that have any value. `place` gives the final number of a row, below `rows`;
    /// `order` lists the rows if they were rearranged since.
    pub(super) fn into_columns(
        self,
        rows: usize,
        place: impl Fn(u32) -> Option<u32>,
        order: Option<&[u32]>,
    ) -> Vec<Column> {
        let typed = |(name, cells): (&str, Cells)| {
            let mut values = vec![""; rows];
            for (&row, value) in cells.rows.iter().zip(cells.values.iter()) {
                place(row).into_iter().for_each(|row| values[row as usize] = value);
            }
            if let Some(order) = order {
                values = order.iter().map(|&row| values[row as usize]).collect();
            }
            let value_type = settle_type(&mut values, cells.declared);
            // A column without a header is known by its number.
            let name = if name.parse::<u32>().is_ok() && cells.declared.is_none() {
                format!("column{name}")
            } else {
                name.into()
            };
            values
                .iter()
                .any(|value| !value.is_empty())
                .then(|| Column::new(name, value_type, values))
        };
        self.names.texts.iter().zip(self.columns).filter_map(typed).collect()
    }
}

/// The declared type if the values have it, and else the narrowest that loses nothing. The values
/// are respelled to suit.
fn settle_type(values: &mut [&str], declared: Option<ValueType>) -> ValueType {
    use ValueType::{Boolean, Integer, Real, Text};
    let is_declared = |value_type| declared == Some(value_type);
    let fits = |value_type: &ValueType| {
        // R writes NA for a missing value.
        let mut given = values
            .iter()
            .map(|value| value.trim())
            .filter(|value| !matches!(*value, "" | "NA"))
            .peekable();
        given.peek().is_some()
            && given.all(|value| match *value_type {
                Integer => {
                    value.parse::<i64>().is_ok() && (is_declared(Integer) || is_plain(value))
                }
                Real => {
                    value.parse::<f64>().is_ok()
                        && (is_declared(Real) || is_plain(value) && !is_long(value))
                }
                Boolean => truth(value).is_some() && (is_declared(Boolean) || value.len() > 1),
                _ => true,
            })
    };
    let value_type =
        declared.into_iter().chain([Integer, Real, Boolean]).find(fits).unwrap_or(Text);
    for value in values.iter_mut().filter(|_| value_type != Text) {
        *value = match value.trim() {
            "NA" => "",
            word if value_type == Boolean => truth(word).unwrap_or_default(),
            number => number,
        };
    }
    value_type
}

fn truth(word: &str) -> Option<&'static str> {
    let words = [("true", "1"), ("false", "0")];
    words
        .into_iter()
        .find(|(name, digit)| word.eq_ignore_ascii_case(name) || word == *digit)
        .map(|(name, _)| name)
}

/// `007` and `+44` are codes, which would lose something as numbers.
fn is_plain(number: &str) -> bool {
    !matches!(number.trim_start_matches('-').as_bytes(), [b'+', ..] | [b'0', b'0'..=b'9', ..])
}

/// Whether this is a whole number with more digits than a float keeps.
fn is_long(number: &str) -> bool {
    number.len() > 15 && number.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit())
}
