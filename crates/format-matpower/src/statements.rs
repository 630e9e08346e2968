//! Cuts MATLAB code into statements, without knowing what they mean.

use fiberlift_io::{Error, Result};

/// Stands for the end of a line that goes on after `...`, so that lines can still be counted.
pub(crate) const CONTINUED: char = '\u{B}';

#[derive(Default)]
pub(crate) struct Statement {
    /// Where it starts.
    pub(crate) line: u64,
    /// Without comments.
    pub(crate) text: String,
    /// The place in the text of the `=` that assigns.
    equals: Option<usize>,
}

impl Statement {
    /// What is assigned to, and the value.
    pub(crate) fn assignment(&self) -> Option<(&str, &str)> {
        let equals = self.equals?;
        Some((self.text[..equals].trim(), &self.text[equals + 1..]))
    }
}

#[derive(Default)]
struct Cutter {
    done: Vec<Statement>,
    open: Statement,
    /// The brackets of any kind that are open.
    depth: usize,
}

pub(crate) fn statements(code: &str) -> Result<Vec<Statement>> {
    let mut cutter = Cutter::default();
    let mut block_comments = 0usize;
    for (line, number) in code.lines().zip(1..) {
        let is_comment = match line.trim() {
            "%{" | "#{" => {
                block_comments += 1;
                true
            }
            "%}" | "#}" if block_comments > 0 => {
                block_comments -= 1;
                true
            }
            _ => block_comments > 0,
        };
        cutter.line(if is_comment { "" } else { line }, number);
    }
    if cutter.depth > 0 {
        let error = Error::invalid("the file is cut short: a bracket is never closed");
        return Err(error.at_line(cutter.open.line));
    }
    cutter.finish();
    Ok(cutter.done)
}

impl Cutter {
    fn line(&mut self, line: &str, number: u64) {
        let mut rest = line;
        while let Some(character) = rest.chars().next() {
            if self.open.text.is_empty() {
                self.open.line = number;
            }
            let mut size = character.len_utf8();
            match character {
                '%' | '#' => break,
                '.' if rest.starts_with("...") => return self.open.text.push(CONTINUED),
                ';' | ',' if self.depth == 0 => self.finish(),
                _ if character.is_whitespace() && self.open.text.is_empty() => {}
                '\'' | '"' if self.opens_string(character) => {
                    size = rest[1..].find(character).map_or(rest.len(), |end| end + 2);
                    self.open.text.push_str(&rest[..size]);
                }
                _ => self.push(character, &rest[size..]),
            }
            rest = &rest[size..];
        }
        if self.depth == 0 { self.finish() } else { self.open.text.push('\n') }
    }

    /// Straight after a value, `'` transposes it. After another `'`, it is a doubled quote.
    fn opens_string(&self, quote: char) -> bool {
        let ends_value = |last: char| last.is_alphanumeric() || "_.)]}".contains(last);
        quote == '"' || !self.open.text.ends_with(ends_value)
    }

    fn push(&mut self, character: char, after: &str) {
        match character {
            '(' | '[' | '{' => self.depth += 1,
            ')' | ']' | '}' => self.depth = self.depth.saturating_sub(1),
            '=' if self.depth == 0 && self.open.equals.is_none() => {
                let compares =
                    after.starts_with('=') || self.open.text.ends_with(['=', '~', '!', '<', '>']);
                self.open.equals = (!compares).then_some(self.open.text.len());
            }
            _ => {}
        }
        self.open.text.push(character);
    }

    fn finish(&mut self) {
        let statement = std::mem::take(&mut self.open);
        if statement.equals.is_some() {
            self.done.push(statement);
        }
    }
}
