//! The text of one equation, by recursive descent.
//!
//! ```text
//! expression = product {("+" | "-") product}
//! product    = signed {("*" | "/") signed}
//! signed     = ("+" | "-") signed | atom ["^" signed]
//! atom       = number | name | name "(" arguments ")" | "(" expression ")"
//! ```

use super::{Mistake, Model};
use crate::error::suggest;
use crate::expression::{Binary, Id, Side, Term, Unary};
use crate::limits;

#[derive(Clone, Copy)]
enum Function {
    Unary(Unary),
    Binary(Binary),
    Sum,
}

const FUNCTIONS: [(&str, Function); 11] = [
    ("sin", Function::Unary(Unary::Sin)),
    ("cos", Function::Unary(Unary::Cos)),
    ("tan", Function::Unary(Unary::Tan)),
    ("tanh", Function::Unary(Unary::Tanh)),
    ("exp", Function::Unary(Unary::Exp)),
    ("log", Function::Unary(Unary::Log)),
    ("sqrt", Function::Unary(Unary::Sqrt)),
    ("abs", Function::Unary(Unary::Abs)),
    ("min", Function::Binary(Binary::Min)),
    ("max", Function::Binary(Binary::Max)),
    ("sum", Function::Sum),
];

fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|function| function.0 == name).map(|function| function.1)
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Why a variable or parameter cannot have this name, if it cannot.
pub(super) fn objection_to(name: &str) -> Option<&'static str> {
    if !name.starts_with(starts_name) || !name.chars().all(continues_name) {
        return Some("a name has letters, digits and \"_\", and starts with no digit");
    }
    if name.ends_with("_j") {
        return Some("the ending \"_j\" marks a sender's value");
    }
    match name {
        "t" => Some("it is the time"),
        "pi" => Some("it is the number π"),
        _ => function(name).map(|_| "it is a function"),
    }
}

/// Reads the equations of one model, which count towards the limits together.
pub(super) struct Parser<'a> {
    model: &'a mut Model,
    text: &'a str,
    at: usize,
    depth: usize,
    in_sum: bool,
    tokens: usize,
    sums: usize,
}

type Parsed = Result<Id, Mistake>;

impl<'a> Parser<'a> {
    pub fn new(model: &'a mut Model) -> Self {
        Parser { model, text: "", at: 0, depth: 0, in_sum: false, tokens: 0, sums: 0 }
    }

