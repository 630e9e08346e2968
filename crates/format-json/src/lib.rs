//! Networks in JSON for fiberlift: node-link, as networkx and d3 have it, arrays of edges, and
//! Cytoscape's own JSON, CX and CX2.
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

mod cx;
mod ends;
mod flat;
mod items;
mod lists;
mod parse;
mod read;
mod scan;

use fiberlift_io::Format;

/// Lists of nodes and edges in JSON, which are read but not written.
pub fn node_link() -> Format {
    Format::new("nodelink", &["cyjs"], "JSON: node-link, Cytoscape's, or a list of edges")
        .standing_for(&["json"])
        .reads(read::NodeLink)
}

/// The Cytoscape Exchange format of both versions, which is read but not written. Register it
/// before [`node_link`], which takes any array of objects.
pub fn cx() -> Format {
    Format::new("cx", &["cx", "cx2"], "Cytoscape Exchange, as NDEx serves it")
        .standing_for(&["json"])
        .reads(cx::Cx)
}
