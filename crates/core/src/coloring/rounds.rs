//! Exact refinement, one level of the input trees at a time, with Hopcroft's rule: when a colour
//! splits, the counts from its largest piece follow from those of the others. So a node's edges
//! are read only when its colour has at least halved.

use std::ops::Range;

use super::chains::Chains;
use super::color_count;
use crate::model::inputs::Inputs;
use crate::support::interrupt::{checkpoint, checkpoint_at};

/// After `r` rounds from one colour, nodes share a colour exactly when the first `r + 1` levels
/// of their input trees are isomorphic. With weights, totals take the place of counts.
pub(crate) struct Rounds {
    children: Inputs,
    colors: Vec<u32>,
    /// The nodes, with each colour's in one span.
    order: Vec<u32>,
    places: Vec<u32>,
    spans: Vec<Span>,
    /// The colours whose edges the next round counts.
    splitters: Vec<u32>,
    first_new_color: usize,
    received: Vec<u32>,
    touched_colors: Vec<u32>,
    /// For the edges of one splitter: their places in `children`, by type.
    by_kind: Vec<Vec<u32>>,
    /// Only with weights.
    chains: Option<Chains>,
    touched_kinds: Vec<u32>,
    senders: Vec<u32>,
    sender_ends: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    end: u32,
    /// How many nodes at the end of the span the current splitter reaches.
    touched: u32,
    /// For a colour made in the latest round, the colour its nodes had before that round.
    origin: u32,
    /// For a colour that split in the latest round, its largest piece.
    largest: u32,
}

