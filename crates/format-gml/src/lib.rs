//! GML for fiberlift, as networkx, igraph, Gephi and yEd write it.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_gml::gml());
//!
//! let bytes = b"graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]";
//! let input = fiberlift_io::Input::Bytes { name: "net.gml", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (2, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod lexer;
mod read;

use fiberlift_io::Format;

/// The Graph Modelling Language, which is read but not written.
pub fn gml() -> Format {
    Format::new("gml", &["gml"], "Graph Modelling Language").reads(read::Gml)
}
