//! The groups of arguments that several commands share, each with its part of a request.

mod coloring;
mod dynamics;
mod kind;
mod measured;
mod outputs;
mod reading;
mod sizes;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fiberlift_api::options::Choice;
use fiberlift_io::{parse_count, parse_real};

pub(crate) use self::coloring::{ColoringArgs, ExactRuleArgs, RuleArgs};
pub(crate) use self::dynamics::{ModelArgs, SystemArgs};
pub(crate) use self::kind::{DrawingArgs, KindArgs};
pub(crate) use self::measured::{ApproximateArgs, TotalsArgs, WeightArgs, real};
pub(crate) use self::outputs::OutputArgs;
pub(crate) use self::reading::{
    NetworkArgs, NetworkReadingArgs, PartArgs, QuotientArgs, ReadingArgs,
};
pub(crate) use self::sizes::SizeArgs;

/// A count of at least 1, which may be spelled `1e6` or `1_000`.
pub(crate) fn positive(text: &str) -> Result<u64, String> {
    match parse_count(text) {
        // Elsewhere this is a decimal comma, but here it may as well mark thousands.
        _ if text.contains(',') => Err("write the number without a comma".into()),
        Ok(0) => Err("it must be at least 1".into()),
        other => other.map_err(|error| error.to_string()),
    }
}

/// Parses the words of a choice, and lists them in the help.
pub(crate) fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    let words = T::CHOICES.iter().map(|&(word, _, meaning)| PossibleValue::new(word).help(meaning));
    PossibleValuesParser::new(words).try_map(|word| T::named(&word).ok_or("it is no choice"))
}

/// A number of bytes, perhaps with a unit as Slurm and `ulimit` have them: `500M`, `1.5G`.
pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    let text = text.to_ascii_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let number = text.trim_end_matches(['K', 'M', 'G', 'T']);
    let power = ["", "K", "M", "G", "T"].iter().position(|&unit| unit == &text[number.len()..]);
    match (parse_real(number.trim()), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err("give a size such as 500M or 8G".into()),
    }
}

/// Keeps arguments out of the help. They are still taken, so that the job can give its reason.
pub(crate) fn hiding(names: &'static [&str]) -> impl Fn(clap::Arg) -> clap::Arg {
    |argument| match names.contains(&argument.get_id().as_str()) {
        true => argument.hide(true),
        false => argument,
    }
}
