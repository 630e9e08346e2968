//! Colour refinement: the coarsest balanced colouring that refines a given one.
//!
//! A few parallel rounds of hashing settle most networks. Hashes can only fail to split, so a
//! result that an exact check finds balanced is the coarsest. Otherwise [`Rounds`] takes over,
//! which uses no hashes and needs O((n + m) log n) time.

use super::rounds::Rounds;
use super::{color_count, grid, hashing, number_by_first_node};
use crate::model::inputs::Inputs;
use crate::model::weight::TOLERANCE;
use crate::{Error, Graph, Quotient, Refinement};

impl Graph {
    /// The first level at which the input trees of two nodes differ, or `None` if they are
    /// isomorphic. A node is at level 1 of its tree, and its parents at level 2.
    pub fn first_differing_level(&self, one: u64, other: u64) -> Result<Option<u64>, Error> {
        self.first_level_apart(&[one, other], &Refinement::default())
    }

    /// The same for any two of these nodes, whose trees are told apart by these rules.
    pub fn first_level_apart(
        &self,
        nodes: &[u64],
        rules: &Refinement,
    ) -> Result<Option<u64>, Error> {
        self.require_start(rules)?;
        let nodes = nodes.iter().map(|&node| self.index_of(node)).collect::<Result<Vec<_>, _>>()?;
        let (rows, mut colors) = self.to_refine(rules);
        number_by_first_node(&mut colors);
        let mut rounds = Rounds::new(&rows, colors, self.tolerance_for(rules));
        for round in 0..=rules.depth.unwrap_or(usize::MAX) {
            if round > 0 && !rounds.advance() {
                break;
            }
            let colors = rounds.colors();
            if nodes.windows(2).any(|pair| colors[pair[0]] != colors[pair[1]]) {
                return Ok(Some(round as u64 + 1));
            }
        }
        Ok(None)
    }
}

impl Quotient {
    /// The groups of clusters that merge in the minimum balanced colouring of every expansion.
    /// If there are none, the clusters are that colouring, whatever the sizes and the seed.
    /// With weights, the totals decide.
    ///
    /// ```
    /// let ring = fiberlift_core::Quotient::from_matrix(&[[0, 0, 1], [1, 0, 0], [0, 1, 0]])?;
    /// assert_eq!(ring.merged_clusters(), [[0, 1, 2]]);
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn merged_clusters(&self) -> Vec<Vec<usize>> {
        let (colors, _) = refine(&self.inputs, vec![0; self.cluster_count()], TOLERANCE, 1);
        let mut groups = vec![Vec::new(); color_count(&colors)];
        if groups.len() < colors.len() {
            (0..).zip(colors).for_each(|(cluster, color)| groups[color as usize].push(cluster));
        }
        groups.retain(|group| group.len() > 1);
        groups
    }
}

/// The coarsest balanced refinement of `colors`, numbered by first node, and whether a chain of
/// near-equal totals stretches far beyond the tolerance.
pub(crate) fn refine(
    inputs: &Inputs,
    colors: Vec<u32>,
    tolerance: f64,
    threads: usize,
) -> (Vec<u32>, bool) {
    refine_to_depth(inputs, colors, None, tolerance, threads)
}

/// The same, but for at most `depth` rounds, in each of which all nodes are recoloured at once.
pub(super) fn refine_to_depth(
    inputs: &Inputs,
    mut colors: Vec<u32>,
    mut depth: Option<usize>,
    tolerance: f64,
    threads: usize,
) -> (Vec<u32>, bool) {
    number_by_first_node(&mut colors);
    let mut is_stretched = false;
    let is_settled = if inputs.weights.is_empty() {
        hashing::settle(inputs, &mut colors, &mut depth, threads)
    } else if depth.is_none()
        && let Some(settled) = grid::settle(inputs, &colors, tolerance, threads)
    {
        colors = settled;
        true
    } else {
        false
    };
    if !is_settled {
        let mut rounds = Rounds::new(inputs, colors, tolerance);
        let is_stable = (0..depth.unwrap_or(usize::MAX)).any(|_| !rounds.advance());
        is_stretched = is_stable && rounds.is_stretched();
        colors = rounds.into_colors();
    }
    number_by_first_node(&mut colors);
    (colors, is_stretched)
}
