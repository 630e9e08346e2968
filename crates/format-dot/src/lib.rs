//! DOT for fiberlift: the whole language read, and flat files written that Graphviz draws as
//! positioned and that Gephi and networkx also open.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_dot::dot());
//!
//! let bytes = b"digraph { a -> {b c} -> d }";
//! let input = fiberlift_io::Input::Bytes { name: "net.dot", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (4, 4));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod clusters;
mod integers;
mod lexer;
mod merged;
mod pdf;
mod read;
mod sink;
mod strings;
mod tokens;
mod write;

use fiberlift_io::{Feature, Format, Shape};

struct Dot;

/// The DOT format.
pub fn dot() -> Format {
    Format::new("dot", &["dot", "gv"], "For Graphviz; `neato -n2` keeps the positions")
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights])
        .writes(Dot)
        .reads(Dot)
}

/// PDF, drawn by an installed Graphviz.
pub fn pdf() -> Format {
    Format::new("pdf", &["pdf"], "A picture drawn by an installed Graphviz")
        .binary()
        .shaped(Shape::Picture)
        .holding(&[Feature::Weights])
        .writes(pdf::Pdf)
}
