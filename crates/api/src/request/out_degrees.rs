use std::fmt;
use std::str::FromStr;

use fiberlift_io::{parse_real, quote};

use crate::{Error, Result};

/// How many edges the members of a cluster send. As text: `random`, `even` or `powerlaw:G`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum OutDegrees {
    /// As in a uniform expansion: binomial.
    #[default]
    Random,
    /// Equally many, to within one.
    Even,
    /// With a tail of this exponent, which is above 1.
    PowerLaw(f64),
}

impl FromStr for OutDegrees {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text, text.strip_prefix("powerlaw:").map(parse_real)) {
            ("random", _) => Ok(Self::Random),
            ("even", _) => Ok(Self::Even),
            (_, Some(Ok(exponent))) if exponent > 1.0 => Ok(Self::PowerLaw(exponent)),
            _ => Err(Error::refused(format!(
                "{} is not random, even or powerlaw:G with an exponent above 1, as in powerlaw:2.5",
                quote(text)
            ))),
        }
    }
}

impl fmt::Display for OutDegrees {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Random => out.write_str("random"),
            Self::Even => out.write_str("even"),
            Self::PowerLaw(exponent) => write!(out, "powerlaw:{exponent:?}"),
        }
    }
}