    /// The place of a mistake is a byte of `text`.
    pub fn equation(&mut self, text: &'a str) -> Parsed {
        self.text = text;
        self.at = 0;
        let id = self.expression()?;
        match self.peek() {
            None => Ok(id),
            Some(')') => Err(Mistake::new(self.at, "this \")\" closes nothing")),
            Some(_) => Err(self.expected("an operator")),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len() - self.rest().trim_start().len();
        self.rest().chars().next()
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(symbol);
        if found {
            self.at += symbol.len_utf8();
            self.tokens += 1;
        }
        found
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.len() - rest.trim_start_matches(belongs).len();
        self.at += len;
        &rest[..len]
    }

    fn expected(&mut self, what: &str) -> Mistake {
        let Some(found) = self.peek() else {
            return Mistake::new(self.at, format!("expected {what}, but the equation ends"));
        };
        let advice = match found {
            '*' if self.text[..self.at].ends_with('*') => "; write a power with \"^\"",
            '−' | '–' => "; write a minus as \"-\"",
            '×' | '·' => "; write a product with \"*\"",
            '[' | '{' => "; use round brackets, and x_j for a sender's x",
            '=' => "; give only the right side of the equation",
            '<' | '>' => "; there are no comparisons, but there are min, max and tanh",
            _ if continues_name(found) || found == '(' => "; write a product with \"*\"",
            _ => "",
        };
        Mistake::new(self.at, format!("expected {what}, found {:?}{advice}", found.to_string()))
    }

    fn expression(&mut self) -> Parsed {
        self.chain([('+', Binary::Add), ('-', Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Binary::Multiply), ('/', Binary::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: [(char, Binary); 2],
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(*symbol)) {
            let right = operand(self)?;
            left = self.model.expressions.binary(operator, left, right);
        }
        Ok(left)
    }

    /// Every recursion passes through here, so the limits are kept here.
    fn signed(&mut self) -> Parsed {
        self.peek();
        if self.depth > limits::NESTING {
            let message = format!("this is nested more than {} deep", limits::NESTING);
            return Err(Mistake::new(self.at, message));
        }
        if self.tokens >= limits::TOKENS {
            return Err(Mistake::too_many(self.at, "numbers, names and operators", limits::TOKENS));
        }
        self.depth += 1;
        let id = if self.take('-') {
            let operand = self.signed()?;
            self.model.expressions.negate(operand)
        } else if self.take('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(id)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !self.take('^') {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.model.expressions.binary(Binary::Power, base, exponent))
    }

    fn atom(&mut self) -> Parsed {
        let next = self.peek();
        let start = self.at;
        if self.take('(') {
            let id = self.expression()?;
            self.close(start)?;
            return Ok(id);
        }
        self.tokens += 1;
        match next {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if starts_name(first) => {
                let name = self.take_while(continues_name);
                if self.peek() == Some('(') {
                    self.call(name, start)
                } else {
                    self.name(name, start)
                }
            }
            _ => Err(self.expected("a number, a name or \"(\"")),
        }
    }

    fn close(&mut self, opening: usize) -> Result<(), Mistake> {
        if self.take(')') {
            return Ok(());
        }
        match self.peek() {
            None => Err(Mistake::new(opening, "this \"(\" is never closed")),
            Some(_) => Err(self.expected("an operator or \")\"")),
        }
    }

    fn number(&mut self) -> Parsed {
        let start = self.at;
        self.take_while(|character| character.is_ascii_digit() || character == '.');
        if let Some(exponent) = self.rest().strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits.starts_with(|character: char| character.is_ascii_digit()) {
                self.at = self.text.len() - digits.len();
                self.take_while(|character| character.is_ascii_digit());
            }
        }
        let text = &self.text[start..self.at];
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(self.model.expressions.number(value)),
            _ => Err(Mistake::new(start, format!("{text:?} is not a finite number"))),
        }
    }

    fn name(&mut self, name: &str, start: usize) -> Parsed {
        match name {
            "pi" => return Ok(self.model.expressions.number(std::f64::consts::PI)),
            "t" => return Ok(self.model.expressions.insert(Term::Time)),
            _ => {}
        }
        let (stem, side) = match name.strip_suffix("_j") {
            Some(stem) => (stem, Side::Sender),
            None => (name, Side::Receiver),
        };
        let Some(term) = self.lookup(stem, side) else {
            return Err(Mistake::new(start, self.unknown_name(name)));
        };
        if side == Side::Sender && !self.in_sum {
            let message = format!("{name:?} is a sender's value, so it must be inside sum(…)");
            return Err(Mistake::new(start, message));
        }
        Ok(self.model.expressions.insert(term))
    }

    fn lookup(&self, name: &str, side: Side) -> Option<Term> {
        let place = |names: &[String]| names.iter().position(|known| known == name);
        let variable = place(&self.model.variables).map(|index| Term::Variable(index, side));
        variable.or_else(|| place(&self.model.parameters).map(|index| Term::Parameter(index, side)))
    }

    fn unknown_name(&self, name: &str) -> String {
        if function(name).is_some() {
            return format!("{name:?} is a function; write {name}(…)");
        }
        let own = name.strip_suffix("_i");
        if let Some(stem) = own.filter(|stem| self.lookup(stem, Side::Receiver).is_some()) {
            return format!("there is no {name:?}; a node's own value is just {stem:?}");
        }
        let mut known = [&self.model.variables[..], &self.model.parameters].concat();
        if self.in_sum {
            known.extend(known.clone().iter().map(|name| format!("{name}_j")));
        }
        known.extend(["t".into(), "pi".into()]);
        format!("there is no variable or parameter {name:?}; {}", suggest(name, &known))
    }

    fn call(&mut self, name: &str, start: usize) -> Parsed {
        let Some(function) = function(name) else {
            let advice = match name {
                "ln" => "did you mean \"log\"?".into(),
                "pow" => "write a power with \"^\"".into(),
                _ if self.name(name, start).is_ok() => "write a product with \"*\"".into(),
                _ => suggest(name, &FUNCTIONS.map(|function| function.0)),
            };
            return Err(Mistake::new(start, format!("there is no function {name:?}; {advice}")));
        };
        let opening = self.at;
        self.take('(');
        let (term, arguments) = match function {
            Function::Unary(operator) => {
                (Term::Unary(operator, self.expression()?), "one argument")
            }
            Function::Binary(operator) => {
                let first = self.expression()?;
                if !self.take(',') {
                    return Err(self.expected(&format!("\",\" and a second argument of {name}")));
                }
                (Term::Binary(operator, first, self.expression()?), "two arguments")
            }
            Function::Sum => (self.sum(start)?, "an expression and at most one edge type"),
        };
        if self.peek() == Some(',') {
            return Err(Mistake::new(self.at, format!("{name} takes {arguments}")));
        }
        self.close(opening)?;
        Ok(self.model.expressions.insert(term))
    }

    fn sum(&mut self, start: usize) -> Result<Term, Mistake> {
        if self.in_sum {
            return Err(Mistake::new(start, "a sum cannot be inside another sum"));
        }
        self.sums += 1;
        if self.sums > limits::SUMS {
            return Err(Mistake::too_many(start, "sums", limits::SUMS));
        }
        self.in_sum = true;
        let body = self.expression()?;
        self.in_sum = false;
        let edge_type = if self.take(',') { Some(self.edge_type()?) } else { None };
        let layers = &mut self.model.layers;
        let layer = layers.iter().position(|known| *known == edge_type).unwrap_or(layers.len());
        if layer == layers.len() {
            layers.push(edge_type);
        }
        Ok(Term::Sum { layer, body })
    }

    fn edge_type(&mut self) -> Result<String, Mistake> {
        self.peek();
        let start = self.at;
        let Some(quote) = ['"', '\''].into_iter().find(|&quote| self.take(quote)) else {
            let message = "expected an edge type in quotes, as in sum(x_j, 'inhibits')";
            return Err(Mistake::new(start, message));
        };
        let name = self.take_while(|character| character != quote);
        if !self.take(quote) {
            return Err(Mistake::new(start, "this quote is never closed"));
        }
        Ok(name.into())
    }
}
