//! Fills a [`Template`] with edges: the innermost loop of every text format.

use fiberlift_core::{Edges, Network};

use super::digits::{EIGHT_DIGITS, SIXTEEN_DIGITS, Short, up_to_eight, up_to_sixteen};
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
    nodes: u64,
}

/// The usual template, which holds just the two ends: `start A middle B end`.
struct Pair {
    start: String,
    middle: Short<16>,
    /// The end of one edge with the start of the next.
    joint: Short<32>,
    source_first: bool,
}

impl EdgeWriter {
    pub(super) fn new(network: &dyn Network, template: &Template) -> Self {
        let (pieces, end) = template.split(&SLOTS);
        let pair = match pieces[..] {
            [(start, first @ Slot::Source), (middle, Slot::Target)]
            | [(start, first @ Slot::Target), (middle, Slot::Source)] => {
                Short::new(middle.as_bytes())
                    .zip(Short::new(format!("{end}{start}").as_bytes()))
                    .map(|(middle, joint)| Pair {
                        start: start.into(),
                        middle,
                        joint,
                        source_first: first == Slot::Source,
                    })
            }
            _ => None,
        };
        let kinds = network.quotient().edge_types().iter();
        Self {
            pieces: pieces.iter().map(|&(before, slot)| (Literal::new(before), slot)).collect(),
            end: Literal::new(end),
            kinds: kinds.map(|kind| Literal::new(&(template.escape)(kind))).collect(),
            pair,
            nodes: network.node_count(),
        }
    }

    /// `before` is the number of edges that precede these.
    pub(super) fn fill(&self, edges: &Edges, before: u64, text: &mut Text) {
        match &self.pair {
            Some(pair) if self.nodes < EIGHT_DIGITS => pair.fill(edges, text, up_to_eight),
            Some(pair) if self.nodes < SIXTEEN_DIGITS => pair.fill(edges, text, up_to_sixteen),
            _ => self.fill_any(edges, before, text),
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

/// Four pieces of under 64 bytes always fit, so copies into a window need no bounds checks.
const WINDOW: usize = 256;

impl Pair {
    #[inline(always)]
    fn fill<const DIGITS: usize>(
        &self,
        edges: &Edges,
        text: &mut Text,
        spell: impl Fn(u64) -> Short<DIGITS>,
    ) {
        let longest = 2 * DIGITS + usize::from(self.middle.len + self.joint.len);
        let room = text.room(edges.sources().len() * longest + self.start.len() + WINDOW);
        room[..self.start.len()].copy_from_slice(self.start.as_bytes());
        let lines = &mut room[self.start.len()..];
        // The last joint ends with a start too many, which makes up for the one above.
        let written = if self.source_first {
            self.lines::<DIGITS, true>(edges, lines, spell)
        } else {
            self.lines::<DIGITS, false>(edges, lines, spell)
        };
        text.advance(written);
    }

    #[inline(never)]
    fn lines<const DIGITS: usize, const SOURCE_FIRST: bool>(
        &self,
        edges: &Edges,
        room: &mut [u8],
        spell: impl Fn(u64) -> Short<DIGITS>,
    ) -> usize {
        let (middle, joint, mut written) = (self.middle, self.joint, 0);
        for parents in edges.by_node() {
            let target = spell(parents.target + 1);
            for &source in parents.sources {
                let source = spell(source + 1);
                let (first, second) =
                    if SOURCE_FIRST { (source, target) } else { (target, source) };
                let window = &mut room[written..written + WINDOW];
                let at = put(window, 0, first);
                let at = put(window, at, middle);
                let at = put(window, at, second);
                written += put(window, at, joint);
            }
        }
        written
    }
}

#[inline(always)]
fn put<const WIDTH: usize>(window: &mut [u8], at: usize, piece: Short<WIDTH>) -> usize {
    window[at..at + WIDTH].copy_from_slice(&piece.bytes);
    at + usize::from(piece.len & 63)
}
