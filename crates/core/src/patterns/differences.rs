//! What follows from two nodes sharing a class.
//!
//! Call a vector over the nodes a *difference* if it adds up to zero over every class of the pattern
//! that is sought. If `u` and `v` share a class, `u − v` is one. Members receive alike, so the sum
//! of a difference's rows is one too, for each edge type, and so is its part in any present class.
//! This closes the known differences under those steps, and keeps a basis for each class.

use std::collections::BTreeMap;

use super::classes::Classes;
use super::effort::Effort;
use super::field::{negative, normalize, plus_times, subtract};
use crate::model::inputs::Inputs;
use crate::support::interrupt::checkpoint;

/// A basis takes memory for the square of its class, so larger classes go without one.
const LARGEST_CLASS: usize = 2048;
/// Making a vector costs about so many steps of arithmetic, beside those on its entries.
const STEPS_A_VECTOR: usize = 200;

pub(super) struct Differences<'a> {
    rows: &'a Inputs,
    /// Without residues, nothing is concluded.
    residues: Option<&'a [u32]>,
    pub classes: &'a Classes<'a>,
    effort: &'a Effort,
    is_final: Vec<bool>,
    /// For each class, vectors with their pivots, each zero at the pivots before its own.
    bases: Vec<Vec<(usize, Vec<u32>)>>,
    /// The class of each vector, in the order in which they were found.
    trail: Vec<usize>,
}

impl<'a> Differences<'a> {
    pub fn new(
        rows: &'a Inputs,
        residues: Option<&'a [u32]>,
        classes: &'a Classes,
        effort: &'a Effort,
    ) -> Self {
        effort.spend(STEPS_A_VECTOR + 8 * rows.nodes());
        let is_final = vec![false; classes.count()];
        let bases = vec![Vec::new(); classes.count()];
        Differences { rows, residues, classes, effort, is_final, bases, trail: Vec::new() }
    }

    /// Whether a class may still split.
    pub fn is_open(&self, class: usize) -> bool {
        !self.is_final[class] && self.classes.members(class).len() > 1
    }

    /// The differences within a class.
    pub fn basis(&self, class: usize) -> &[(usize, Vec<u32>)] {
        &self.bases[class]
    }

    /// Takes a whole class to stay together.
    pub fn finalize(&mut self, class: usize) {
        self.is_final[class] = true;
        let members = self.classes.members(class);
        members[1..].iter().for_each(|&member| self.join(members[0], member));
    }

    /// Takes two nodes of one class to stay together.
    pub fn join(&mut self, one: u32, other: u32) {
        let mut pending = self.images([(one, 1), (other, negative(1))].into_iter());
        while let Some((class, vector)) = pending.pop() {
            checkpoint();
            if self.effort.is_spent() {
                return;
            }
            if self.extend_basis(class, vector.clone()) {
                let members = self.classes.members(class).iter().copied();
                pending.extend(self.images(members.zip(vector)));
            }
        }
    }

    /// A mark for [`Differences::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets what was concluded since a mark.
    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|class| drop(self.bases[class].pop()));
    }

    /// Says whether the vector was new.
    fn extend_basis(&mut self, class: usize, mut vector: Vec<u32>) -> bool {
        for (pivot, known) in &self.bases[class] {
            let factor = vector[*pivot];
            if factor != 0 {
                self.effort.spend(known.len());
                subtract(&mut vector, factor, known);
            }
        }
        let Some((pivot, _)) = normalize(&mut vector) else { return false };
        self.bases[class].push((pivot, vector));
        self.trail.push(class);
        true
    }

    /// The sum of the rows of these nodes times their factors, cut up by open class and by type.
    fn images(&self, terms: impl Iterator<Item = (u32, u32)>) -> Vec<(usize, Vec<u32>)> {
        let Some(residues) = self.residues else { return Vec::new() };
        let mut images = BTreeMap::new();
        for (node, factor) in terms.filter(|&(_, factor)| factor != 0) {
            let row = self.rows.row(node as usize);
            self.effort.spend(10 * row.len());
            for edge in row {
                let sender = self.rows.sources[edge];
                let class = self.classes.of(sender);
                let size = self.classes.members(class).len();
                if self.is_open(class) && size <= LARGEST_CLASS {
                    let key = (class, self.rows.kind(edge));
                    let image = images.entry(key).or_insert_with(|| vec![0; size]);
                    let entry = &mut image[self.classes.rank(sender)];
                    *entry = plus_times(*entry, factor, residues[edge]);
                }
            }
        }
        images.values().for_each(|image| self.effort.spend(STEPS_A_VECTOR + 2 * image.len()));
        images.into_iter().map(|((class, _), image)| (class, image)).collect()
    }
}
