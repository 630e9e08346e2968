//! Boolean rules for fiberlift, as BoolNet, PyBoolNet, bioLQM and AEON write them. The network has
//! an edge from each variable of a rule to the rule's target.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_bnet::bnet());
//!
//! let bytes = b"targets, factors\nlacZ, crp & !lacI\nlacI, 1\ncrp, 1\n";
//! let input = fiberlift_io::Input::Bytes { name: "lac.bnet", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (3, 2));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod formula;
mod read;
mod rules;

use fiberlift_io::Format;

/// Boolean rules, which are read but not written.
pub fn bnet() -> Format {
    Format::new("bnet", &["bnet"], "Boolean rules, as in BoolNet").reads(read::Bnet)
}
