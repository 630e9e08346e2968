//! Expressions as a graph in which equal parts are stored once, and what is done to them.
//!
//! Operands come before their results, so every walk is a loop and none can overflow the stack.

use fiberlift_core::shared_sort;

mod derivative;
mod operators;
mod program;
mod separate;
mod sine;

use foldhash::HashMap;

pub(crate) use operators::{Binary, Unary};
pub(crate) use program::Program;

/// An expression's place in its [`Expressions`].
pub(crate) type Id = usize;

/// Whose value a name means: `x` or `x_j`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Receiver,
    Sender,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// The bits of a float.
    Number(u64),
    Time,
    Variable(usize, Side),
    Parameter(usize, Side),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// A sum over a node's inputs in one layer: all edges, or those of one type.
    Sum {
        layer: usize,
        body: Id,
    },
}

impl Term {
    fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Term::Unary(_, a) | Term::Sum { body: a, .. } => [Some(a), None],
            Term::Binary(_, a, b) => [Some(a), Some(b)],
            _ => [None, None],
        };
        operands.into_iter().flatten()
    }
}

/// Which ends of an edge an expression depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ends {
    pub receiver: bool,
    pub sender: bool,
}

impl Ends {
    pub const SENDER: Ends = Ends { receiver: false, sender: true };

    pub fn both(self) -> bool {
        self.receiver && self.sender
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Expressions {
    terms: Vec<(Term, Ends)>,
    ids: HashMap<Term, Id>,
}

/// Higher powers call `pow`.
const MULTIPLIED_POWERS: f64 = 32.0;

impl Expressions {
    pub fn term(&self, id: Id) -> Term {
        self.terms[id].0
    }

    pub fn ends(&self, id: Id) -> Ends {
        self.terms[id].1
    }

    /// The value of an expression that is a plain number.
    pub fn value(&self, id: Id) -> Option<f64> {
        match self.term(id) {
            Term::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn is_zero(&self, id: Id) -> bool {
        self.value(id) == Some(0.0)
    }

    pub fn number(&mut self, value: f64) -> Id {
        // Adding zero turns -0 into 0.
        self.store(Term::Number((value + 0.0).to_bits()))
    }

    /// Adds a term, simplified.
    pub fn insert(&mut self, term: Term) -> Id {
        match term {
            Term::Unary(operator, a) => self.unary(operator, a),
            Term::Binary(operator, a, b) => self.binary(operator, a, b),
            Term::Sum { body, .. } if self.is_zero(body) => body,
            _ => self.store(term),
        }
    }

    fn store(&mut self, term: Term) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let ends = match term {
            Term::Variable(_, side) | Term::Parameter(_, side) => {
                Ends { receiver: side == Side::Receiver, sender: side == Side::Sender }
            }
            Term::Sum { .. } => Ends { receiver: true, sender: false },
            _ => Ends {
                receiver: term.operands().any(|id| self.ends(id).receiver),
                sender: term.operands().any(|id| self.ends(id).sender),
            },
        };
        self.ids.insert(term, self.terms.len());
        self.terms.push((term, ends));
        self.terms.len() - 1
    }

    fn negated(&self, id: Id) -> Option<Id> {
        match self.term(id) {
            Term::Unary(Unary::Negate, inner) => Some(inner),
            _ => None,
        }
    }

    pub fn unary(&mut self, operator: Unary, a: Id) -> Id {
        if let Some(value) = self.value(a) {
            return self.number(operator.apply(value));
        }
        match (operator, self.negated(a)) {
            (Unary::Negate, Some(inner)) => inner,
            (Unary::Cos, Some(inner)) => self.unary(Unary::Cos, inner),
            (Unary::Sin, Some(inner)) => {
                let sine = self.unary(Unary::Sin, inner);
                self.negate(sine)
            }
            _ => self.store(Term::Unary(operator, a)),
        }
    }

    pub fn binary(&mut self, operator: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, Divide, Gate, Multiply, Power, Subtract};
        match (operator, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => return self.number(operator.apply(a, b)),
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) | (Multiply, _, Some(0.0)) => return b,
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide, _, Some(1.0)) => return a,
            (Multiply | Divide, Some(0.0), _) => return a,
            (Subtract, Some(0.0), _) | (Multiply, Some(-1.0), _) => return self.negate(b),
            (Multiply, _, Some(-1.0)) => return self.negate(a),
            (Gate, Some(_), _) | (Gate, _, Some(_)) => return self.multiply(a, b),
            (Power, _, Some(0.5)) => return self.unary(Unary::Sqrt, a),
            (Power, _, Some(n)) if n.fract() == 0.0 && n.abs() <= MULTIPLIED_POWERS => {
                return self.whole_power(a, n as i32);
            }
            _ => {}
        }
        // Signs move outwards, where an addition absorbs them.
        match (operator, self.negated(a), self.negated(b)) {
            (Add, _, Some(b)) => self.subtract(a, b),
            (Add, Some(a), _) => self.subtract(b, a),
            (Subtract, _, Some(b)) => self.add(a, b),
            (Multiply | Gate, Some(a), _) => {
                let product = self.binary(operator, a, b);
                self.negate(product)
            }
            (Multiply | Gate, _, Some(b)) => {
                let product = self.binary(operator, a, b);
                self.negate(product)
            }
            (Add | Multiply, ..) => self.store(Term::Binary(operator, a.min(b), a.max(b))),
            _ => self.store(Term::Binary(operator, a, b)),
        }
    }

