//! A CX file is an array of fragments, each with some elements of one aspect, in any order.

use std::collections::BTreeMap;

use fiberlift_io::{Error, Result};
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::parse::cause;

/// The elements of each aspect, which stay text until their turn.
pub(super) struct Aspects<'a>(BTreeMap<String, Vec<&'a RawValue>>);

impl<'a> Aspects<'a> {
    pub(super) fn of(root: &'a RawValue) -> Result<Self> {
        let fragments: Vec<BTreeMap<String, &RawValue>> = serde_json::from_str(root.get())
            .map_err(|_| Error::invalid("a CX file must be an array of objects"))?;
        let mut aspects = BTreeMap::<_, Vec<_>>::new();
        for (name, raw) in fragments.into_iter().flatten() {
            let elements = serde_json::from_str(raw.get()).unwrap_or_else(|_| vec![raw]);
            aspects.entry(name).or_default().extend(elements);
        }
        Ok(Self(aspects))
    }

    pub(super) fn has(&self, aspect: &str) -> bool {
        self.0.contains_key(aspect)
    }

    pub(super) fn count(&self, aspect: &str) -> usize {
        self.0.get(aspect).map_or(0, Vec::len)
    }

    /// Visits each element of an aspect, and adds its place to any error.
    pub(super) fn each<Element: DeserializeOwned>(
        &self,
        aspect: &str,
        mut visit: impl FnMut(Element) -> Result<()>,
    ) -> Result<()> {
        for (raw, number) in self.0.get(aspect).into_iter().flatten().zip(1u64..) {
            serde_json::from_str(raw.get())
                .map_err(|error| cause(&error))
                .and_then(&mut visit)
                .map_err(|error| error.at(format!("{aspect}, element {number}")))?;
        }
        Ok(())
    }
}
