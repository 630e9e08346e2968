//! Pajek networks for fiberlift, as Pajek, networkx and igraph write them.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_pajek::pajek());
//!
//! let bytes = b"*Vertices 3\n*Arcs\n1 2\n";
//! let input = fiberlift_io::Input::Bytes { name: "net.net", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (3, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod read;
mod words;

use fiberlift_io::Format;

/// Pajek's format, which is read but not written.
pub fn pajek() -> Format {
    Format::new("pajek", &["net", "paj", "pajek"], "Pajek networks").reads(read::Pajek)
}
