//! The part of a network that the user chose: edges by conditions, and nodes to leave out.

use std::borrow::Cow;
use std::collections::BTreeSet;

use fiberlift_core::Labels;

use super::directory::Directory;
use super::keys::{WEIGHT_KEYS, is_among};
use super::numbering::Numbering;
use crate::read::condition::is_missing;
use crate::{Condition, Error, Loader, Result, counted, grouped, quote, suggest};

/// A suggestion is chosen among so many values.
const MOST_VALUES: usize = 1000;

/// Where the value of each edge comes from.
enum Cells<'a> {
    Attribute(Vec<&'a str>),
    /// The label of the node at one end.
    End(&'a [u32], Labels),
}

impl Cells<'_> {
    fn get(&self, edge: usize) -> &str {
        match self {
            Self::Attribute(values) => values[edge].trim(),
            Self::End(nodes, labels) => labels.get(nodes[edge] as usize).unwrap_or_default(),
        }
    }
}

impl Loader<'_> {
    /// Keeps the edges that meet all conditions.
    pub(super) fn apply_conditions(&mut self, numbering: &Numbering) -> Result<()> {
        let conditions = &self.reading().conditions;
        if conditions.is_empty() {
            return Ok(());
        }
        let listed = self.edges.sources.len();
        let mut is_kept = vec![true; listed];
        for condition in conditions {
            let place = format!("`where={}`", quote(&condition.to_string()));
            let missing =
                self.apply(condition, numbering, &mut is_kept).map_err(|error| error.at(&place))?;
            if missing > 0 {
                self.note(format!("{place} drops {} without a number", counted(missing, "edge")));
            }
        }
        self.keep_edges(&is_kept);
        match self.edges.sources.len() as u64 {
            0 => self.warn("no edge meets every condition of `where`"),
            kept => self.note(format!(
                "`where` keeps {} of {}",
                grouped(kept),
                counted(listed as u64, "edge")
            )),
        }
        Ok(())
    }

    /// Unmarks the edges that fail. Returns how many lack the number that the condition needs.
    fn apply(
        &self,
        condition: &Condition,
        numbering: &Numbering,
        is_kept: &mut [bool],
    ) -> Result<u64> {
        let cells = self.cells(&condition.column, numbering)?;
        let all = (0..is_kept.len()).map(|edge| cells.get(edge));
        if !condition.is_ordering() && !all.clone().any(|cell| condition.is_value(cell)) {
            let mut values = BTreeSet::new();
            for cell in all {
                if values.len() < MOST_VALUES {
                    values.insert(cell);
                }
            }
            let hint = suggest(&condition.value, values);
            return Err(Error::Refused(format!("no edge has {}; {hint}", quote(&condition.value))));
        }
        let mut missing = 0;
        for (cell, is_kept) in all.zip(is_kept).filter(|(_, is_kept)| **is_kept) {
            missing += u64::from(condition.is_ordering() && is_missing(cell));
            *is_kept = condition.is_met_by(cell)?;
        }
        Ok(missing)
    }

    fn cells(&self, column: &str, numbering: &Numbering) -> Result<Cells<'_>> {
        let edges = &self.edges;
        let count = edges.sources.len();
        let attribute = |name: &str| edges.kept.values(name, count, edges.origins.as_deref());
        if self.is_matrix && is_among(column, &WEIGHT_KEYS[..2]) {
            // An entry of 1 is loaded as a bare edge.
            let entries = attribute("value").unwrap_or_else(|| vec![""; count]);
            let entries =
                entries.into_iter().map(|entry| if entry.is_empty() { "1" } else { entry });
            return Ok(Cells::Attribute(entries.collect()));
        }
        if let Some(values) = attribute(column) {
            return Ok(Cells::Attribute(values));
        }
        let mut ends = [
            self.summary.source_column.as_deref().unwrap_or("source"),
            self.summary.target_column.as_deref().unwrap_or("target"),
        ];
        if self.reading().transpose && self.summary.source_column.is_some() {
            ends.reverse();
        }
        if let Some(end) = ends.iter().position(|name| name.eq_ignore_ascii_case(column)) {
            let nodes = [&edges.sources, &edges.targets][end];
            return Ok(Cells::End(nodes, self.labels(numbering)));
        }
        if column.eq_ignore_ascii_case("type") && !edges.undirected.is_empty() {
            let mut words = vec!["Directed"; count];
            edges.undirected.iter().for_each(|run| words[run.clone()].fill("Undirected"));
            return Ok(Cells::Attribute(words));
        }
        let known = edges.kept.names().chain(self.is_matrix.then_some("value")).chain(ends);
        Err(Error::Refused(format!(
            "the edges have no column or attribute {}; {}",
            quote(column),
            suggest(column, known)
        )))
    }

    /// Removes the nodes that the user named, with their edges, and numbers the rest anew.
    pub(super) fn drop_nodes(&mut self, numbering: Numbering) -> Result<Numbering> {
        const DROPPED: u32 = u32::MAX;
        let reading = self.reading();
        if reading.drop_nodes.is_empty() {
            return Ok(numbering);
        }
        let labels = self.labels(&numbering);
        let directory = Directory {
            nodes: numbering.codes.len() as u64,
            id: &|node| self.ids.text(numbering.codes[node as usize]),
            label: &|node| Cow::Borrowed(labels.get(node as usize).unwrap_or_default()),
        };
        let mut new_numbers = vec![0; numbering.codes.len()];
        let mut notes = Vec::new();
        for name in &reading.drop_nodes {
            let (node, note) =
                directory.find(name, reading).map_err(|error| error.at("`drop_node`"))?;
            new_numbers[node as usize] = DROPPED;
            notes.extend(note);
        }
        let mut codes = Vec::new();
        for (number, &code) in new_numbers.iter_mut().zip(&numbering.codes) {
            if *number != DROPPED {
                *number = codes.len() as u32;
                codes.push(code);
            }
        }

        let edges = &mut self.edges;
        for end in edges.sources.iter_mut().chain(&mut edges.targets) {
            *end = new_numbers[*end as usize];
        }
        let ends = edges.sources.iter().zip(&edges.targets);
        let is_kept: Vec<bool> =
            ends.map(|(&from, &to)| from != DROPPED && to != DROPPED).collect();
        self.keep_edges(&is_kept);
        notes.push(format!(
            "`drop_node` removes {} and {}",
            counted((numbering.codes.len() - codes.len()) as u64, "node"),
            counted((is_kept.len() - self.edges.sources.len()) as u64, "edge")
        ));
        self.notes.extend(notes);
        Numbering::new(&codes, [&[], &[]], self.ids.name_count(), reading.threads)
    }

    fn keep_edges(&mut self, is_kept: &[bool]) {
        let undirected: usize = self.edges.undirected.iter().map(ExactSizeIterator::len).sum();
        // The network stays undirected even if no edge is left to say so.
        self.is_undirected |= undirected > 0 && undirected == is_kept.len();
        self.edges.keep(is_kept);
    }
}
