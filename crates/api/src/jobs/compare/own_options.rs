//! Options of one side alone. A reader knows no sides, so its messages are reworded to name them.

use fiberlift_io::Reading;

use crate::Error;

/// Pairs of an option as a reader names it, and as this side was given it.
pub(super) struct OwnOptions(Vec<(String, String)>);

impl OwnOptions {
    /// `side` is `a` or `b`. What both readings start with was given for both.
    pub fn new(side: char, own: &Reading, other: &Reading) -> Self {
        let pairs = [
            renaming("where", side, &own.conditions, &other.conditions),
            renaming("drop_node", side, &own.drop_nodes, &other.drop_nodes),
        ];
        Self(pairs.into_iter().flatten().collect())
    }

    pub fn reword(&self, message: &mut String) {
        for (shared, own) in &self.0 {
            *message = message.replace(shared, own);
        }
    }

    pub fn reword_error(&self, mut error: Error) -> Error {
        if let Error::Failed(failure) = &mut error {
            let mut cause = failure;
            while let fiberlift_io::Error::At { place, error } = cause {
                self.reword(place);
                cause = error;
            }
        }
        error
    }
}

fn renaming<T: PartialEq>(
    name: &str,
    side: char,
    own: &[T],
    other: &[T],
) -> Option<(String, String)> {
    let shared = own.iter().zip(other).take_while(|(mine, theirs)| mine == theirs).count();
    let also = if shared > 0 { format!("`{name}` with ") } else { String::new() };
    (shared < own.len()).then(|| (format!("`{name}`"), format!("{also}`{name}_{side}`")))
}
