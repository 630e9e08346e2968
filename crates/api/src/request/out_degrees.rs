use std::str::FromStr;
use std::sync::Arc;

use fiberlift_core::{Expansion, Network, Quotient, even_expansion};
use fiberlift_io::{parse_real, quote};

use crate::{Context, Error, Kind, Result};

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

impl OutDegrees {
    pub(crate) fn require_supported(
        self,
        kind: Kind,
        is_listing_all: bool,
        is_part: bool,
    ) -> Result<()> {
        Err(Error::refused(match self {
            Self::Random => return Ok(()),
            _ if kind.undirected || kind.orbits => {
                "with `undirected` or `symmetry=orbits` the members of a cluster send equally many edges, so `out_degrees` does not combine with them"
            }
            _ if kind.connected.is_some() => {
                "`connected` moves the sources of edges, so it could not keep the promise of `out_degrees`"
            }
            _ if is_listing_all => {
                "`all` lists every expansion, so it does not combine with `out_degrees`"
            }
            Self::Even if is_part => {
                "`part` needs a network that streams, but one with `out_degrees=even` is built whole"
            }
            _ => return Ok(()),
        }))
    }

    /// What tells these datasets from others. Their part names hold its digest, so it never changes.
    pub(crate) fn recipe(self) -> String {
        match self {
            Self::Random => String::new(),
            Self::Even => ", even".into(),
            Self::PowerLaw(exponent) => format!(", power law {:x}", exponent.to_bits()),
        }
    }

    /// A directed expansion.
    pub(crate) fn draw(
        self,
        quotient: &Quotient,
        sizes: &[u64],
        seed: u64,
        context: &Context,
    ) -> Result<Arc<dyn Network + Send>> {
        let uniform = || Expansion::new(quotient, sizes, seed).map(Expansion::into_owned);
        Ok(match self {
            Self::Random => Arc::new(uniform()?),
            Self::Even => {
                Arc::new(even_expansion(quotient, sizes, seed, context.threads, &context.control)?)
            }
            Self::PowerLaw(exponent) => Arc::new(uniform()?.with_power_law(exponent)?),
        })
    }
}
