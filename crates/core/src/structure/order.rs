//! Refinement that keeps its colours in an order which depends on structure alone.
//!
//! In each round, the nodes of a colour are sorted by their counts from each colour and type,
//! compared as words are in a dictionary. Digests rest on this order, so it never changes.
//!
//! The first rounds read every row. Later ones follow Hopcroft's rule, which makes the time
//! O(m log² n): of a colour that split, the largest piece is not read. What a node receives from
//! it is a constant of the node's colour, less what the node receives from the other pieces.

use std::cell::OnceCell;
use std::ops::Range;

use super::signatures::{Entry, Signatures, Touched};
use crate::coloring::color_count;
use crate::model::inputs::Inputs;
use crate::support::interrupt::checkpoint;
use crate::support::parallel;

/// Most networks are done after so many passes, and never need their rows turned round.
const FULL_PASSES: usize = 4;
/// The signatures of so many nodes stay in the cache while they are sorted.
const BATCH_NODES: usize = 4096;

pub(super) struct OrderedColors<'a> {
    rows: &'a Inputs,
    children: OnceCell<Inputs>,
    colors: Vec<u32>,
    /// The nodes in the order of their colours, and the place of each.
    order: Vec<u32>,
    places: Vec<u32>,
    spans: Vec<Range<u32>>,
    /// The pieces of the latest round but the largest, each with the largest of its colour.
    splitters: Vec<(u32, u32)>,
    /// The nodes and entries that full passes may still read, until one was too dear.
    budget: Option<usize>,
    threads: usize,
}

impl<'a> OrderedColors<'a> {
    /// `colors` uses every number up to its largest.
    pub fn new(rows: &'a Inputs, colors: Vec<u32>, threads: usize) -> Self {
        let members = Inputs::members(&colors, color_count(&colors));
        let mut places = vec![0; colors.len()];
        (0..).zip(&members.sources).for_each(|(place, &node)| places[node as usize] = place);
        OrderedColors {
            rows,
            children: OnceCell::new(),
            colors,
            spans: members.starts.windows(2).map(|ends| ends[0]..ends[1]).collect(),
            order: members.sources,
            places,
            splitters: Vec::new(),
            budget: Some(FULL_PASSES * (rows.nodes() + rows.sources.len())),
            threads,
        }
    }

    /// Whether every node has a colour of its own.
    pub fn is_discrete(&self) -> bool {
        self.spans.len() == self.colors.len()
    }

    /// For each node, the number of nodes in earlier colours.
    pub fn positions(&self) -> Vec<u32> {
        self.colors.iter().map(|&color| self.spans[color as usize].start).collect()
    }

    /// Runs one round and says whether any colour split.
    pub fn advance(&mut self) -> bool {
        checkpoint();
        let batches = match self.afford_full_pass() {
            Some(open) => self.read_all(open),
            None => vec![self.read_splitters().sorted(&self.colors)],
        };
        self.splitters.clear();
        for touched in batches.iter().flat_map(|batch| batch.chunk_by(|a, b| a.color == b.color)) {
            self.split(touched);
        }
        !self.splitters.is_empty()
    }

    fn span_of(&self, node: u32) -> &Range<u32> {
        &self.spans[self.colors[node as usize] as usize]
    }

    /// The nodes that share their colour, colour by colour, if the budget covers their rows.
    fn afford_full_pass(&mut self) -> Option<Vec<u32>> {
        let budget = self.budget.take()?;
        let shared = self.spans.iter().filter(|span| span.len() > 1);
        let members = shared.flat_map(|span| &self.order[span.start as usize..span.end as usize]);
        let open: Vec<u32> = members.copied().collect();
        let entries: usize = open.iter().map(|&node| self.rows.row(node as usize).len()).sum();
        self.budget = budget.checked_sub(self.colors.len() + entries);
        self.budget.map(|_| open)
    }

    /// Sorts batches of whole colours, so that only a few colours' signatures are held at a time.
    fn read_all(&self, mut open: Vec<u32>) -> Vec<Vec<Touched>> {
        let mut batches = Vec::new();
        let mut rest = open.as_mut_slice();
        while !rest.is_empty() {
            let mut length = 0;
            while length < BATCH_NODES.min(rest.len()) {
                length += self.span_of(rest[length]).len();
            }
            let batch;
            (batch, rest) = rest.split_at_mut(length);
            batches.push((batch, Vec::new()));
        }
        let (rows, colors, positions) = (self.rows, &self.colors, self.positions());
        parallel::for_each(self.threads, batches.iter_mut(), |(nodes, sorted)| {
            nodes.sort_unstable();
            *sorted = Signatures::of_rows(rows, nodes, &positions).sorted(colors);
        });
        batches.into_iter().map(|(_, sorted)| sorted).collect()
    }

    fn read_splitters(&self) -> Signatures {
        let children = self.children.get_or_init(|| self.rows.transposed());
        let mut received: Vec<(u32, Entry)> = Vec::new();
        for &(piece, largest) in &self.splitters {
            let Range { start, end } = self.spans[piece as usize];
            let unread = self.spans[largest as usize].start;
            let senders = self.order[start as usize..end as usize].iter();
            for edge in senders.flat_map(|&sender| children.row(sender as usize)) {
                let (child, kind) = (children.sources[edge], children.kind(edge));
                if self.span_of(child).len() > 1 {
                    let count = i64::from(children.count(edge));
                    received.push((child, ((start, kind), count)));
                    received.push((child, ((unread, kind), -count)));
                }
            }
        }
        received.sort_unstable_by_key(|entry| entry.0);
        let mut signatures = Signatures::default();
        let mut entries = Vec::new();
        for of_child in received.chunk_by(|a, b| a.0 == b.0) {
            entries.clear();
            entries.extend(of_child.iter().map(|entry| entry.1));
            signatures.push(of_child[0].0, &mut entries);
        }
        signatures
    }

    /// Splits one colour. Its nodes with a signature come sorted; the others count as zero, and stay
    /// in the middle of the span.
    fn split(&mut self, touched: &[Touched]) {
        let color = touched[0].color;
        let span = self.spans[color as usize].clone();
        let negative = touched.partition_point(|member| member.is_negative);
        let untouched = (span.len() - touched.len()) as u32;
        let place_of =
            |index: usize| span.start + index as u32 + if index < negative { 0 } else { untouched };
        for (index, member) in touched.iter().enumerate() {
            self.move_to(member.node, place_of(index));
        }

        let mut pieces = Vec::new();
        if untouched > 0 {
            let first = span.start + negative as u32;
            self.spans[color as usize] = first..first + untouched;
            pieces.push(color);
        }
        let mut index = 0;
        for alike in touched.chunk_by(|_, next| next.is_like_previous) {
            let piece = if pieces.is_empty() { color } else { self.spans.len() as u32 };
            self.spans.extend((piece != color).then_some(0..0));
            self.spans[piece as usize] = place_of(index)..place_of(index) + alike.len() as u32;
            alike.iter().for_each(|member| self.colors[member.node as usize] = piece);
            pieces.push(piece);
            index += alike.len();
        }
        let largest = pieces.iter().copied().max_by_key(|&piece| self.spans[piece as usize].len());
        let largest = largest.unwrap_or(color);
        let others = pieces.into_iter().filter(|&piece| piece != largest);
        self.splitters.extend(others.map(|piece| (piece, largest)));
    }

    fn move_to(&mut self, node: u32, place: u32) {
        let (old, displaced) = (self.places[node as usize], self.order[place as usize]);
        self.order.swap(old as usize, place as usize);
        self.places[displaced as usize] = old;
        self.places[node as usize] = place;
    }
}
