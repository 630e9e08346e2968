//! Finds the node that a user names.

use std::borrow::Cow;

use crate::{Error, Reading, Result, quote, suggest};

/// Suggestions come from so many names.
const MOST_COMPARED: u64 = 100_000;

/// The id of each node in its file, and the label that messages and results show for it.
pub(super) struct Directory<'a, 'text> {
    pub(super) nodes: u64,
    pub(super) id: &'a dyn Fn(u64) -> Cow<'text, str>,
    pub(super) label: &'a dyn Fn(u64) -> Cow<'text, str>,
}

impl Directory<'_, '_> {
    /// Labels come first, since those are the names that users see. Where another node has the
    /// name for its id, a note says so.
    pub(super) fn find(&self, name: &str, reading: &Reading) -> Result<(u64, Option<String>)> {
        let with_id = self.first_two(self.id, name, reading).first().copied();
        if let Some(node) = with_id.filter(|_| reading.by_id) {
            return Ok((node, None));
        }
        match (&self.first_two(self.label, name, reading)[..], with_id) {
            (&[node], Some(other)) if other != node => {
                let note = format!(
                    "{} is taken for a label; it is also the id of the node {}, which `by_id` chooses",
                    quote(name),
                    quote(&(self.label)(other))
                );
                Ok((node, Some(note)))
            }
            (&[node], _) | (_, Some(node)) => Ok((node, None)),
            ([], None) => Err(self.no_such_node(name)),
            (_, None) => Err(Error::Refused(format!(
                "several nodes have the label {}; name one by its id",
                quote(name)
            ))),
        }
    }

    /// Nodes with exactly this text, or else with the same but for case, if that is ignored.
    fn first_two<'text>(
        &self,
        text: &dyn Fn(u64) -> Cow<'text, str>,
        name: &str,
        reading: &Reading,
    ) -> Vec<u64> {
        let exact: Vec<u64> = (0..self.nodes).filter(|&node| text(node) == name).take(2).collect();
        if !exact.is_empty() || !reading.ignore_case {
            return exact;
        }
        let folded = name.to_lowercase();
        (0..self.nodes).filter(|&node| text(node).to_lowercase() == folded).take(2).collect()
    }

    fn no_such_node(&self, name: &str) -> Error {
        let labels: Vec<_> = (0..self.nodes.min(MOST_COMPARED)).map(self.label).collect();
        let are_numbers =
            labels.iter().zip(1u64..).all(|(label, number)| *label == number.to_string());
        let hint = if are_numbers {
            format!("nodes run from 1 to {}", self.nodes)
        } else {
            suggest(name, labels.iter().map(|label| &**label))
        };
        Error::Refused(format!("there is no node {}; {hint}", quote(name)))
    }
}
