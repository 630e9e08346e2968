use std::ops::Deref;
use std::sync::Arc;

use fiberlift_core::{Network, Noisy, Split, Weighted};

use crate::{Error, Kind, Result};

/// What is done to an expansion once it is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Finish {
    pub(crate) weights: Option<Split>,
    pub(crate) noise: f64,
}

impl Finish {
    pub(crate) fn require_supported(self, kind: Kind, is_listing_all: bool) -> Result<()> {
        let (is_random, is_noisy) = (self.weights == Some(Split::Random), self.noise != 0.0);
        Err(Error::refused(if is_listing_all && (is_random || is_noisy) {
            "`all` draws nothing at random, so it does not combine with `weights=random` or `noise`"
        } else if kind.orbits && (is_random || is_noisy) {
            "`weights=random` and `noise` would break the automorphisms of `symmetry=orbits`"
        } else if kind.connected.is_some() && is_noisy {
            "`noise` drops edges, so it could not keep the promise of `connected`"
        } else {
            return Ok(());
        }))
    }

    /// What tells these datasets from others. Their part names hold its digest, so it never changes.
    pub(crate) fn recipe(self) -> String {
        let weights = if self.weights == Some(Split::Random) { ", random weights" } else { "" };
        let noise = (self.noise != 0.0).then(|| format!(", noise {:x}", self.noise.to_bits()));
        weights.to_owned() + &noise.unwrap_or_default()
    }

    pub(crate) fn weigh<N: Deref<Target: Network>>(
        self,
        expansion: N,
        seed: u64,
    ) -> Result<Option<Weighted<N>>> {
        Ok(self.weights.map(|split| Weighted::new(expansion, split, seed)).transpose()?)
    }

    pub(crate) fn apply(
        self,
        mut network: Arc<dyn Network + Send>,
        seed: u64,
    ) -> Result<Arc<dyn Network + Send>> {
        if let Some(weighted) = self.weigh(network.clone(), seed)? {
            network = Arc::new(weighted);
        }
        if self.noise != 0.0 {
            network =
                Arc::new(Noisy::new(network, self.noise, self.weights.unwrap_or_default(), seed)?);
        }
        Ok(network)
    }
}
