//! Linear equations on a subset of a class, with one unknown of 0 or 1 for each member.
//!
//! They are kept in reduced echelon form, so an unknown follows from them exactly when it is the
//! last one left in its equation.

use std::rc::Rc;

use super::effort::Effort;
use super::field::{negative, normalize, plus_times, subtract};

/// The terms of the undecided members, and a constant, add up to zero.
#[derive(Clone)]
struct Equation {
    /// Copies of the equations share these. Those of decided members mean nothing.
    factors: Rc<Vec<u32>>,
    constant: u32,
    /// The member that has the factor 1 here, and 0 in all other equations.
    pivot: usize,
    unknowns: usize,
}

#[derive(Clone, Default)]
pub(super) struct Equations(Vec<Equation>);

impl Equations {
    pub fn is_pivot(&self, member: usize) -> bool {
        self.0.iter().any(|equation| equation.pivot == member)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Puts in the value of a member that is no pivot.
    pub fn substitute(&mut self, member: usize, is_inside: bool) {
        for equation in self.0.iter_mut().filter(|equation| equation.factors[member] != 0) {
            let factor = equation.factors[member];
            equation.constant = plus_times(equation.constant, factor, is_inside.into());
            equation.unknowns -= 1;
        }
    }

    /// Takes out an equation that has only its pivot left. Returns that member and its value.
    pub fn take_solved(&mut self) -> Option<(usize, u32)> {
        let place = self.0.iter().position(|equation| equation.unknowns == 1)?;
        let solved = self.0.swap_remove(place);
        Some((solved.pivot, negative(solved.constant)))
    }

    /// Adds that the subset's factors add up to zero. Returns whether that is still possible.
    pub fn add(&mut self, factors: &[u32], decided: &[Option<bool>], effort: &Effort) -> bool {
        let mut factors = factors.to_vec();
        let inside = factors.iter().zip(decided).filter(|(_, value)| **value == Some(true));
        let mut constant = inside.fold(0, |sum, (&factor, _)| plus_times(sum, factor, 1));
        effort.spend(factors.len() * (6 + 4 * self.0.len()));
        for known in &self.0 {
            let multiple = factors[known.pivot];
            if multiple != 0 {
                subtract(&mut factors, multiple, &known.factors);
                constant = plus_times(constant, negative(multiple), known.constant);
            }
        }
        let unknowns = keep_undecided(&mut factors, decided);
        let Some((pivot, scale)) = normalize(&mut factors) else { return constant == 0 };
        let constant = plus_times(0, scale, constant);
        for known in self.0.iter_mut().filter(|known| known.factors[pivot] != 0) {
            let multiple = known.factors[pivot];
            let own = Rc::make_mut(&mut known.factors);
            subtract(own, multiple, &factors);
            known.unknowns = keep_undecided(own, decided);
            known.constant = plus_times(known.constant, negative(multiple), constant);
        }
        self.0.push(Equation { factors: factors.into(), constant, pivot, unknowns });
        true
    }
}

/// Clears the factors of decided members, and counts those that are left.
fn keep_undecided(factors: &mut [u32], decided: &[Option<bool>]) -> usize {
    for (factor, value) in factors.iter_mut().zip(decided) {
        *factor = if value.is_none() { *factor } else { 0 };
    }
    factors.iter().filter(|&&factor| factor != 0).count()
}
