//! Networks in JSON for fiberlift: node-link, as networkx and d3 have it, and Cytoscape's.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_json::node_link());
//!
//! let bytes = br#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}"#;
//! let input = fiberlift_io::Input::Bytes { name: "net.json", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (2, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod flat;
mod read;
mod scan;

use fiberlift_io::Format;

/// Lists of nodes and edges in JSON, which are read but not written.
pub fn node_link() -> Format {
    Format::new("nodelink", &["cyjs"], "Node-link and Cytoscape JSON")
        .standing_for(&["json"])
        .reads(read::NodeLink)
}
