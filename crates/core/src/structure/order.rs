//! Refinement that keeps its colours in an order which depends on structure alone.
//!
//! In each round, the nodes of a colour are sorted by their counts from each colour and type,
//! compared as words are in a dictionary. Digests rest on this order, so it never changes.
//!
//! The first rounds read every row. Later ones follow Hopcroft's rule, which makes the time
//! O(m log² n): of a colour that split, the largest piece is not read. What a node receives from
//! it is a constant of the node's colour, less what the node receives from the other pieces.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::ops::Range;

use crate::coloring::color_count;
use crate::model::inputs::Inputs;
use crate::support::interrupt::{checkpoint, checkpoint_at};

/// Most networks are done after so many passes, and never need their rows turned round.
const FULL_PASSES: usize = 4;

/// The place of a sending colour, an edge type, and a count that is not zero.
type Entry = ((u32, u32), i64);

/// For some nodes, their entries in ascending order.
#[derive(Default)]
struct Signatures {
    nodes: Vec<(u32, Range<usize>)>,
    entries: Vec<Entry>,
}

impl Signatures {
    /// Adds up a node's entries, and keeps them unless they all cancel.
    fn push(&mut self, node: u32, entries: &mut [Entry]) {
        entries.sort_unstable_by_key(|entry| entry.0);
        let start = self.entries.len();
        let sums = entries.chunk_by(|a, b| a.0 == b.0);
        let sums = sums.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
        self.entries.extend(sums.filter(|entry: &Entry| entry.1 != 0));
        if self.entries.len() > start {
            self.nodes.push((node, start..self.entries.len()));
        }
    }
}

/// Compares two sparse vectors at the first place where they differ.
fn compare(one: &[Entry], other: &[Entry]) -> Ordering {
    let same = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    match (one.get(same), other.get(same)) {
        (None, None) => Ordering::Equal,
        (Some(a), Some(b)) if a.0 == b.0 => a.1.cmp(&b.1),
        (Some(a), Some(b)) if a.0 > b.0 => 0.cmp(&b.1),
        (Some(a), _) => a.1.cmp(&0),
        (None, Some(b)) => 0.cmp(&b.1),
    }
}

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
    /// The nodes that shared their colour before the latest full pass.
    open: Vec<u32>,
    /// The nodes and entries that full passes may still read.
    budget: usize,
}

impl<'a> OrderedColors<'a> {
    /// `colors` uses every number up to its largest.
    pub fn new(rows: &'a Inputs, colors: Vec<u32>) -> Self {
        let members = Inputs::members(&colors, color_count(&colors));
        let mut places = vec![0; colors.len()];
        (0..).zip(&members.sources).for_each(|(place, &node)| places[node as usize] = place);
        OrderedColors {
            rows,
            children: OnceCell::new(),
            open: (0..colors.len() as u32).collect(),
            colors,
            spans: members.starts.windows(2).map(|ends| ends[0]..ends[1]).collect(),
            order: members.sources,
            places,
            splitters: Vec::new(),
            budget: FULL_PASSES * (rows.nodes() + rows.sources.len()),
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
        let signatures = self.read_all().unwrap_or_else(|| self.read_splitters());
        let Signatures { mut nodes, entries } = signatures;
        let color_of = |node: u32| self.colors[node as usize];
        nodes.sort_unstable_by(|(one, mine), (other, theirs)| {
            let by_color = color_of(*one).cmp(&color_of(*other));
            by_color.then_with(|| compare(&entries[mine.clone()], &entries[theirs.clone()]))
        });
        let colors: Vec<_> = nodes.chunk_by(|a, b| color_of(a.0) == color_of(b.0)).collect();
        self.splitters.clear();
        colors.into_iter().for_each(|touched| self.split(touched, &entries));
        !self.splitters.is_empty()
    }

    fn span_of(&self, node: u32) -> &Range<u32> {
        &self.spans[self.colors[node as usize] as usize]
    }

    fn read_all(&mut self) -> Option<Signatures> {
        let mut open = std::mem::take(&mut self.open);
        open.retain(|&node| self.span_of(node).len() > 1);
        let cost: usize = open.iter().map(|&node| 1 + self.rows.row(node as usize).len()).sum();
        self.budget = self.budget.checked_sub(cost).filter(|_| cost > 0)?;
        let (rows, positions) = (self.rows, self.positions());
        let mut signatures = Signatures::default();
        let mut entries = Vec::new();
        for (index, &node) in open.iter().enumerate() {
            checkpoint_at(index);
            entries.clear();
            entries.extend(rows.row(node as usize).map(|edge| {
                let sender = positions[rows.sources[edge] as usize];
                ((sender, rows.kind(edge)), i64::from(rows.count(edge)))
            }));
            signatures.push(node, &mut entries);
        }
        self.open = open;
        Some(signatures)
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
    fn split(&mut self, touched: &[(u32, Range<usize>)], entries: &[Entry]) {
        let color = self.colors[touched[0].0 as usize];
        let span = self.spans[color as usize].clone();
        let negative = touched.partition_point(|(_, own)| entries[own.start].1 < 0);
        let untouched = (span.len() - touched.len()) as u32;
        let place_of =
            |index: usize| span.start + index as u32 + if index < negative { 0 } else { untouched };
        for (index, &(node, _)) in touched.iter().enumerate() {
            self.move_to(node, place_of(index));
        }

        let mut pieces = Vec::new();
        if untouched > 0 {
            let first = span.start + negative as u32;
            self.spans[color as usize] = first..first + untouched;
            pieces.push(color);
        }
        let mut index = 0;
        for alike in touched.chunk_by(|a, b| entries[a.1.clone()] == entries[b.1.clone()]) {
            let piece = if pieces.is_empty() { color } else { self.spans.len() as u32 };
            self.spans.extend((piece != color).then_some(0..0));
            self.spans[piece as usize] = place_of(index)..place_of(index) + alike.len() as u32;
            alike.iter().for_each(|&(node, _)| self.colors[node as usize] = piece);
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
