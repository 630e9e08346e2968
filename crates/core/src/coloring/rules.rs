//! What a colouring tells nodes apart by.

use std::borrow::Cow;

use foldhash::HashMap;

use super::refine::refine_to_depth;
use super::{color_count, laplacian};
use crate::model::inputs::Inputs;
use crate::{ColoredGraph, Error, Graph, Partition};

/// How refinement treats nodes that receive nothing from other nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SourceRule {
    /// All nodes without inputs share a colour, as in the paper.
    #[default]
    Merged,
    /// Each node without inputs has a colour of its own.
    Distinct,
    /// As `Distinct`; and a node whose only inputs are its own loops sends edges, the loops too,
    /// that no other node's edges can match.
    Autonomous,
}

/// Which of a node's edges decide its colour. For an undirected graph, all are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// Those that it receives, as in the paper.
    #[default]
    In,
    /// Those that it sends. The [`SourceRule`] then applies to nodes without outputs.
    Out,
    /// Both, kept apart.
    Both,
}

/// The rules of a colour refinement. The default gives the minimum balanced colouring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refinement {
    /// How nodes without inputs are coloured.
    pub sources: SourceRule,
    /// A colour for each node. Nodes that start apart stay apart.
    pub start: Option<Vec<u32>>,
    /// Stops after so many rounds, so that input trees agree only to this depth.
    pub depth: Option<usize>,
    /// The edges that count.
    pub direction: Direction,
    /// Edges inside a cluster do not count, as under diffusive coupling.
    pub laplacian: bool,
}

impl Graph {
    /// Finds the minimum balanced colouring, exactly, in O((n + m) log n) time.
    ///
    /// A loop is an input, a repeated edge counts each time, and an undirected edge counts for
    /// both ends. With weights, totals are compared in place of counts. The result does not depend on `threads`.
    pub fn color(self, rule: SourceRule, threads: usize) -> ColoredGraph {
        let refined = self.refined(&Refinement { sources: rule, ..Refinement::default() }, threads);
        self.with_colors(refined)
    }

    /// Colours by other rules, as exactly and as fast. The result may not be balanced for inputs.
    ///
    /// ```
    /// use fiberlift_core::{Graph, Network, Refinement};
    ///
    /// let path = Graph::directed(4, [(0, 1), (1, 2), (2, 3)].into_iter().collect())?;
    /// let mut rules = Refinement::default();
    /// rules.depth = Some(1);
    /// let partition = path.partition(&rules, 1)?;
    /// assert_eq!((partition.sizes(), partition.is_balanced()), (&[1, 3][..], false));
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn partition(self, rules: &Refinement, threads: usize) -> Result<Partition, Error> {
        self.require_start(rules)?;
        let mut refined = self.refined(rules, threads);
        let is_whole = rules.depth.is_none() && self.direction(rules) != Direction::Out;
        let mut is_stable = |rows: &Inputs, tolerance: f64| {
            let (next, is_stretched) =
                refine_to_depth(rows, refined.0.clone(), Some(1), tolerance, threads);
            refined.1 |= is_stretched;
            color_count(&next) == color_count(&refined.0)
        };
        let is_balanced =
            is_whole && !rules.laplacian || is_stable(&self.inputs(), self.tolerance());
        let is_balanced_between = rules.laplacian
            && !is_balanced
            && (is_whole
                || is_stable(&laplacian::evened_out(&self.inputs()), self.tolerance_for(rules)));
        let colored = self.with_colors(refined);
        if !is_balanced_between {
            return Ok(Partition::new(colored, is_balanced));
        }
        // A Laplacian colouring still has exact links between its clusters.
        let quotient = colored.quotient_of(laplacian::between_clusters(&colored.rows()));
        Ok(Partition {
            has_quotient: true,
            ..Partition::new(colored.with_quotient(quotient), false)
        })
    }

    fn with_colors(self, (clusters, is_stretched): (Vec<u32>, bool)) -> ColoredGraph {
        let mut colored = ColoredGraph::new(self, clusters);
        colored.is_stretched = is_stretched;
        colored
    }

