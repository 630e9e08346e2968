//! Whether a format can hold what it is given.

use crate::write::subject::Subject;
use crate::{Error, Feature, Output, Result, Shape, Writing};

impl Output<'_> {
    /// Refuses what the format cannot be asked for, which needs no look at the network.
    #[doc(hidden)]
    pub fn require_fit(&self, is_quotient: bool, writing: &Writing) -> Result<()> {
        let name = self.format.name;
        if self.format.shape == Shape::Quotient && !is_quotient {
            return Err(Error::Refused(format!(
                "{name} holds a quotient, not a network; choose another extension, or pass `format=csv`"
            )));
        }
        if !self.has_tables() && (writing.part.is_some() || writing.table.is_some()) {
            return Err(Error::Refused(format!(
                "`part` and `table` need a format of tables, but {name} is one document"
            )));
        }
        Ok(())
    }
}

/// Refuses what the format cannot be asked for, and warns of what it drops.
pub(super) fn check_fit(subject: &Subject, output: &Output) -> Result<()> {
    let (network, format) = (subject.network, output.format);
    let name = format.name;
    output.require_fit(network.is_quotient(), subject.writing)?;
    let has_attributes =
        !network.node_attributes().is_empty() || !network.edge_attributes().is_empty();
    // Nobody expects a picture to hold a table.
    let holds_data = format.shape != Shape::Picture;
    let features = [
        (Feature::EdgeTypes, !network.quotient().edge_types().is_empty()),
        (Feature::Labels, network.label(0).is_some()),
        (Feature::Clusters, true),
        (Feature::Weights, network.is_weighted()),
        (Feature::Attributes, holds_data && has_attributes),
        (
            Feature::Ids,
            holds_data
                && (subject.writing.keep_ids && network.id(0).is_some()
                    || subject.has_hidden_ids()),
        ),
    ];
    for (feature, _) in
        features.iter().filter(|&&(feature, is_present)| is_present && !format.holds(feature))
    {
        subject.warn(format!("{name} cannot carry {feature}, so they are left out"));
    }
    if subject.writing.edge_clusters && !format.holds(Feature::Attributes) {
        subject
            .warn(format!("`edge_clusters` has no effect on {name}, whose edges have no columns"));
    }
    Ok(())
}
