//! Fills a [`Template`] with edges.

use fiberlift_core::{Edges, Network};

use super::pair::Pair;
use super::text::{Literal, Text};
use crate::Template;

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Source,
    Target,
    Low,
    High,
    Number,
    Kind,
    Count,
}

const SLOTS: [(&str, Slot); 7] = [
    ("{source}", Slot::Source),
    ("{target}", Slot::Target),
    ("{low}", Slot::Low),
    ("{high}", Slot::High),
    ("{edge}", Slot::Number),
    ("{kind}", Slot::Kind),
    ("{count}", Slot::Count),
];

pub(super) struct EdgeWriter {
    pieces: Vec<(Literal, Slot)>,
    end: Literal,
    kinds: Vec<Literal>,
    pair: Option<Pair>,
}

impl EdgeWriter {
    pub(super) fn new(network: &dyn Network, template: &Template) -> Self {
        let (pieces, end) = template.split(&SLOTS);
        let pair = match pieces[..] {
            [(start, Slot::Source), (middle, Slot::Target)] => {
                Pair::new([start, middle, end], true, network.node_count())
            }
            [(start, Slot::Target), (middle, Slot::Source)] => {
                Pair::new([start, middle, end], false, network.node_count())
            }
            _ => None,
        };
        let kinds = network.quotient().edge_types().iter();
        Self {
            pieces: pieces.iter().map(|&(before, slot)| (Literal::new(before), slot)).collect(),
            end: Literal::new(end),
            kinds: kinds.map(|kind| Literal::new(&(template.escape)(kind))).collect(),
            pair,
        }
    }

    /// `before` is the number of edges that precede these.
    pub(super) fn fill(&self, edges: &Edges, before: u64, text: &mut Text) {
        match &self.pair {
            Some(pair) => pair.fill(edges, text),
            None => self.fill_any(edges, before, text),
        }
    }

    fn fill_any(&self, edges: &Edges, mut number: u64, text: &mut Text) {
        edges.iter().for_each(|edge| {
            number += 1;
            for (before, slot) in &self.pieces {
                text.push_literal(before);
                text.push_number(match slot {
                    Slot::Source => edge.source + 1,
                    Slot::Target => edge.target + 1,
                    Slot::Low => edge.source.min(edge.target) + 1,
                    Slot::High => edge.source.max(edge.target) + 1,
                    Slot::Number => number,
                    Slot::Count => edge.count,
                    Slot::Kind => {
                        self.kinds
                            .get(edge.kind)
                            .into_iter()
                            .for_each(|kind| text.push_literal(kind));
                        continue;
                    }
                });
            }
            text.push_literal(&self.end);
        });
    }
}
