//! What can be wrong with the rows of a dataset, in words.

use fiberlift_core::{Labels, Verdict};
use fiberlift_io::{Part, counted, grouped, quote};

/// Why the check ends early.
pub(super) enum Stop {
    Fault(Verdict),
    Failure(fiberlift_io::Error),
}

impl From<Verdict> for Stop {
    fn from(verdict: Verdict) -> Self {
        Self::Fault(verdict)
    }
}

impl From<fiberlift_io::Error> for Stop {
    /// A file that is missing, foreign or damaged is an answer, and no failure to find one.
    fn from(error: fiberlift_io::Error) -> Self {
        let mut cause = &error;
        while let fiberlift_io::Error::At { error, .. } = cause {
            cause = error;
        }
        match cause {
            fiberlift_io::Error::Invalid(_) => fault(None, error.to_string()),
            _ => Self::Failure(error),
        }
    }
}

impl From<fiberlift_core::Error> for Stop {
    fn from(error: fiberlift_core::Error) -> Self {
        Self::Failure(error.into())
    }
}

pub(super) fn fault(node: Option<u64>, reason: String) -> Stop {
    Stop::Fault(Verdict::No { node, reason })
}

/// An expansion's labels are its ids.
pub(super) fn require_labels(nodes: &[u64], labels: &Labels) -> Result<(), Stop> {
    let is_id = |label: &str, id| !label.starts_with(['0', '+']) && label.parse() == Ok(id);
    match nodes.iter().zip(labels.iter()).find(|&(node, label)| !is_id(label, node + 1)) {
        Some((&node, label)) => {
            Err(fault(Some(node), format!("node {} has the label {}", node + 1, quote(label))))
        }
        None => Ok(()),
    }
}

pub(super) fn require_rows(table: &str, part: Part, found: u64, expected: u64) -> Result<(), Stop> {
    if found == expected {
        return Ok(());
    }
    let (found, expected) = (counted(found, "row"), grouped(expected));
    Err(fault(None, format!("{} has {found}, but should have {expected}", place(table, part))))
}

pub(super) fn require_sum(table: &str, part: Part, found: u64, expected: u64) -> Result<(), Stop> {
    if found == expected {
        return Ok(());
    }
    Err(fault(None, format!("{} has other rows than were drawn", place(table, part))))
}

fn place(table: &str, part: Part) -> String {
    format!("part {} of {} of the {table}", part.index(), part.count())
}
