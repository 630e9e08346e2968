//! From a network back to its clusters.

mod branching;
mod chains;
pub(crate) mod colored;
mod cycles;
pub(crate) mod excerpt;
pub(crate) mod fibers;
mod grid;
mod hashing;
pub(crate) mod laplacian;
pub(crate) mod partition;
pub(crate) mod refine;
pub(crate) mod rounds;
pub(crate) mod rules;
mod split;
pub(crate) mod totals;
pub(crate) mod tree;

pub(crate) fn color_count(colors: &[u32]) -> usize {
    colors.iter().max().map_or(0, |&last| last as usize + 1)
}

pub(crate) fn number_by_first_node(colors: &mut [u32]) {
    let mut numbers = vec![u32::MAX; color_count(colors)];
    let mut used = 0;
    for color in colors {
        let number = &mut numbers[*color as usize];
        if *number == u32::MAX {
            *number = used;
            used += 1;
        }
        *color = *number;
    }
}
