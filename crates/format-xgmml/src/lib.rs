//! XGMML for fiberlift: the format that opens coloured and positioned in Cytoscape.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_xgmml::xgmml());
//! assert!(registry.find("xgmml")?.exporter.is_some());
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod groups;
mod read;
mod write;

use fiberlift_io::{Feature, Format};

struct Xgmml;

/// The XGMML format.
pub fn xgmml() -> Format {
    Format::new("xgmml", &["xgmml"], "Opens styled in Cytoscape")
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights])
        .writes(Xgmml)
        .reads(Xgmml)
}
