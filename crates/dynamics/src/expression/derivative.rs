//! Symbolic derivatives.

use foldhash::HashMap;

use super::{Binary, Expressions, Id, Term, Unary};

impl Expressions {
    /// The derivative of each root with respect to `by`, which is a variable or a whole sum.
    pub fn derivatives(&mut self, roots: &[Id], by: Id) -> Vec<Id> {
        let zero = self.number(0.0);
        let mut slopes = HashMap::<Id, Id>::default();
        for id in self.parts(roots, |id| id == by) {
            let slope = match self.term(id) {
                _ if id == by => self.number(1.0),
                term if term.operands().all(|operand| slopes[&operand] == zero) => zero,
                Term::Unary(operator, a) => {
                    let outer = self.outer_derivative(operator, a, id);
                    self.binary(Binary::Gate, slopes[&a], outer)
                }
                Term::Binary(operator, a, b) => {
                    let [by_a, by_b] = self.partial_derivatives(operator, a, b, id);
                    let through_a = self.chain(operator, slopes[&a], by_a);
                    let through_b = self.chain(operator, slopes[&b], by_b);
                    self.add(through_a, through_b)
                }
                Term::Sum { layer, body } => self.insert(Term::Sum { layer, body: slopes[&body] }),
                _ => zero,
            };
            slopes.insert(id, slope);
        }
        roots.iter().map(|root| slopes[root]).collect()
    }

    /// The chain rule. An operand that does not move, or that `min` or `max` passes over, adds
    /// nothing even where the other factor is infinite.
    fn chain(&mut self, operator: Binary, inner: Id, outer: Id) -> Id {
        match operator {
            Binary::Min | Binary::Max => self.binary(Binary::Gate, outer, inner),
            Binary::Power => self.binary(Binary::Gate, inner, outer),
            _ => self.multiply(inner, outer),
        }
    }

    /// f′(a), where `result` is f(a).
    fn outer_derivative(&mut self, operator: Unary, a: Id, result: Id) -> Id {
        let one = self.number(1.0);
        match operator {
            Unary::Negate => self.number(-1.0),
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                self.negate(sine)
            }
            Unary::Tan => {
                let square = self.multiply(result, result);
                self.add(one, square)
            }
            Unary::Tanh => {
                let square = self.multiply(result, result);
                self.subtract(one, square)
            }
            Unary::Exp => result,
            Unary::Log => self.divide(one, a),
            Unary::Sqrt => {
                let half = self.number(0.5);
                self.divide(half, result)
            }
            Unary::Abs => {
                let zero = self.number(0.0);
                let positive = self.binary(Binary::Less, zero, a);
                let negative = self.binary(Binary::Less, a, zero);
                self.subtract(positive, negative)
            }
        }
    }

    /// ∂f/∂a and ∂f/∂b, where `result` is f(a, b).
    fn partial_derivatives(&mut self, operator: Binary, a: Id, b: Id, result: Id) -> [Id; 2] {
        let one = self.number(1.0);
        match operator {
            Binary::Add => [one, one],
            Binary::Subtract => [one, self.number(-1.0)],
            Binary::Multiply | Binary::Gate => [b, a],
            Binary::Divide => {
                let ratio = self.divide(result, b);
                [self.divide(one, b), self.negate(ratio)]
            }
            Binary::Power => {
                let lowered = self.subtract(b, one);
                let power = self.binary(Binary::Power, a, lowered);
                let log = self.unary(Unary::Log, a);
                [self.binary(Binary::Gate, b, power), self.binary(Binary::Gate, result, log)]
            }
            Binary::Min => {
                let takes_a = self.binary(Binary::Less, a, b);
                [takes_a, self.subtract(one, takes_a)]
            }
            Binary::Max => {
                let takes_a = self.binary(Binary::Less, b, a);
                [takes_a, self.subtract(one, takes_a)]
            }
            Binary::Less => [self.number(0.0); 2],
        }
    }
}
