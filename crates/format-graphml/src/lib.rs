//! GraphML for fiberlift: written for Gephi, networkx and igraph, and read from any source.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_graphml::graphml());
//!
//! let bytes = br#"<graphml><graph><edge source="a" target="b"/></graph></graphml>"#;
//! let input = fiberlift_io::Input::Bytes { name: "net.graphml", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (2, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod hexadecimal;
mod read;
mod write;

use fiberlift_io::{Feature, Format};

struct GraphMl;

/// The GraphML format.
pub fn graphml() -> Format {
    Format::new("graphml", &["graphml"], "For networkx, igraph and Gephi")
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights])
        .writes(GraphMl)
        .reads(GraphMl)
}
