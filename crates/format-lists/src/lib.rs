//! Small formats of one record a line, which would otherwise pass for edge lists.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_lists::sif());
//!
//! let bytes = b"lacI represses lacZ lacY\n";
//! let input = fiberlift_io::Input::Bytes { name: "net.sif", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (3, 2));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod dimacs;
mod metis;
mod sif;
mod tgf;

use fiberlift_io::Format;

/// Cytoscape's simple interaction format.
pub fn sif() -> Format {
    Format::new("sif", &["sif"], "Cytoscape's simple interactions").reads(sif::Sif)
}

/// The formats of the DIMACS and PACE challenges.
pub fn dimacs() -> Format {
    Format::new("dimacs", &["dimacs"], "DIMACS challenge graphs").reads(dimacs::Dimacs)
}

/// The graphs of METIS and Chaco.
pub fn metis() -> Format {
    Format::new("metis", &["metis"], "METIS and Chaco graphs").reads(metis::Metis)
}

/// The Trivial Graph Format.
pub fn tgf() -> Format {
    Format::new("tgf", &["tgf"], "Trivial Graph Format").reads(tgf::Tgf)
}
