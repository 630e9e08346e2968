//! A list with both directions of its edges usually means an undirected network.

use fiberlift_core::Graph;
use fiberlift_io::Reading;

use crate::context::Run;

/// Measured networks miss a few reverses.
const NEARLY_ALL: f64 = 0.9;
/// One or two mutual pairs are a circuit, and no habit of the file.
const LEAST_EDGES: u64 = 6;

impl Run<'_> {
    /// `is_rewired` says that edges will be moved one by one, which breaks the pairs up.
    pub(crate) fn mention_symmetry(&mut self, graph: &Graph, reading: &Reading, is_rewired: bool) {
        // Without the option, an undirected file's repeats are its own.
        if !graph.is_directed() && !reading.undirected {
            return;
        }
        let Some((paired, all)) = graph.paired_edges() else { return };
        let is_too_few = graph.is_directed() && all < LEAST_EDGES || all == 0;
        if is_too_few || (paired as f64) < NEARLY_ALL * all as f64 {
            return;
        }
        let share = match paired * 100 / all {
            100 => "every edge is".to_owned(),
            percent => format!("{percent}% of the edges are"),
        };
        let finding = if graph.is_directed() {
            format!(
                "{share} listed in both directions; if the network is undirected, pass `undirected` and `simplify`"
            )
        } else {
            format!(
                "{share} listed in both directions or repeated, so `undirected` counts each twice; `simplify` counts each once"
            )
        };
        if is_rewired {
            self.warn(format!(
                "{finding}. Rewiring moves the two apart, so its networks are unlike this one"
            ));
        } else {
            self.note(finding);
        }
    }
}
