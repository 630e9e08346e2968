//! Nodes that stay together must receive alike from a subset. While it is partly undecided, each
//! node's total lies in a range, and those ranges must overlap. This serves any weights.

use super::classes::Classes;
use crate::model::inputs::Inputs;

/// An edge from the class that is searched.
struct Term {
    /// The class of its receiver, and its type.
    group: (usize, u32),
    receiver: u32,
    sender_rank: usize,
    weight: f64,
}

pub(super) struct Bounds<'a> {
    classes: &'a Classes<'a>,
    class: usize,
    tolerance: f64,
    /// By group and receiver.
    terms: Vec<Term>,
}

impl<'a> Bounds<'a> {
    /// `finals` holds a node of each class that stays whole.
    pub fn new(
        rows: &Inputs,
        classes: &'a Classes,
        class: usize,
        finals: &[u32],
        tolerance: f64,
    ) -> Self {
        let watched = finals.iter().map(|&node| classes.of(node)).chain([class]);
        let mut terms = Vec::new();
        for &receiver in watched.flat_map(|watched| classes.members(watched)) {
            let edges = rows.row(receiver as usize);
            let from_class = edges.filter(|&edge| classes.of(rows.sources[edge]) == class);
            terms.extend(from_class.map(|edge| Term {
                group: (classes.of(receiver), rows.kind(edge)),
                receiver,
                sender_rank: classes.rank(rows.sources[edge]),
                weight: rows.weight(edge),
            }));
        }
        terms.sort_by_key(|term| (term.group, term.receiver));
        Bounds { classes, class, tolerance, terms }
    }

    /// The steps that one check takes.
    pub fn cost(&self) -> usize {
        4 * self.terms.len()
    }

    /// Whether the members that are decided so far leave the ranges an overlap.
    pub fn allow(&self, decided: &[Option<bool>]) -> bool {
        self.terms.chunk_by(|a, b| a.group == b.group).all(|group| {
            let is_final = group[0].group.0 != self.class;
            let is_inside = |node: u32| decided[self.classes.rank(node)] == Some(true);
            let receivers = group.chunk_by(|a, b| a.receiver == b.receiver);
            let mut overlap = (f64::NEG_INFINITY, f64::INFINITY);
            for terms in receivers.filter(|terms| is_final || is_inside(terms[0].receiver)) {
                let (least, most) = self.range(terms, decided);
                overlap = (overlap.0.max(least), overlap.1.min(most));
            }
            overlap.0 <= overlap.1
        })
    }

    fn range(&self, terms: &[Term], decided: &[Option<bool>]) -> (f64, f64) {
        let mut least = 0.0;
        let mut most = 0.0;
        let mut scale = 0.0;
        for &Term { sender_rank, weight, .. } in terms {
            let value = decided[sender_rank];
            scale += weight.abs();
            if value == Some(true) || value.is_none() && weight < 0.0 {
                least += weight;
            }
            if value == Some(true) || value.is_none() && weight > 0.0 {
                most += weight;
            }
        }
        // Each addition may round.
        let slack = scale * (self.tolerance + terms.len() as f64 * f64::EPSILON);
        (least - slack, most + slack)
    }
}