    pub(crate) fn require_start(&self, rules: &Refinement) -> Result<(), Error> {
        let expected = self.stored.nodes();
        match rules.start.as_ref().map(Vec::len) {
            Some(found) if found != expected => {
                Err(Error::WrongLength { what: "colours, one per node", expected, found })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn direction(&self, rules: &Refinement) -> Direction {
        if self.is_directed() { rules.direction } else { Direction::In }
    }

    /// The rows that the source rule applies to.
    pub(crate) fn counted_rows(&self, rules: &Refinement) -> Cow<'_, Inputs> {
        match self.direction(rules) {
            Direction::Out => Cow::Owned(self.stored.transposed()),
            _ => self.inputs(),
        }
    }

    /// The colours, and whether a chain of near-equal totals is stretched.
    pub(crate) fn refined(&self, rules: &Refinement, threads: usize) -> (Vec<u32>, bool) {
        let (rows, colors) = self.to_refine(rules);
        refine_to_depth(&rows, colors, rules.depth, self.tolerance_for(rules), threads)
    }

    pub(crate) fn tolerance_for(&self, rules: &Refinement) -> f64 {
        self.tolerance().max(if rules.laplacian { laplacian::ROUNDING } else { 0.0 })
    }

    /// The rows and the first colours whose plain refinement follows these rules.
    pub(crate) fn to_refine(&self, rules: &Refinement) -> (Cow<'_, Inputs>, Vec<u32>) {
        let mut rows = self.counted_rows(rules);
        let colors = first_colors(&rows, rules);
        if rules.sources == SourceRule::Autonomous {
            give_private_types(&mut rows, self.types.len().max(1) as u32);
        }
        if self.direction(rules) == Direction::Both {
            rows = Cow::Owned(side_by_side(&rows, &self.stored.transposed()));
        }
        if rules.laplacian {
            rows = Cow::Owned(laplacian::evened_out(&rows));
        }
        (rows, colors)
    }
}

fn first_colors(rows: &Inputs, rules: &Refinement) -> Vec<u32> {
    let mut numbers = HashMap::default();
    let number = |&color: &u32| {
        let fresh = numbers.len() as u32;
        *numbers.entry(color).or_insert(fresh)
    };
    let given = rules.start.as_ref().map(|start| start.iter().map(number).collect());
    let mut colors = given.unwrap_or_else(|| vec![0; rows.nodes()]);
    if rules.sources != SourceRule::Merged {
        let sources = (0..rows.nodes()).filter(|&node| rows.row(node).is_empty());
        sources.zip(numbers.len().max(1) as u32..).for_each(|(node, own)| colors[node] = own);
    }
    colors
}

/// Whether a node's only inputs are its own loops.
pub(crate) fn is_autonomous(rows: &Inputs, node: usize) -> bool {
    let parents = rows.parents(node);
    !parents.is_empty() && parents.iter().all(|&parent| parent as usize == node)
}

fn give_private_types(inputs: &mut Cow<'_, Inputs>, public_types: u32) {
    let autonomous: Vec<bool> =
        (0..inputs.nodes()).map(|node| is_autonomous(inputs, node)).collect();
    // The edge's own type is kept apart too, or the result would not be balanced per type.
    let mut private = HashMap::default();
    let kind_of = |(edge, &source): (usize, &u32)| {
        if !autonomous[source as usize] {
            return inputs.kind(edge);
        }
        let fresh = public_types + private.len() as u32;
        *private.entry((source, inputs.kind(edge))).or_insert(fresh)
    };
    let kinds = inputs.sources.iter().enumerate().map(kind_of).collect();
    inputs.to_mut().kinds = kinds;
}

/// Each node's inputs, and then its outputs under types of their own.
pub(crate) fn side_by_side(inputs: &Inputs, outputs: &Inputs) -> Inputs {
    let (mut both, offset) = (Inputs::new(), color_count(&inputs.kinds).max(1) as u32);
    for node in 0..inputs.nodes() {
        for (rows, offset) in [(inputs, 0), (outputs, offset)] {
            both.sources.extend(rows.parents(node));
            both.kinds.extend(rows.row(node).map(|edge| rows.kind(edge) + offset));
            both.weights.extend(rows.weights.get(rows.row(node)).unwrap_or_default());
        }
        both.end_row();
    }
    both
}
