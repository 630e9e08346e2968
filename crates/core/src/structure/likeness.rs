//! Two colourings refined together. Clusters end in one colour if their input trees are the same.

use super::reduced::{Reduced, ranks};
use crate::coloring::laplacian::{ROUNDING, evened_out};
use crate::coloring::rounds::Rounds;
use crate::model::inputs::Inputs;

/// What two colourings have in common.
#[derive(Clone, Debug)]
pub struct Likeness {
    /// For each side, a colour for each cluster. Those of one colour have the same input trees.
    pub colors: [Vec<u32>; 2],
    /// The least depth at which one side has an input tree that the other lacks.
    pub differ_at_depth: Option<usize>,
}

impl Reduced {
    /// Compares with a colouring that was found by the same rules.
    pub fn compare(&self, other: &Reduced) -> Likeness {
        let (kinds, _) = ranks(&[&self.classes[..], &other.classes[..]].concat());
        let (my_kinds, their_kinds) = kinds.split_at(self.classes.len());
        let tolerance = self.tolerance.or(other.tolerance);
        // The loops of a Laplacian are negative, which only weights can be.
        let is_weighted = tolerance.is_some() || self.is_laplacian;
        let sides = [(&self.rows, my_kinds), (&other.rows, their_kinds)];
        let mut union = Inputs::disjoint_union(sides, is_weighted);
        if self.is_laplacian {
            union = evened_out(&union);
        }
        let mut start = Vec::new();
        for side in [self, other] {
            start.extend((0..side.rows.nodes()).map(|cluster| side.start_of(cluster)));
        }
        let tolerance = tolerance.unwrap_or_default().max(ROUNDING);
        let mut rounds = Rounds::new(&union, ranks(&start).0, tolerance);

        let mut census = Census { first_of_other: self.rows.nodes() as u32, members: Vec::new() };
        let mut differ_at_depth = census.has_one_sided(&rounds).then_some(0);
        for depth in 1..=self.depth.unwrap_or(usize::MAX) {
            if !rounds.advance() {
                break;
            }
            if differ_at_depth.is_none() && census.has_one_sided(&rounds) {
                differ_at_depth = Some(depth);
            }
        }
        let mut mine = rounds.into_colors();
        let theirs = mine.split_off(self.rows.nodes());
        Likeness { colors: [mine, theirs], differ_at_depth }
    }
}

/// How many members each colour has on each side.
struct Census {
    first_of_other: u32,
    members: Vec<[usize; 2]>,
}

impl Census {
    /// Counts the colours that are new, and says whether they left any with members on one side only.
    fn has_one_sided(&mut self, rounds: &Rounds) -> bool {
        let new = self.members.len() as u32..rounds.new_colors().end;
        for color in new.clone() {
            let members = rounds.members(color);
            let mine = members.iter().filter(|&&node| node < self.first_of_other).count();
            let theirs = members.len() - mine;
            if let Some(origin) = self.members.get_mut(rounds.earlier(color) as usize) {
                origin[0] -= mine;
                origin[1] -= theirs;
            }
            self.members.push([mine, theirs]);
        }
        let mut changed = new.flat_map(|color| [color, rounds.earlier(color)]);
        changed.any(|color| self.members[color as usize].contains(&0))
    }
}
