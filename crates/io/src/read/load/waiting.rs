//! Edges that come one by one wait for the codes of their names, so that the cache misses of a
//! batch overlap.
//! Gain: 1.5× on `quotient` of GraphML with names.

use super::edges::EdgeFacts;
use super::ids::{Id, Ids};
use crate::Result;
use crate::text::interner::AT_ONCE;

#[derive(Default)]
pub(super) struct Waiting {
    /// The places of the edges, and two ids for each.
    edges: Vec<usize>,
    text: String,
    spans: Vec<(usize, usize)>,
    ids: Vec<Id>,
    codes: Vec<u32>,
}

impl Waiting {
    #[inline]
    pub(super) fn push(&mut self, edge: usize, texts: [&str; 2]) {
        self.edges.push(edge);
        for text in texts {
            self.spans.push((self.text.len(), self.text.len() + text.len()));
            self.text.push_str(text);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.spans.len() >= AT_ONCE
    }

    pub(super) fn has(&self, id: &str) -> bool {
        self.spans.iter().any(|&(start, end)| self.text[start..end] == *id)
    }

    /// Gives the edges their ends. No other name may get a code before, or the nodes change order.
    pub(super) fn settle(&mut self, ids: &mut Ids, facts: &mut EdgeFacts) -> Result<()> {
        let text = |place: usize| &self.text[self.spans[place].0..self.spans[place].1];
        self.ids.extend((0..self.spans.len()).map(|place| Id::of(text(place))));
        ids.code_all(&self.ids, text, &mut self.codes)?;
        for (edge, &[source, target]) in self.edges.drain(..).zip(self.codes.as_chunks().0) {
            (facts.sources[edge], facts.targets[edge]) = (source, target);
        }
        self.ids.clear();
        self.text.clear();
        self.spans.clear();
        Ok(())
    }
}
