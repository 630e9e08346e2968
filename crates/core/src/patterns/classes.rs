//! The classes of one colouring, to look up both ways.

use crate::coloring::color_count;
use crate::model::inputs::Inputs;

pub(super) struct Classes<'a> {
    pub colors: &'a [u32],
    members: Inputs,
    ranks: Vec<u32>,
}

impl<'a> Classes<'a> {
    pub fn new(colors: &'a [u32]) -> Self {
        let members = Inputs::members(colors, color_count(colors));
        let mut ranks = vec![0; colors.len()];
        for class in 0..members.nodes() {
            (0..).zip(members.parents(class)).for_each(|(rank, &node)| ranks[node as usize] = rank);
        }
        Classes { colors, members, ranks }
    }

    pub fn count(&self) -> usize {
        self.members.nodes()
    }

    pub fn of(&self, node: u32) -> usize {
        self.colors[node as usize] as usize
    }

    pub fn members(&self, class: usize) -> &[u32] {
        self.members.parents(class)
    }

    /// The place of a node among the members of its class.
    pub fn rank(&self, node: u32) -> usize {
        self.ranks[node as usize] as usize
    }
}
