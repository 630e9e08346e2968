//! The variables of a Boolean formula. It is checked, but never evaluated.

use fiberlift_io::limits::NESTING;
use fiberlift_io::{Error, Result, quote};

/// Characters that no name holds.
const SIGNS: &str = "&|!~(),[]^=<>*?;\"";

/// How a variable stands in a formula: under an even number of negations, an odd one, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Positive,
    Negative,
    Both,
}

impl Sign {
    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Both, _) | (_, Self::Both) => Self::Both,
            _ if self == other => Self::Positive,
            _ => Self::Negative,
        }
    }

    pub(crate) fn join(self, other: Self) -> Self {
        if self == other { self } else { Self::Both }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Positive => "positive",
            Self::Negative => "negative",
            Self::Both => "both",
        }
    }
}

/// BoolNet's functions, and the sign that each gives its arguments.
const FUNCTIONS: [(&str, Sign); 9] = [
    ("all", Sign::Positive),
    ("any", Sign::Positive),
    ("maj", Sign::Positive),
    ("sumgt", Sign::Positive),
    ("sumlt", Sign::Negative),
    ("sumis", Sign::Both),
    ("timeis", Sign::Both),
    ("timegt", Sign::Both),
    ("timelt", Sign::Both),
];

fn ends_name(character: char) -> bool {
    character.is_whitespace() || SIGNS.contains(character)
}

pub(crate) fn is_name(text: &str) -> bool {
    !text.contains(ends_name) && text.contains(char::is_alphanumeric)
}

/// Each variable as often as it occurs. `is_target` tells a node called `True` from the constant.
pub(crate) fn variables<'a>(
    formula: &'a str,
    is_target: &dyn Fn(&str) -> bool,
) -> Result<Vec<(&'a str, Sign)>> {
    let mut parser = Parser { rest: formula.trim(), is_target, found: Vec::new() };
    parser.expression(Sign::Positive, 0)?;
    if !parser.rest.is_empty() {
        return Err(parser.unexpected("& or |"));
    }
    Ok(parser.found)
}

struct Parser<'a, 'b> {
    /// Never starts with a space.
    rest: &'a str,
    is_target: &'b dyn Fn(&str) -> bool,
    found: Vec<(&'a str, Sign)>,
}

impl<'a> Parser<'a, '_> {
    fn next_word(&self) -> &'a str {
        &self.rest[..self.rest.find(ends_name).unwrap_or(self.rest.len())]
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn skip_sign(&mut self, signs: &[&str]) -> bool {
        let sign = signs.iter().find(|sign| self.rest.starts_with(**sign));
        sign.inspect(|sign| self.advance(sign.len())).is_some()
    }

    fn skip_word(&mut self, words: &[&str]) -> bool {
        let next = self.next_word();
        let is_among = words.iter().any(|word| word.eq_ignore_ascii_case(next));
        if !is_among || (self.is_target)(next) {
            return false;
        }
        self.advance(next.len());
        true
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = if self.rest.is_empty() { "the rule's end".into() } else { quote(self.rest) };
        Error::invalid(format!("expected {expected}, found {found}"))
    }

    /// Precedence changes neither the variables nor their signs.
    fn expression(&mut self, sign: Sign, depth: usize) -> Result<()> {
        if depth > NESTING {
            return Err(Error::invalid(format!(
                "brackets nest deeper than the limit of {NESTING}"
            )));
        }
        self.operand(sign, depth)?;
        while self.skip_sign(&["&&", "||", "&", "|"]) || self.skip_word(&["and", "or"]) {
            self.operand(sign, depth)?;
        }
        Ok(())
    }

    fn operand(&mut self, mut sign: Sign, depth: usize) -> Result<()> {
        while self.skip_sign(&["!", "~"]) || self.skip_word(&["not"]) {
            sign = sign.times(Sign::Negative);
        }
        if self.skip_sign(&["("]) {
            self.expression(sign, depth + 1)?;
            return self.close();
        }
        let name = self.next_word();
        if !is_name(name) {
            return Err(self.unexpected("a name"));
        }
        self.advance(name.len());
        self.skip_times()?;
        let function = FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        if let Some(&(_, inner)) = function.filter(|_| self.skip_sign(&["("])) {
            self.expression(sign.times(inner), depth + 1)?;
            while self.skip_sign(&[","]) {
                self.expression(sign.times(inner), depth + 1)?;
            }
            return self.close();
        }
        if (self.is_target)(name) || !is_constant(name) {
            self.found.push((name, sign));
        }
        Ok(())
    }

    /// `a[-2]` is `a` two steps earlier, and `all[t=-3..-1](…)` ranges over steps.
    fn skip_times(&mut self) -> Result<()> {
        if self.rest.starts_with('[') {
            let end = self.rest.find(']').ok_or_else(|| Error::invalid("a [ is never closed"))?;
            self.advance(end + 1);
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        if self.skip_sign(&[")"]) { Ok(()) } else { Err(self.unexpected("&, | or )")) }
    }
}

/// A truth value, or the number in `sumgt(a, b, 1)`.
fn is_constant(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
        || ["true", "false"].iter().any(|truth| truth.eq_ignore_ascii_case(word))
}
