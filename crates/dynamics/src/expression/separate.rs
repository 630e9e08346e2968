//! Splits a sum over edges into what each sender emits: Σ r(x) e(x_j) = r(x) Σ e(x_j).
//!
//! Then `e` is computed once a node, and an edge costs one addition. Powers of a difference are
//! not multiplied out, nor is `exp` split: the first would lose digits and the second overflow.

use foldhash::HashMap;

use super::{Binary, Expressions, Id, Term, Unary};

/// With more products than this, computing the body on each edge is no slower.
const MOST_PRODUCTS: usize = 8;

/// A factor that the receiver knows, times one that the sender knows.
#[derive(Clone, Copy)]
struct Product {
    own: Id,
    sent: Id,
}

/// An expression as the receiver's part + the sender's part + a part that depends on neither.
type Summands = [Id; 3];

impl Expressions {
    /// `roots`, with every sum split as far as it can be.
    pub fn separate_sums(&mut self, roots: &[Id]) -> Vec<Id> {
        self.rebuild(roots, |expressions, term| match term {
            Term::Sum { layer, body } => expressions.separate(layer, body),
            _ => expressions.insert(term),
        })
    }

    fn separate(&mut self, layer: usize, body: Id) -> Id {
        let mut products = HashMap::<Id, Vec<Product>>::default();
        let mut summands = HashMap::<Id, Summands>::default();
        for id in self.parts(&[body], |id| !self.ends(id).both()) {
            if let Some(found) = self.summands(id, &summands) {
                summands.insert(id, found);
            }
            let found = self.products(id, &products, &summands);
            if let Some(found) = found.filter(|found| found.len() <= MOST_PRODUCTS) {
                products.insert(id, found);
            }
        }
        let Some(products) = products.remove(&body) else {
            return self.insert(Term::Sum { layer, body });
        };
        let mut total = self.number(0.0);
        for Product { own, sent } in products {
            let heard = self.insert(Term::Sum { layer, body: sent });
            // A node without inputs hears 0, whatever its own factor is.
            let product = self.binary(Binary::Gate, heard, own);
            total = self.add(total, product);
        }
        total
    }

    fn summands(&mut self, id: Id, known: &HashMap<Id, Summands>) -> Option<Summands> {
        let zero = self.number(0.0);
        let ends = self.ends(id);
        match (ends.receiver, ends.sender) {
            (true, false) => return Some([id, zero, zero]),
            (false, true) => return Some([zero, id, zero]),
            (false, false) => return Some([zero, zero, id]),
            (true, true) => {}
        }
        let is_uniform = |id| self.ends(id) == super::Ends::default();
        match self.term(id) {
            Term::Unary(Unary::Negate, a) => Some(known.get(&a)?.map(|part| self.negate(part))),
            Term::Binary(operator @ (Binary::Add | Binary::Subtract), a, b) => {
                let a = known.get(&a)?;
                let b = known.get(&b)?;
                Some([0, 1, 2].map(|part| self.binary(operator, a[part], b[part])))
            }
            Term::Binary(operator @ (Binary::Multiply | Binary::Divide), a, b) if is_uniform(b) => {
                Some(known.get(&a)?.map(|part| self.binary(operator, part, b)))
            }
            Term::Binary(Binary::Multiply, a, b) if is_uniform(a) => {
                Some(known.get(&b)?.map(|part| self.multiply(a, part)))
            }
            _ => None,
        }
    }

    fn products(
        &mut self,
        id: Id,
        known: &HashMap<Id, Vec<Product>>,
        summands: &HashMap<Id, Summands>,
    ) -> Option<Vec<Product>> {
        let one = self.number(1.0);
        if !self.ends(id).both() {
            let whole = [Product { own: one, sent: one }];
            return Some(self.scaled(&whole, Binary::Multiply, id));
        }
        let minus_one = self.number(-1.0);
        match self.term(id) {
            Term::Unary(Unary::Negate, a) => {
                Some(self.scaled(known.get(&a)?, Binary::Multiply, minus_one))
            }
            Term::Unary(operator @ (Unary::Sin | Unary::Cos), a) => {
                Some(self.angle_sum(operator, *summands.get(&a)?))
            }
            Term::Binary(Binary::Add, a, b) => Some(self.joined(known.get(&a)?, known.get(&b)?)),
            Term::Binary(Binary::Subtract, a, b) => {
                let negated = self.scaled(known.get(&b)?, Binary::Multiply, minus_one);
                Some(self.joined(known.get(&a)?, &negated))
            }
            Term::Binary(operator @ (Binary::Multiply | Binary::Divide), a, b)
                if !self.ends(b).both() =>
            {
                Some(self.scaled(known.get(&a)?, operator, b))
            }
            Term::Binary(Binary::Multiply, a, b) if !self.ends(a).both() => {
                Some(self.scaled(known.get(&b)?, Binary::Multiply, a))
            }
            _ => None,
        }
    }

    /// Each product times, or divided by, a factor that one end knows.
    fn scaled(&mut self, products: &[Product], operator: Binary, factor: Id) -> Vec<Product> {
        let scale = |&Product { own, sent }| {
            if self.ends(factor).sender {
                Product { own, sent: self.binary(operator, sent, factor) }
            } else {
                Product { own: self.binary(operator, own, factor), sent }
            }
        };
        products.iter().map(scale).collect()
    }

    /// Both lists, with one product for each thing that is sent.
    fn joined(&mut self, first: &[Product], second: &[Product]) -> Vec<Product> {
        let mut joined = first.to_vec();
        for &product in second {
            match joined.iter_mut().find(|other| other.sent == product.sent) {
                Some(other) => other.own = self.add(other.own, product.own),
                None => joined.push(product),
            }
        }
        joined
    }

    /// The sine or cosine of a sum, by the addition theorems. A constant lag is split off too, so
    /// that the receiver can reuse the sine and cosine that it emits.
    fn angle_sum(&mut self, operator: Unary, [own, sent, lag]: Summands) -> Vec<Product> {
        let [sin_own, cos_own] = self.sine_and_cosine(own);
        let [sin_lag, cos_lag] = self.sine_and_cosine(lag);
        let sin_cos = self.multiply(sin_own, cos_lag);
        let cos_sin = self.multiply(cos_own, sin_lag);
        let cos_cos = self.multiply(cos_own, cos_lag);
        let sin_sin = self.multiply(sin_own, sin_lag);
        let sine = self.add(sin_cos, cos_sin);
        let cosine = self.subtract(cos_cos, sin_sin);
        let factors = match operator {
            Unary::Sin => [cosine, sine],
            _ => [self.negate(sine), cosine],
        };
        let emitted = self.sine_and_cosine(sent);
        factors.into_iter().zip(emitted).map(|(own, sent)| Product { own, sent }).collect()
    }

    fn sine_and_cosine(&mut self, angle: Id) -> [Id; 2] {
        [self.unary(Unary::Sin, angle), self.unary(Unary::Cos, angle)]
    }
}
