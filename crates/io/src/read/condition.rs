use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::{Error, Result, parse_real, quote};

/// Longer signs come first, since the others start them.
const SIGNS: [(&str, Comparison); 7] = [
    ("!=", Comparison::Unequal),
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    ("<", Comparison::Below),
    (">", Comparison::Above),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Comparison {
    Equal,
    Unequal,
    Below,
    AtMost,
    Above,
    AtLeast,
}

/// What an edge must meet to be read, such as `Type=chemical` or `Weight>=5`.
///
/// ```
/// let condition: fiberlift_io::Condition = "Weight >= 5".parse()?;
/// assert_eq!(condition.to_string(), "Weight>=5");
/// # Ok::<(), fiberlift_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub(crate) column: String,
    sign: &'static str,
    comparison: Comparison,
    pub(crate) value: String,
    number: Option<f64>,
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = |cause: &str| Error::Refused(format!("{} {cause}", quote(text)));
        let sign_at = |at: usize| {
            let &(sign, comparison) =
                SIGNS.iter().find(|(sign, _)| text[at..].starts_with(sign))?;
            Some((at, sign, comparison))
        };
        let found = text.char_indices().find_map(|(at, _)| sign_at(at));
        let Some((at, sign, comparison)) = found.filter(|&(at, ..)| !text[..at].trim().is_empty())
        else {
            return Err(refusal(
                "is no condition, such as Type=chemical or Weight>=5; a shell needs quotes round < and >",
            ));
        };
        let value = unquoted(&text[at + sign.len()..]);
        let number = parse_real(value).ok();
        let condition = Self {
            column: unquoted(&text[..at]).into(),
            sign,
            comparison,
            value: value.into(),
            number,
        };
        if condition.is_ordering() && number.is_none() {
            return Err(refusal(&format!("needs a number after {sign}")));
        }
        Ok(condition)
    }
}

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    let inside = |mark: char| text.strip_prefix(mark)?.strip_suffix(mark);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}{}", self.column, self.sign, self.value)
    }
}

impl Condition {
    pub(crate) fn is_ordering(&self) -> bool {
        !matches!(self.comparison, Comparison::Equal | Comparison::Unequal)
    }

    /// Whether a cell holds the value. `5` and `5.0` are one number, but `007` is a code.
    pub(crate) fn is_value(&self, cell: &str) -> bool {
        use crate::text::numbers::is_printed_number;
        let is_same_number = |number| {
            parse_real(cell).is_ok_and(|own| own == number)
                && is_printed_number(cell)
                && is_printed_number(&self.value)
        };
        let is_same_truth = ["true", "false"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(cell) && word.eq_ignore_ascii_case(&self.value));
        cell == self.value || is_same_truth || self.number.is_some_and(is_same_number)
    }

    /// Whether a cell meets the condition. One without a value is neither above nor below a number.
    pub(crate) fn is_met_by(&self, cell: &str) -> Result<bool> {
        let is_wanted: fn(Ordering) -> bool = match self.comparison {
            Comparison::Equal => return Ok(self.is_value(cell)),
            Comparison::Unequal => return Ok(!self.is_value(cell)),
            Comparison::Below => Ordering::is_lt,
            Comparison::AtMost => Ordering::is_le,
            Comparison::Above => Ordering::is_gt,
            Comparison::AtLeast => Ordering::is_ge,
        };
        if is_missing(cell) {
            return Ok(false);
        }
        let own = parse_real(cell)?;
        Ok(self.number.and_then(|number| own.partial_cmp(&number)).is_some_and(is_wanted))
    }
}

/// Whether a cell of numbers is empty, or says so as R and pandas do.
pub(crate) fn is_missing(cell: &str) -> bool {
    ["", "NA", "NaN"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}
