//! GEXF for fiberlift: the format that opens fully styled in Gephi and Gephi Lite.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_gexf::gexf());
//!
//! let bytes = br#"<gexf><graph><edges><edge source="a" target="b"/></edges></graph></gexf>"#;
//! let input = fiberlift_io::Input::Bytes { name: "net.gexf", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (2, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod read;
mod write;

use fiberlift_io::{Feature, Format, Setting};

struct Gexf;

/// The GEXF format.
pub fn gexf() -> Format {
    Format::new("gexf", &["gexf"], "Opens styled in Gephi and Gephi Lite")
        .setting(Setting::choice("version", &["1.3", "1.2"], "networkx before 3.6 needs 1.2"))
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights])
        .writes(Gexf)
        .reads(Gexf)
}
