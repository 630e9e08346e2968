//! Every balanced colouring of a network, coarsest first.
//!
//! The colourings form a tree, in which each is reached once. A colouring has some *final* classes,
//! which all below it keep whole. Its children take its other classes in turn: the earlier ones
//! become final, a subset with the first node of the next one is split off and becomes final too,
//! and refinement does the rest. A subset that costs a final class its wholeness gives no child.
//!
//! Children have more classes than their parent, so the tree is walked by the number of classes.

mod bounds;
mod classes;
mod differences;
mod effort;
mod equations;
mod field;
mod subsets;

use std::collections::BTreeMap;
use std::ops::{Bound, ControlFlow};
use std::rc::Rc;

use self::classes::Classes;
use self::differences::Differences;
use self::effort::Effort;
use crate::coloring::refine::refine;
use crate::coloring::{color_count, number_by_first_node};
use crate::model::inputs::Inputs;
use crate::{Control, Error, Graph, Refinement};

/// Refining costs about so many steps of arithmetic for each node and edge.
const STEPS_TO_REFINE: usize = 60;

/// Where a search for patterns ends.
#[derive(Clone, Copy, Debug)]
pub struct PatternLimits {
    /// Only patterns with at most so many clusters are wanted.
    pub max_clusters: usize,
    /// The most patterns to keep.
    pub patterns: usize,
    /// The work to allow, as a multiple of the usual.
    pub effort: f64,
}

/// The balanced colourings that a search found, coarsest first.
#[derive(Clone, Debug)]
pub struct PatternList {
    /// The nodes that share a cluster in the coarsest colouring. All others are always alone.
    shared: Vec<u32>,
    nodes: usize,
    /// For each pattern, the colours of the shared nodes.
    found: Vec<Vec<u32>>,
    /// A pattern that is not listed has at least so many clusters. `None` if all are listed.
    pub missing_from: Option<usize>,
    /// Whether there are known to be more than are kept.
    pub is_at_limit: bool,
}

impl PatternList {
    /// The number of patterns.
    pub fn count(&self) -> usize {
        self.found.len()
    }

    /// For each pattern, the cluster of each node, numbered in the order of the first nodes.
    pub fn colorings(&self) -> impl Iterator<Item = Vec<u32>> {
        self.found.iter().map(|of_shared| {
            let first_single = of_shared.len() as u32;
            let mut colors: Vec<u32> = (first_single..).take(self.nodes).collect();
            for (&node, &color) in self.shared.iter().zip(of_shared) {
                colors[node as usize] = color;
            }
            number_by_first_node(&mut colors);
            colors
        })
    }
}

impl Graph {
    /// Lists the colourings that are balanced under these rules, whose depth is not used.
    /// `allow` is told how many nodes each kept pattern holds, and may refuse.
    #[doc(hidden)]
    pub fn patterns<E: From<Error>>(
        &self,
        rules: &Refinement,
        limits: PatternLimits,
        (threads, control): (usize, &Control),
        allow: impl FnOnce(usize) -> Result<(), E>,
    ) -> Result<PatternList, E> {
        self.require_start(rules)?;
        let tolerance = self.tolerance_for(rules);
        let (rows, start) = self.to_refine(rules);
        let (coarsest, _) = refine(&rows, start, tolerance, threads);
        let (shared, among_shared) = among_shared_nodes(&rows, &coarsest);
        allow(shared.len())?;
        let mut colors: Vec<u32> = shared.iter().map(|&node| coarsest[node as usize]).collect();
        number_by_first_node(&mut colors);

        let mut search = Search {
            rows: &among_shared,
            tolerance,
            singles: coarsest.len() - shared.len(),
            limits,
            found: BTreeMap::new(),
            missing_from: None,
            is_at_limit: false,
            control,
        };
        let effort = Effort::new(limits.effort);
        search.offer(colors, Vec::new, &effort);
        control.interrupting(|| search.walk(&effort))?;
        let Search { found, missing_from, is_at_limit, .. } = search;
        let found = found.into_keys().map(|(_, colors)| colors.to_vec()).collect();
        Ok(PatternList { shared, nodes: coarsest.len(), found, missing_from, is_at_limit })
    }
}

/// The nodes that are not alone, and their rows among each other. What the members of a cluster
/// receive from a node that is alone is equal already.
fn among_shared_nodes(rows: &Inputs, colors: &[u32]) -> (Vec<u32>, Inputs) {
    let members = Inputs::members(colors, color_count(colors));
    let is_shared = |node: usize| members.row(colors[node] as usize).len() > 1;
    let shared: Vec<u32> =
        (0..colors.len() as u32).filter(|&node| is_shared(node as usize)).collect();
    let mut among =
        rows.filtered(|node, edge| is_shared(node) && is_shared(rows.sources[edge] as usize));
    for source in &mut among.sources {
        *source = shared.partition_point(|&node| node < *source) as u32;
    }
    let ends = shared.iter().map(|&node| among.starts[node as usize + 1]);
    among.starts = std::iter::once(0).chain(ends).collect();
    (shared, among)
}

