//! MATPOWER cases for fiberlift: the buses of a power grid, and its branches as undirected edges.
//!
//! A case is a MATLAB function. It is never run: only the tables that it spells out are read.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_matpower::matpower());
//!
//! let bytes = b"mpc.bus = [1 3; 2 1; 3 1];\nmpc.branch = [1 2 0.01 0.1];\n";
//! let input = fiberlift_io::Input::Bytes { name: "case3.m", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (3, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod case;
mod columns;
mod read;
mod statements;
mod table;

use fiberlift_io::Format;

/// MATPOWER's cases of versions 1 and 2, which are read but not written.
///
/// They are told by their content, since any MATLAB code ends in `.m`.
pub fn matpower() -> Format {
    Format::new("matpower", &[], "MATPOWER cases (.m): power grids").reads(read::Matpower)
}
