//! From the names in a dataset's cells to the quotient's numbers.

use std::borrow::Cow;
use std::collections::HashMap;

use fiberlift_core::Labels;
use fiberlift_io::quote;

use super::faults::{Stop, fault};

/// The numbers of clusters or of edge types, by name.
pub(super) struct Names<'a>(HashMap<Cow<'a, str>, usize>);

impl<'a> Names<'a> {
    pub(super) fn of(names: impl Iterator<Item = Cow<'a, str>>) -> Self {
        Self(names.zip(0..).collect())
    }

    pub(super) fn number(&self, name: &str) -> Result<usize, Stop> {
        let unknown =
            || fault(None, format!("the quotient has no cluster or type {}", quote(name)));
        self.0.get(name).copied().ok_or_else(unknown)
    }

    /// Visits the number of each name, with the row.
    pub(super) fn each(
        &self,
        names: &Labels,
        mut visit: impl FnMut(usize, usize),
    ) -> Result<(), Stop> {
        let mut latest = None;
        for (row, name) in names.iter().enumerate() {
            // Names come in runs, and comparing is faster than looking up.
            let number = match latest {
                Some((same, number)) if same == name => number,
                _ => self.number(name)?,
            };
            latest = Some((name, number));
            visit(row, number);
        }
        Ok(())
    }
}
