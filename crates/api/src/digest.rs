//! The name of a quotient, which is worked out only for those who ask.

use std::sync::{Arc, OnceLock};

use fiberlift_core::{Canonical, Network, Partition, Refinement, SourceRule};
use serde::ser::{Error, Serialize, Serializer};

use crate::context::Run;
use crate::memory::costs;
use crate::{Coloring, Context, Result};

/// Names a quotient whatever the sizes of its clusters and the order of the nodes, in every release.
///
/// Where most nodes stand alone it costs as much as the colouring, so it is found on first use.
#[derive(Clone, Default)]
pub struct Digest {
    subject: Option<Arc<(Arc<Partition>, Coloring, Refinement)>>,
    found: OnceLock<Option<String>>,
}

impl Digest {
    pub(crate) fn of(network: Arc<Partition>, coloring: Coloring, rules: Refinement) -> Self {
        Self { subject: Some(Arc::new((network, coloring, rules))), found: OnceLock::new() }
    }

    pub(crate) fn known(canonical: Canonical) -> Self {
        Self { subject: None, found: Some(canonical.digest).into() }
    }

    /// Its 32 hexadecimal digits, or `None` where the clusters have no canonical order.
    pub fn get(&self, context: &Context) -> Result<Option<&str>> {
        if let Some((network, coloring, rules)) = self.subject.as_deref()
            && self.found.get().is_none()
        {
            let found = Run::perform(context, |run| run.canonical(network, coloring, rules))?;
            self.found.get_or_init(|| found.map(|canonical| canonical.digest));
        }
        Ok(self.found.get().and_then(Option::as_deref))
    }
}

impl Serialize for Digest {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match (self.found.get(), &self.subject) {
            (None, Some(_)) => self.get(&Context::default()).map_err(Error::custom)?.serialize(out),
            (found, _) => found.and_then(Option::as_deref).serialize(out),
        }
    }
}

impl Run<'_> {
    /// The order that structure alone gives to the clusters, if it gives one.
    pub(crate) fn canonical(
        &self,
        network: &Partition,
        coloring: &Coloring,
        rules: &Refinement,
    ) -> Result<Option<Canonical>> {
        if coloring.approximate || coloring.sources != SourceRule::Merged {
            return Ok(None);
        }
        let needed = costs::structure(network.graph(), network.sizes().len());
        self.require_memory("the digest", needed)?;
        Ok(coloring.reduce(network, rules).canonical(self.context.threads))
    }
}
