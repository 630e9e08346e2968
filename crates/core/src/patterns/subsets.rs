//! The subsets of a class that may become a class of their own, decided member by member.
//!
//! Every difference adds up to zero over the subset. Each member that is put in brings more
//! differences, so after a few choices the equations decide all the other members.

use std::ops::ControlFlow;

use super::bounds::Bounds;
use super::differences::Differences;
use super::effort::Effort;
use super::equations::Equations;
use crate::support::interrupt::checkpoint;

/// A choice costs about so many steps of arithmetic for each equation, and as many for itself.
const STEPS_A_CHOICE: usize = 30;

/// Visits each proper subset with the class's first member that is not ruled out. Breaks if the
/// visitor does, or when the effort is spent.
pub(super) fn each(
    differences: &mut Differences,
    bounds: &Bounds,
    class: usize,
    effort: &Effort,
    mut visit: impl FnMut(&[u32]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let members = differences.classes.members(class);
    let start = differences.mark();
    let mut subset = Subset {
        members,
        class,
        bounds,
        effort,
        decided: vec![None; members.len()],
        trail: Vec::new(),
        state: State::default(),
    };
    // Members that were put in, and are yet to be left out, with all that held before.
    let mut choices = Vec::new();
    let mut is_possible = subset.decide(0, true, differences);
    loop {
        checkpoint();
        if effort.is_spent() {
            return ControlFlow::Break(());
        }
        if is_possible {
            if let Some(member) = subset.next_free() {
                choices.push((
                    member,
                    subset.state.clone(),
                    subset.trail.len(),
                    differences.mark(),
                ));
                is_possible = subset.decide(member, true, differences);
                continue;
            }
            let inside = subset.inside();
            if inside.len() < members.len() {
                visit(&inside)?;
            }
        }
        let Some((member, state, decisions, mark)) = choices.pop() else { break };
        subset.state = state;
        subset.trail.drain(decisions..).for_each(|undone| subset.decided[undone] = None);
        differences.undo(mark);
        is_possible = subset.decide(member, false, differences);
    }
    differences.undo(start);
    ControlFlow::Continue(())
}

#[derive(Clone, Default)]
struct State {
    equations: Equations,
    /// So many of the class's differences are among the equations.
    differences_used: usize,
    /// All members before this one are decided.
    first_undecided: usize,
}

struct Subset<'a> {
    members: &'a [u32],
    class: usize,
    bounds: &'a Bounds<'a>,
    effort: &'a Effort,
    /// Whether each member is inside.
    decided: Vec<Option<bool>>,
    /// The members in the order in which they were decided.
    trail: Vec<usize>,
    state: State,
}

impl Subset<'_> {
    fn inside(&self) -> Vec<u32> {
        let members = self.members.iter().zip(&self.decided);
        members.filter(|(_, value)| **value == Some(true)).map(|(&node, _)| node).collect()
    }

    /// A member that the equations leave open.
    fn next_free(&mut self) -> Option<usize> {
        let State { equations, first_undecided, .. } = &mut self.state;
        let mut undecided =
            (*first_undecided..self.members.len()).filter(|&member| self.decided[member].is_none());
        *first_undecided = undecided.clone().next()?;
        undecided.find(|&member| !equations.is_pivot(member))
    }

    /// Decides a member and all that follows. Returns whether a subset is still possible.
    fn decide(&mut self, member: usize, is_inside: bool, differences: &mut Differences) -> bool {
        self.effort.spend(STEPS_A_CHOICE * (1 + self.state.equations.len()) + self.bounds.cost());
        self.state.equations.substitute(member, is_inside);
        // Drawing conclusions is dear, so it waits until nothing else speaks against the subset.
        let mut newcomers = Vec::new();
        self.record(member, is_inside, &mut newcomers);
        loop {
            while let Some((solved, value)) = self.state.equations.take_solved() {
                if value > 1 {
                    return false;
                }
                self.record(solved, value == 1, &mut newcomers);
            }
            let unused = differences.basis(self.class).get(self.state.differences_used);
            if let Some((_, difference)) = unused {
                self.state.differences_used += 1;
                if !self.state.equations.add(difference, &self.decided, self.effort) {
                    return false;
                }
            } else if !self.bounds.allow(&self.decided) {
                return false;
            } else if let Some(newcomer) = newcomers.pop() {
                differences.join(self.members[0], newcomer);
            } else {
                return true;
            }
        }
    }

    fn record(&mut self, member: usize, is_inside: bool, newcomers: &mut Vec<u32>) {
        self.decided[member] = Some(is_inside);
        self.trail.push(member);
        if is_inside && member > 0 {
            newcomers.push(self.members[member]);
        }
    }
}
