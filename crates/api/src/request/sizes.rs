use fiberlift_core::{Error, fit_sizes, scale_sizes};
use fiberlift_io::LoadedQuotient;

use crate::Kind;

/// How the sizes of the clusters are chosen. The default takes the quotient's own, or else the least.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// One size for each cluster, or one for all.
    pub given: Option<Vec<u64>>,
    /// Ignores the quotient's own sizes.
    pub minimal: bool,
    /// Multiplies the sizes.
    pub scale: Option<u64>,
    /// Keeps their proportions at exactly this many nodes.
    pub nodes: Option<u64>,
    /// Then raises those that do not work.
    pub grow: bool,
}

pub(crate) struct Chosen {
    pub(crate) sizes: Vec<u64>,
    /// Whether they are proved least, if they were searched for.
    pub(crate) proved_least: Option<bool>,
}

impl Sizes {
    /// Whether the user or the file said anything about sizes.
    pub(crate) fn are_given(&self, loaded: &LoadedQuotient) -> bool {
        self.given.is_some()
            || self.minimal
            || loaded.sizes.is_some()
            || self.scale.or(self.nodes).is_some()
    }

    /// Where no larger sizes connect, the result is what it would be without connectivity.
    pub(crate) fn choose(&self, loaded: &LoadedQuotient, kind: Kind) -> Result<Chosen, Error> {
        let (quotient, mode) = (&loaded.quotient, kind.mode());
        let (mut sizes, mut proved_least) =
            match (&self.given, loaded.sizes.as_ref().filter(|_| !self.minimal)) {
                (Some(one), _) if one.len() == 1 => (vec![one[0]; quotient.cluster_count()], None),
                (Some(sizes), _) | (None, Some(sizes)) => (sizes.clone(), None),
                (None, None) => quotient
                    .minimal_sizes(mode)
                    .map(|least| (least.sizes, Some(least.proved_least)))?,
            };
        quotient.totals(&sizes, mode)?;
        if let Some(factor) = self.scale {
            (sizes, proved_least) = (scale_sizes(&sizes, factor)?, None);
        }
        if let Some(nodes) = self.nodes {
            (sizes, proved_least) = (fit_sizes(&sizes, nodes)?, None);
        }
        let is_least = proved_least.is_some();
        if if is_least { kind.connected.is_some() } else { self.grow } {
            let grown = match kind.grow(quotient, &sizes) {
                Err(Error::NotConnectable(_)) => quotient.grow_sizes(&sizes, mode)?,
                other => other?,
            };
            proved_least = (is_least || grown.sizes != sizes).then_some(grown.proved_least);
            sizes = grown.sizes;
        }
        Ok(Chosen { sizes, proved_least })
    }
}
