//! Edge lists for fiberlift: CSV and TSV written, and any table of text read.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_csv::csv());
//!
//! let bytes = b"# who eats whom\ngrass hare\nhare fox\n";
//! let input = fiberlift_io::Input::Bytes { name: "net.txt", bytes };
//! let loaded = registry.read_network(input, &Default::default())?;
//! assert_eq!((loaded.graph.node_count(), loaded.graph.edge_count()), (3, 2));
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod adjacency;
mod cells;
mod dictionary;
mod evidence;
mod read;
mod scan;
mod write;

use fiberlift_io::{Feature, Format, Setting, Shape};

use crate::read::EdgeList;
use crate::write::Delimited;

/// Comma-separated tables. The reader takes any delimiter.
pub fn csv() -> Format {
    tables(Format::new("csv", &["csv"], "Node and edge tables; any edge list is read"), ',')
}

/// Tab-separated tables.
pub fn tsv() -> Format {
    tables(Format::new("tsv", &["tsv", "tab"], "The same with tabs"), '\t')
}

/// Adjacency lists: each row is a node, and then the nodes that it sends to.
pub fn adjacency_list() -> Format {
    Format::new("adjlist", &["adjlist"], "A node and its targets on each line")
        .reads(adjacency::AdjacencyList)
}

fn tables(format: Format, delimiter: char) -> Format {
    let header = Setting::choice(
        "header",
        &["always", "first", "never"],
        "which parts start with the column names",
    );
    format
        .shaped(Shape::Tables)
        .setting(header)
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights, Feature::Lakes])
        .writes(Delimited(delimiter))
        .reads(EdgeList(delimiter))
}