/// A pattern's number of clusters, and its colours.
type Key = (usize, Rc<[u32]>);

struct Search<'a> {
    rows: &'a Inputs,
    tolerance: f64,
    singles: usize,
    limits: PatternLimits,
    /// The coarsest patterns so far, each with a node of each of its final classes.
    found: BTreeMap<Key, Vec<u32>>,
    missing_from: Option<usize>,
    is_at_limit: bool,
    control: &'a Control,
}

impl Search<'_> {
    fn walk(&mut self, effort: &Effort) {
        let residues = field::residues(self.rows, self.tolerance);
        let mut done = Bound::Unbounded;
        while let Some((key, finals)) = self.found.range((done, Bound::Unbounded)).next() {
            let (key, finals) = (key.clone(), finals.clone());
            let clusters = key.0;
            if clusters >= self.limits.max_clusters {
                return;
            }
            if self.offer_children(&key, finals, residues.as_deref(), effort).is_break() {
                return self.note_missing(clusters + 1);
            }
            done = Bound::Excluded(key);
        }
    }

    fn offer_children(
        &mut self,
        (clusters, colors): &Key,
        mut finals: Vec<u32>,
        residues: Option<&[u32]>,
        effort: &Effort,
    ) -> ControlFlow<()> {
        let (rows, tolerance) = (self.rows, self.tolerance);
        let classes = Classes::new(colors);
        let mut differences = Differences::new(rows, residues, &classes, effort);
        finals.iter().for_each(|&node| differences.finalize(classes.of(node)));
        // Small classes are soon searched, and once final they narrow the search in the others.
        let mut open: Vec<usize> =
            (0..classes.count()).filter(|&class| differences.is_open(class)).collect();
        open.sort_by_key(|&class| classes.members(class).len());
        for class in open {
            let whole = finals.len();
            finals.push(classes.members(class)[0]);
            let bounds = bounds::Bounds::new(rows, &classes, class, &finals[..whole], tolerance);
            subsets::each(&mut differences, &bounds, class, effort, |subset| {
                if self.has_enough_below(*clusters) {
                    return ControlFlow::Break(());
                }
                effort.spend(STEPS_TO_REFINE * (rows.nodes() + rows.sources.len()));
                if let Some(child) = self.split_off(&classes, subset, &finals[..whole]) {
                    self.offer(child, || finals.clone(), effort);
                }
                ControlFlow::Continue(())
            })?;
            differences.finalize(class);
        }
        ControlFlow::Continue(())
    }

    /// The refinement after a subset is split off, if that leaves it and the final classes whole.
    fn split_off(&self, classes: &Classes, subset: &[u32], finals: &[u32]) -> Option<Vec<u32>> {
        let mut colors = classes.colors.to_vec();
        subset.iter().for_each(|&node| colors[node as usize] = classes.count() as u32);
        let (colors, _) = refine(self.rows, colors, self.tolerance, 1);
        let is_whole = |nodes: &[u32]| {
            nodes.iter().all(|&node| colors[node as usize] == colors[nodes[0] as usize])
        };
        let mut kept = finals.iter().map(|&node| classes.members(classes.of(node)));
        (is_whole(subset) && kept.all(is_whole)).then_some(colors)
    }

    /// Whether no child of a pattern with so many clusters could be coarser than all that are kept.
    fn has_enough_below(&self, clusters: usize) -> bool {
        let finest = self.found.last_key_value().map_or(0, |(key, _)| key.0);
        self.is_at_limit && finest <= clusters + 1
    }

    fn offer(&mut self, colors: Vec<u32>, finals: impl FnOnce() -> Vec<u32>, effort: &Effort) {
        let clusters = self.singles + color_count(&colors);
        if clusters > self.limits.max_clusters {
            return;
        }
        self.found.insert((clusters, colors.into()), finals());
        self.control.report("searching", self.found.len() as u64, None);
        if self.found.len() > self.limits.patterns
            && let Some(((finest, _), _)) = self.found.pop_last()
        {
            self.note_missing(finest);
            if !std::mem::replace(&mut self.is_at_limit, true) {
                effort.wind_down();
            }
        }
    }

    fn note_missing(&mut self, clusters: usize) {
        self.missing_from = Some(self.missing_from.map_or(clusters, |least| least.min(clusters)));
    }
}