    fn whole_power(&mut self, base: Id, exponent: i32) -> Id {
        let one = self.number(1.0);
        if exponent == 0 {
            return one;
        }
        if exponent < 0 {
            let power = self.whole_power(base, -exponent);
            return self.divide(one, power);
        }
        let root = self.whole_power(base, exponent / 2);
        let square = self.multiply(root, root);
        if exponent % 2 == 0 { square } else { self.multiply(square, base) }
    }

    pub fn negate(&mut self, a: Id) -> Id {
        self.unary(Unary::Negate, a)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Add, a, b)
    }

    pub fn subtract(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Subtract, a, b)
    }

    pub fn multiply(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Multiply, a, b)
    }

    pub fn divide(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Divide, a, b)
    }

    /// The parts of `roots`, operands first. What lies below a leaf is left out.
    pub fn parts(&self, roots: &[Id], is_leaf: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut seen = foldhash::HashSet::default();
        let mut waiting = roots.to_vec();
        while let Some(id) = waiting.pop() {
            if seen.insert(id) && !is_leaf(id) {
                waiting.extend(self.term(id).operands());
            }
        }
        let mut parts: Vec<Id> = seen.into_iter().collect();
        shared_sort::by(&mut parts, Ord::cmp);
        parts
    }

    /// The values that `roots` are computed from: names, sums, and whatever else `is_given`.
    pub fn inputs(&self, roots: &[Id], is_given: impl Fn(Id) -> bool) -> Vec<Id> {
        let is_input = |id| match self.term(id) {
            Term::Number(_) => false,
            Term::Unary(..) | Term::Binary(..) => is_given(id),
            _ => true,
        };
        let mut inputs = self.parts(roots, is_input);
        inputs.retain(|&id| is_input(id));
        inputs
    }

    /// Builds `roots` anew. `replace` gets each term with its operands already rebuilt.
    pub fn rebuild(
        &mut self,
        roots: &[Id],
        mut replace: impl FnMut(&mut Self, Term) -> Id,
    ) -> Vec<Id> {
        let mut rebuilt = HashMap::<Id, Id>::default();
        for id in self.parts(roots, |_| false) {
            let term = match self.term(id) {
                Term::Unary(operator, a) => Term::Unary(operator, rebuilt[&a]),
                Term::Binary(operator, a, b) => Term::Binary(operator, rebuilt[&a], rebuilt[&b]),
                Term::Sum { layer, body } => Term::Sum { layer, body: rebuilt[&body] },
                leaf => leaf,
            };
            rebuilt.insert(id, replace(self, term));
        }
        roots.iter().map(|root| rebuilt[root]).collect()
    }

    /// The same expression with `x` for every `x_j`: what the sender itself computes.
    pub fn at_sender(&mut self, id: Id) -> Id {
        let own = |expressions: &mut Self, term| match term {
            Term::Variable(index, _) => expressions.insert(Term::Variable(index, Side::Receiver)),
            Term::Parameter(index, _) => expressions.insert(Term::Parameter(index, Side::Receiver)),
            _ => expressions.insert(term),
        };
        self.rebuild(&[id], own)[0]
    }
}
