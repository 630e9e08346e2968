use std::num::ParseFloatError;
use std::ops::RangeInclusive;
use std::str::FromStr;

const AUTOMATIC: &str = "auto";
/// The points in each unit. A pixel is that of CSS.
const UNITS: [(&str, f64); 5] =
    [("pt", 1.0), ("mm", 72.0 / 25.4), ("cm", 72.0 / 2.54), ("in", 72.0), ("px", 0.75)];

/// An option of a format, which users give as `FORMAT.KEY=VALUE`.
#[derive(Clone, Debug)]
pub struct Setting {
    /// Its name.
    pub key: &'static str,
    /// What it does, in a few words.
    pub help: &'static str,
    values: Values,
}

#[derive(Clone, Debug)]
enum Values {
    Choice(&'static [&'static str]),
    Number(u64, RangeInclusive<u64>),
    /// In points.
    Length(RangeInclusive<u32>),
}

impl Setting {
    /// One of some words, the first being the default.
    pub fn choice(key: &'static str, words: &'static [&'static str], help: &'static str) -> Self {
        Self { key, help, values: Values::Choice(words) }
    }

    /// A whole number within a range.
    pub fn number(
        key: &'static str,
        default: u64,
        range: RangeInclusive<u64>,
        help: &'static str,
    ) -> Self {
        Self { key, help, values: Values::Number(default, range) }
    }

    /// A [`Length`] within a range of points, which is `auto` by default.
    #[doc(hidden)]
    pub fn length(key: &'static str, points: RangeInclusive<u32>, help: &'static str) -> Self {
        Self { key, help, values: Values::Length(points) }
    }

    /// The value that holds unless the user sets another.
    pub fn default_value(&self) -> String {
        match &self.values {
            Values::Choice(words) => words.first().copied().unwrap_or_default().into(),
            Values::Number(default, _) => default.to_string(),
            Values::Length(_) => AUTOMATIC.into(),
        }
    }

    /// The accepted values, as help shows them.
    pub fn accepted(&self) -> String {
        match &self.values {
            Values::Choice(words) => words.join("|"),
            Values::Number(_, range) => format!("{}..{}", range.start(), range.end()),
            Values::Length(points) => {
                format!("{}..{} pt, or as much in mm, cm, in or px", points.start(), points.end())
            }
        }
    }

    pub(crate) fn accepts(&self, value: &str) -> bool {
        match &self.values {
            Values::Choice(words) => words.contains(&value),
            Values::Number(_, range) => value.parse().is_ok_and(|number| range.contains(&number)),
            Values::Length(range) => {
                let range = f64::from(*range.start())..=f64::from(*range.end());
                let fits = |length: Length| length.points.is_none_or(|own| range.contains(&own));
                value.parse().is_ok_and(fits)
            }
        }
    }
}

/// A length on paper, such as `85mm`. A bare number is in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    /// `None` leaves it to the format.
    pub points: Option<f64>,
}

impl FromStr for Length {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == AUTOMATIC {
            return Ok(Self { points: None });
        }
        let split = |&(unit, points): &(&str, f64)| Some((text.strip_suffix(unit)?, points));
        let (number, unit) = UNITS.iter().find_map(split).unwrap_or((text, 1.0));
        Ok(Self { points: Some(number.trim().parse::<f64>()? * unit) })
    }
}
