//! Many rows at once: only a row whose other cells differ from the last one's is looked at.

use std::ops::Range;

use crate::{Columns, Error, Loader, Table};

/// The number of the row that is at fault, from 0, and the fault.
type Loaded = Result<(), (usize, Error)>;

/// Rows of edges whose ends the loader knows. A plain integer below 2^31 is its own code.
#[derive(Clone, Copy)]
pub struct CodedEdges<'a> {
    /// The codes of the senders.
    pub sources: &'a [u32],
    /// The codes of the receivers.
    pub targets: &'a [u32],
    /// The numbers in [`Columns::plain_weight`], or none. One that is not finite is read as text.
    pub weights: &'a [f64],
}

impl Columns {
    /// Loads edges, whose text `cell` gives by row and column.
    #[doc(hidden)]
    pub fn load_runs<Text: AsRef<str>>(
        &mut self,
        CodedEdges { sources, targets, weights }: CodedEdges,
        cell: impl Fn(usize, usize) -> Text,
        loader: &mut Loader,
    ) -> Loaded {
        let weight = self.plain_weight(loader).filter(|_| !weights.is_empty());
        let width = self.width();
        let is_text = |&column: &usize| column < width && Some(column) != weight;
        let others: Vec<usize> = self.still_wanted(loader).filter(is_text).collect();
        let is_alike = |row: usize, next: usize| {
            weights.get(next).is_none_or(|weight| weight.is_finite())
                && are_alike(&others, &cell, [row, next])
        };
        for (row, alike) in runs(sources.len(), is_alike) {
            let ends = [sources[row], targets[row]];
            let mut loaded = self.load_coded(ends, |column| cell(row, column), loader);
            if !alike.is_empty() {
                let (sources, targets) = (&sources[alike.clone()], &targets[alike.clone()]);
                loaded = loaded.and_then(|()| loader.repeat_last(Table::Edges, sources, targets));
            }
            loaded.map_err(|error| (row, error))?;
            loader.reweigh_last(weights.get(alike).unwrap_or_default());
        }
        Ok(())
    }

    /// The same for nodes with these integer ids, in a table that [starts with
    /// ids](Columns::start_with_ids). Their labels must be their ids.
    #[doc(hidden)]
    pub fn load_node_runs<Text: AsRef<str>>(
        &mut self,
        ids: &[u32],
        cell: impl Fn(usize, usize) -> Text,
        loader: &mut Loader,
    ) -> Loaded {
        let after_label = 2..self.width();
        let others: Vec<usize> = self.others().filter(|own| after_label.contains(own)).collect();
        for (row, alike) in runs(ids.len(), |row, next| are_alike(&others, &cell, [row, next])) {
            let loaded = self.load(|column| cell(row, column), loader);
            let loaded = loaded.and_then(|()| loader.repeat_last(Table::Nodes, &ids[alike], &[]));
            loaded.map_err(|error| (row, error))?;
        }
        Ok(())
    }
}

#[inline]
fn are_alike<Text: AsRef<str>>(
    columns: &[usize],
    cell: &impl Fn(usize, usize) -> Text,
    [one, other]: [usize; 2],
) -> bool {
    columns.iter().all(|&column| cell(one, column).as_ref() == cell(other, column).as_ref())
}

/// The first row of each run, and the rows after it that are like it.
fn runs(
    rows: usize,
    is_alike: impl Fn(usize, usize) -> bool,
) -> impl Iterator<Item = (usize, Range<usize>)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let row = Some(end).filter(|&row| row < rows)?;
        end = (row + 1..rows).find(|&next| !is_alike(row, next)).unwrap_or(rows);
        Some((row, row + 1..end))
    })
}
