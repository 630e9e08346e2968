//! The groups of arguments that several commands share, each with its part of a request.

mod coloring;
mod kind;
mod measured;
mod outputs;
mod reading;
mod sizes;

use fiberlift_io::parse_count;

pub(crate) use self::coloring::ColoringArgs;
pub(crate) use self::kind::KindArgs;
pub(crate) use self::measured::{ApproximateArgs, TotalsArgs, WeightArgs, real};
pub(crate) use self::outputs::OutputArgs;
pub(crate) use self::reading::{NetworkArgs, QuotientArgs, ReadingArgs};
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
