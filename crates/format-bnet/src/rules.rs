//! The lines of a file: `target, formula`, perhaps with a probability after it.

use fiberlift_io::{Error, Reading, Result, is_number, quote};

use crate::formula::is_name;

const SEPARATORS: [char; 3] = [',', ';', '\t'];
/// The header may stand under a title of so many lines.
const MOST_TITLE_LINES: usize = 5;

pub(crate) struct Rule<'a> {
    pub(crate) line: u64,
    pub(crate) target: &'a str,
    /// Empty for an input that nothing regulates.
    pub(crate) formula: &'a str,
}

pub(crate) struct Lines<'a> {
    /// Those after the header that are not blank, without comments, and their numbers.
    body: Vec<(&'a str, u64)>,
    separator: Option<char>,
    header: Option<&'a str>,
    /// The columns of targets and of formulas, if the header has them elsewhere or among others.
    columns: Option<[usize; 2]>,
    /// Comments and the title.
    pub(crate) skipped: u64,
}

impl<'a> Lines<'a> {
    pub(crate) fn of(text: &'a str, reading: &Reading, most: usize) -> Self {
        let mut body = Vec::new();
        let mut skipped = 0;
        for (line, number) in text.lines().zip(1..).take(most) {
            let code = line.split('#').next().unwrap_or_default();
            if code.contains(|found: char| !is_padding(found)) {
                body.push((code.trim(), number));
            } else if line.contains('#') {
                skipped += 1;
            }
        }
        let found =
            body.iter().take(MOST_TITLE_LINES + 1).position(|(line, _)| columns_in(line).is_some());
        let header = match reading.header {
            Some(false) => None,
            Some(true) if !body.is_empty() => found.or(Some(0)),
            _ => found,
        };
        skipped += header.unwrap_or(0) as u64;
        let header =
            header.and_then(|place| body.drain(..=place).next_back()).map(|(line, _)| line);
        let columns = header.filter(|line| !is_usual_header(line)).and_then(columns_in);
        Self { body, separator: reading.delimiter, header, columns, skipped }
    }

    /// Whether the header is BoolNet's, which no other table has.
    pub(crate) fn has_usual_header(&self) -> bool {
        self.header.is_some_and(is_usual_header)
    }

    pub(crate) fn has_operators(&self) -> bool {
        self.body.iter().any(|(line, _)| line.contains(['&', '|', '!']))
    }

    /// Files that were joined repeat the header.
    pub(crate) fn rules(&self) -> impl Iterator<Item = Result<Rule<'a>>> {
        let rules = self.body.iter().filter(|(line, _)| Some(*line) != self.header);
        rules.map(|&(text, line)| self.rule(text, line).map_err(|error| error.at_line(line)))
    }

    fn rule(&self, text: &'a str, line: u64) -> Result<Rule<'a>> {
        let is_separator = |found: char| match self.separator {
            Some(' ') => found.is_whitespace(),
            Some(separator) => found == separator,
            None => SEPARATORS.contains(&found),
        };
        let cut = match self.columns {
            Some(columns) => {
                let cells = cells(text, is_separator);
                let [target, formula] = columns.map(|column| cells.get(column).copied());
                target.zip(formula)
            }
            None => text.split_once(is_separator),
        };
        let Some((target, rest)) = cut else {
            let cause = format!("expected a target, a comma and a rule, found {}", quote(text));
            return Err(Error::invalid(cause));
        };
        let target = target.trim_matches(is_padding);
        if !is_name(target) {
            return Err(Error::invalid(format!("{} cannot name a target", quote(target))));
        }
        let mut formula = rest.trim_matches(|found| is_padding(found) || is_separator(found));
        if let Some((before, last)) = formula.rsplit_once(is_separator)
            && is_number(last.trim_matches(is_padding))
        {
            formula = before.trim_matches(is_padding);
        }
        Ok(Rule { line, target, formula })
    }
}

/// What a spreadsheet puts round a cell.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || character == '"' || SEPARATORS.contains(&character)
}

/// Cuts a line, but not between the arguments of a function.
fn cells(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut depth = 0i64;
    let cuts = |character: char| {
        depth += i64::from(character == '(') - i64::from(character == ')');
        depth == 0 && is_separator(character)
    };
    line.split(cuts).collect()
}

/// The columns that a header gives to targets and to formulas.
fn columns_in(line: &str) -> Option<[usize; 2]> {
    if is_usual_header(line) {
        return Some([0, 1]);
    }
    let column = |known: &[&str]| {
        let mut names = line.split(SEPARATORS).map(|name| name.trim_matches(is_padding));
        names.position(|name| known.iter().any(|known| known.eq_ignore_ascii_case(name)))
    };
    Some([column(&["targets"])?, column(&["factors", "functions"])?])
}

fn is_usual_header(line: &str) -> bool {
    let mut words =
        line.split(|found: char| !found.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut is_next = |known: &[&str]| {
        words.next().is_some_and(|word| known.iter().any(|known| known.eq_ignore_ascii_case(word)))
    };
    is_next(&["targets"])
        && is_next(&["factors", "functions"])
        && words.all(|word| word.eq_ignore_ascii_case("probabilities"))
}