impl Span {
    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Rounds {
    /// `colors` uses every number up to its largest.
    pub fn new(inputs: &Inputs, colors: Vec<u32>, tolerance: f64) -> Self {
        let members = Inputs::members(&colors, color_count(&colors));
        let span = |ends: &[u32]| Span { start: ends[0], end: ends[1], ..Span::default() };
        let spans: Vec<Span> = members.starts.windows(2).map(span).collect();
        let mut places = vec![0; colors.len()];
        (0..).zip(&members.sources).for_each(|(place, &node)| places[node as usize] = place);
        Rounds {
            children: inputs.transposed(),
            chains: (!inputs.weights.is_empty()).then(|| Chains::new(colors.len(), tolerance)),
            order: members.sources,
            places,
            splitters: (0..spans.len() as u32).collect(),
            first_new_color: spans.len(),
            spans,
            received: vec![0; colors.len()],
            colors,
            touched_colors: Vec::new(),
            by_kind: vec![Vec::new(); color_count(&inputs.kinds)],
            touched_kinds: Vec::new(),
            senders: Vec::new(),
            sender_ends: Vec::new(),
        }
    }

    pub fn colors(&self) -> &[u32] {
        &self.colors
    }

    pub fn into_colors(self) -> Vec<u32> {
        self.colors
    }

    pub fn members(&self, color: u32) -> &[u32] {
        &self.order[self.spans[color as usize].range()]
    }

    /// The colours that the latest round made.
    pub fn new_colors(&self) -> Range<u32> {
        self.first_new_color as u32..self.spans.len() as u32
    }

    /// What a colour's nodes had before the latest round.
    pub fn earlier(&self, color: u32) -> u32 {
        if (color as usize) < self.first_new_color {
            color
        } else {
            self.spans[color as usize].origin
        }
    }

    /// Whether, at the end, totals that were taken as equal differ by far more than the tolerance.
    pub fn is_stretched(&self) -> bool {
        self.chains.as_ref().is_some_and(|chains| chains.is_stretched)
    }

    /// Runs one round and says whether any colour split.
    pub fn advance(&mut self) -> bool {
        let is_full = self.splitters.len() == self.spans.len();
        if self.split_by_splitters() {
            return true;
        }
        // Near-equal totals do not follow from each other, so the end is checked against all colours.
        self.chains.is_some() && !is_full && {
            self.splitters.extend(0..self.spans.len() as u32);
            self.split_by_splitters()
        }
    }

    /// Gives a node a colour of its own and refines from there, unless it is alone already.
    pub fn single_out(&mut self, node: u32) -> bool {
        self.first_new_color = self.spans.len();
        self.receive(node, 1);
        self.split_touched();
        self.choose_splitters();
        let was_shared = !self.splitters.is_empty();
        while self.split_by_splitters() {}
        was_shared
    }

    fn split_by_splitters(&mut self) -> bool {
        checkpoint();
        self.chains.iter_mut().for_each(|chains| chains.is_stretched = false);
        // Splitters are copied first, since they may themselves split during the round.
        let (mut senders, mut ends) =
            (std::mem::take(&mut self.senders), std::mem::take(&mut self.sender_ends));
        senders.clear();
        for color in self.splitters.drain(..) {
            senders.extend_from_slice(&self.order[self.spans[color as usize].range()]);
            ends.push(senders.len());
        }
        self.first_new_color = self.spans.len();
        let mut start = 0;
        for (index, end) in (1..).zip(ends.drain(..)) {
            checkpoint_at(index);
            self.split_by(&senders[start..end]);
            start = end;
        }
        (self.senders, self.sender_ends) = (senders, ends);
        self.choose_splitters();
        !self.splitters.is_empty()
    }

    fn split_by(&mut self, senders: &[u32]) {
        for (index, &sender) in (1..).zip(senders) {
            checkpoint_at(index);
            for edge in self.children.row(sender as usize) {
                let Some(&kind) = self.children.kinds.get(edge) else {
                    self.follow(edge);
                    continue;
                };
                if self.by_kind[kind as usize].is_empty() {
                    self.touched_kinds.push(kind);
                }
                self.by_kind[kind as usize].push(edge as u32);
            }
        }
        self.split_touched();
        while let Some(kind) = self.touched_kinds.pop() {
            while let Some(edge) = self.by_kind[kind as usize].pop() {
                self.follow(edge as usize);
            }
            self.split_touched();
        }
    }

    #[inline]
    fn follow(&mut self, edge: usize) {
        let child = self.children.sources[edge];
        match &mut self.chains {
            Some(chains) => chains.add(child, self.children.weight(edge)),
            None => self.receive(child, self.children.count(edge)),
        }
    }

    /// Counts edges into `node`, which moves to the touched end of its colour at the first.
    #[inline]
    fn receive(&mut self, node: u32, count: u32) {
        if self.received[node as usize] == 0 {
            let color = self.colors[node as usize];
            let span = &mut self.spans[color as usize];
            if span.end - span.start == 1 {
                return;
            }
            if span.touched == 0 {
                self.touched_colors.push(color);
            }
            span.touched += 1;
            let (from, to) = (self.places[node as usize], span.end - span.touched);
            self.places[self.order[to as usize] as usize] = from;
            self.places[node as usize] = to;
            self.order.swap(from as usize, to as usize);
        }
        self.received[node as usize] += count;
    }

    fn split_touched(&mut self) {
        if let Some(mut chains) = self.chains.take() {
            // Chains run within the colours of the round's start, so no order of splitters matters.
            let numbered = chains.number(|node| self.earlier(self.colors[node as usize]));
            for chain in numbered.chunk_by(|a, b| a.1 == b.1) {
                let color = self.colors[chain[0].0 as usize];
                let is_whole = chain.len() == self.members(color).len()
                    && chain.iter().all(|&(node, _)| self.colors[node as usize] == color);
                if !is_whole {
                    chain.iter().for_each(|&(node, number)| self.receive(node, number));
                }
            }
            self.chains = Some(chains);
        }
        while let Some(color) = self.touched_colors.pop() {
            let span = self.spans[color as usize];
            self.spans[color as usize].touched = 0;
            let origin = self.earlier(color);
            let first_touched = span.end - span.touched;
            self.order[first_touched as usize..span.end as usize]
                .sort_unstable_by_key(|&node| self.received[node as usize]);
            // The untouched nodes keep the colour; if there are none, the first group does.
            let (mut piece, mut previous_count) = (color, 0);
            for place in first_touched..span.end {
                let node = self.order[place as usize] as usize;
                let count = std::mem::take(&mut self.received[node]);
                if count != previous_count && place != span.start {
                    self.spans[piece as usize].end = place;
                    piece = self.spans.len() as u32;
                    self.spans.push(Span {
                        start: place,
                        end: span.end,
                        origin,
                        ..Span::default()
                    });
                }
                previous_count = count;
                (self.colors[node], self.places[node]) = (piece, place);
            }
        }
    }

    /// Of the pieces of each colour that split, all but one largest.
    fn choose_splitters(&mut self) {
        for piece in self.new_colors() {
            let origin = self.earlier(piece);
            self.spans[origin as usize].largest = origin;
        }
        for piece in self.new_colors() {
            let origin = self.earlier(piece) as usize;
            let largest = self.spans[origin].largest;
            if self.members(piece).len() > self.members(largest).len() {
                self.spans[origin].largest = piece;
                self.splitters.push(largest);
            } else {
                self.splitters.push(piece);
            }
        }
        if self.chains.is_some() {
            // Which of two largest pieces is spared would depend on the order of the nodes.
            let largest = |piece: u32| self.spans[self.earlier(piece) as usize].largest;
            let tied = self
                .splitters
                .iter()
                .filter(|&&piece| self.members(piece).len() == self.members(largest(piece)).len());
            let mut spared: Vec<u32> = tied.map(|&piece| largest(piece)).collect();
            spared.sort_unstable();
            spared.dedup();
            self.splitters.extend(spared);
        }
    }
}
