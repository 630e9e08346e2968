use std::ops::RangeInclusive;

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

    /// The value that holds unless the user sets another.
    pub fn default_value(&self) -> String {
        match &self.values {
            Values::Choice(words) => words.first().copied().unwrap_or_default().into(),
            Values::Number(default, _) => default.to_string(),
        }
    }

    /// The accepted values, as help shows them.
    pub fn accepted(&self) -> String {
        match &self.values {
            Values::Choice(words) => words.join("|"),
            Values::Number(_, range) => format!("{}..{}", range.start(), range.end()),
        }
    }

    pub(crate) fn accepts(&self, value: &str) -> bool {
        match &self.values {
            Values::Choice(words) => words.contains(&value),
            Values::Number(_, range) => value.parse().is_ok_and(|number| range.contains(&number)),
        }
    }
}
