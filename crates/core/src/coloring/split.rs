//! Splits colours by the hashes of their nodes.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::color_count;
use crate::model::inputs::AT_ONCE;
use crate::support::cache;

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u64,
    old: u32,
    /// From 1; 0 is a free slot.
    new: u32,
}

/// How many nodes a colour has, as far as that matters.
#[derive(Clone, Copy, PartialEq)]
enum Size {
    Empty,
    Single,
    Shared,
}

/// A library's table would wait for each slot in turn; here those of a batch are fetched together.
pub(super) struct Splitter {
    sizes: Vec<Size>,
    /// A power of two of them, at most half in use.
    slots: Vec<Slot>,
    hasher: RandomState,
}

impl Splitter {
    pub(super) fn new(colors: &[u32]) -> Self {
        let mut sizes = vec![Size::Empty; color_count(colors)];
        for &color in colors {
            let size = &mut sizes[color as usize];
            *size = if *size == Size::Empty { Size::Single } else { Size::Shared };
        }
        Self { sizes, slots: Vec::new(), hasher: RandomState::default() }
    }

    pub(super) fn color_count(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn has_singles(&self) -> bool {
        self.sizes.contains(&Size::Single)
    }

    pub(super) fn is_shared(&self, color: u32) -> bool {
        self.sizes[color as usize] == Size::Shared
    }

    /// `nodes` are all that share their colour. Those that hash like the first of their colour
    /// keep it; the others get new colours.
    pub(super) fn split(&mut self, colors: &mut [u32], nodes: &[u32], hashes: &[u64]) {
        let shared = self.sizes.iter_mut().filter(|size| **size == Size::Shared);
        let expected = shared.map(|size| *size = Size::Empty).count();
        self.slots.clear();
        self.slots.resize((4 * (expected + AT_ONCE)).next_power_of_two() / 2, Slot::default());
        let enough = (2 * (nodes.len() + AT_ONCE)).next_power_of_two();
        let (mut used, mut homes) = (0, [0; AT_ONCE]);
        for (nodes, hashes) in nodes.chunks(AT_ONCE).zip(hashes.chunks(AT_ONCE)) {
            if 2 * (used + AT_ONCE) > self.slots.len() {
                self.grow(enough);
            }
            for ((home, &node), &hash) in homes.iter_mut().zip(nodes).zip(hashes) {
                *home = self.home(colors[node as usize], hash);
                // Gain: 1.05× on `quotient` of a random digraph.
                cache::prefetch(&self.slots, *home);
            }
            for ((&home, &node), &hash) in homes.iter().zip(nodes).zip(hashes) {
                let color = &mut colors[node as usize];
                let place = self.place(home, *color, hash);
                if let Some(new) = self.slots[place].new.checked_sub(1) {
                    (*color, self.sizes[new as usize]) = (new, Size::Shared);
                    continue;
                }
                let old = *color;
                if self.sizes[old as usize] == Size::Empty {
                    self.sizes[old as usize] = Size::Single;
                } else {
                    *color = self.sizes.len() as u32;
                    self.sizes.push(Size::Single);
                }
                self.slots[place] = Slot { hash, old, new: *color + 1 };
                used += 1;
            }
        }
    }

    /// By the top bits, so that growing keeps the order and runs through memory in a line.
    #[inline]
    fn home(&self, old: u32, hash: u64) -> usize {
        (self.hasher.hash_one((old, hash)) >> (64 - self.slots.len().ilog2())) as usize
    }

    /// The slot of a colour and a hash, or else the free one that they would take.
    #[inline]
    fn place(&self, mut place: usize, old: u32, hash: u64) -> usize {
        while self.slots[place].new > 0
            && (self.slots[place].old, self.slots[place].hash) != (old, hash)
        {
            place = (place + 1) & (self.slots.len() - 1);
        }
        place
    }

    /// In long strides, since a round tends to make either few colours or one for most nodes.
    fn grow(&mut self, enough: usize) {
        let larger = vec![Slot::default(); enough.min(8 * self.slots.len())];
        for slot in
            std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.new > 0)
        {
            let place = self.place(self.home(slot.old, slot.hash), slot.old, slot.hash);
            self.slots[place] = slot;
        }
    }
}
