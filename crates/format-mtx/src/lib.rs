//! MatrixMarket for fiberlift. As in the paper, a row is a receiver and a column a sender.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_mtx::mtx());
//!
//! let bytes = b"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n2 1\n";
//! let input = fiberlift_io::Input::Bytes { name: "net.mtx", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (3, 1));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod comments;
mod read;
mod write;

use fiberlift_io::{Feature, Format, Setting};

struct MatrixMarket;

/// The MatrixMarket format.
pub fn mtx() -> Format {
    Format::new("mtx", &["mtx", "mm"], "MatrixMarket, for SciPy, MATLAB and Julia")
        .setting(Setting::choice("rows", &["receivers", "senders"], "what a row stands for"))
        .dropping(Feature::EdgeTypes)
        .holding(&[Feature::Weights])
        .writes(MatrixMarket)
        .reads(MatrixMarket)
}
