//! Changes to a quotient's counts after which no clusters merge.
//!
//! A change to a row can at best leave its cluster alone in its colour. So the fewest changes are at
//! least the fewest clusters that must be singled out for refinement to separate all.

mod apart;
mod entries;

use self::apart::Apart;
use self::entries::{Entries, Room};
use crate::{Error, Mode, Quotient};

/// After this many sets of rows, the sizes are taken to leave no room.
const MOST_PASSES: usize = 4;

/// An entry of a quotient, with its new value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The sending cluster.
    pub from: usize,
    /// The receiving cluster.
    pub to: usize,
    /// The edge type, or `""`.
    pub edge_type: String,
    /// The new count.
    pub count: u64,
    /// With weights, the new total. Each edge weighs what it did, and 1 in a new link.
    pub total_weight: Option<f64>,
}

/// A quotient whose clusters are the minimum balanced colouring, and how it differs from another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MadeMinimal {
    /// The entries to set, by receiver and sender.
    pub changes: Vec<Change>,
    /// Whether no fewer entries would do.
    pub proved_fewest: bool,
}

impl Quotient {
    /// Few and small changes after which no clusters merge, as refinement confirms.
    ///
    /// They keep `sizes` feasible in `mode`; without sizes, they keep some sizes feasible. With
    /// `only_raise`, no count falls. `None` says that none were found, not that there are none.
    ///
    /// ```
    /// use fiberlift_core::{Mode, Quotient};
    ///
    /// let ring = Quotient::from_matrix(&[[0, 0, 1], [1, 0, 0], [0, 1, 0]])?;
    /// let made = ring.make_minimal(None, Mode::Directed, false)?.unwrap();
    /// assert!(made.changes.len() == 1 && made.proved_fewest);
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn make_minimal(
        &self,
        sizes: Option<&[u64]>,
        mode: Mode,
        only_raise: bool,
    ) -> Result<Option<MadeMinimal>, Error> {
        sizes.map(|sizes| self.require_feasible(sizes, mode)).transpose()?;
        let (room, first) = (Room { sizes, mode, only_raise }, Apart::find(self));
        let (mut rows, mut changed, mut entries) = (first.clusters, self.clone(), Entries::new());
        for _ in 0..MOST_PASSES {
            entries.extend(entries::separate(&changed, &rows, room));
            let Ok(next) = entries::apply(self, &entries) else { break };
            changed = next;
            if changed.merged_clusters().is_empty() {
                let changes = entries::changes(self, entries);
                return Ok(Some(MadeMinimal {
                    proved_fewest: changes.len() <= first.at_least,
                    changes,
                }));
            }
            rows = Apart::find(&changed).clusters;
        }
        Ok(None)
    }
}
