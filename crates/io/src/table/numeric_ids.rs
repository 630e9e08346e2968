//! Ids that are numbers, which programs spell in several ways.

use crate::{is_number, whole_id};

/// What the first ids of a table say about how to take the others.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct NumericIds {
    are_numbers: bool,
    /// Whether some ids are codes like `12E3`, so that `1e1` is one too.
    has_codes: bool,
}

impl NumericIds {
    /// Judges the columns `keys` of the first rows.
    pub fn of(rows: &[Vec<&str>], keys: &[usize]) -> Self {
        let ids = || rows.iter().flat_map(|row| keys.iter().filter_map(|&key| row.get(key)));
        let is_code =
            |id: &&str| is_number(id) && id.contains(['e', 'E']) && whole_id(id).is_none();
        Self {
            are_numbers: 10 * ids().filter(|id| !is_number(id)).count() <= ids().count(),
            has_codes: ids().any(is_code),
        }
    }

    /// Whether the ids are numbers, so that `3.0` and `3` are one node.
    pub fn are_numbers(self) -> bool {
        self.are_numbers
    }

    /// The number that an id stands for, where it is spelled as a float.
    #[inline]
    pub fn respell(self, id: &str) -> Option<u64> {
        (self.are_numbers && (!self.has_codes || id.contains(['.', ',', '+'])))
            .then(|| whole_id(id))?
    }
}
