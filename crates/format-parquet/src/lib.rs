//! Parquet and Arrow IPC for fiberlift: nodes as `id`, `label` and `cluster`, edges as `src` and
//! `dst`, in types and encodings that data lakes read by default.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_parquet::parquet());
//! assert_eq!(registry.find("parquet")?.shape, fiberlift_io::Shape::Tables);
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod batches;
mod ends;
mod ipc;
mod load;
mod matrix;
mod members;
mod pages;
mod pandas;
mod read;
mod records;
mod rows;
mod scan;
mod shared_file;
mod snappy;
mod start;
mod tables;
mod texts;
mod write;

use fiberlift_io::{Feature, Format, Shape};

#[doc(hidden)]
pub use crate::batches::TableBatches;
#[doc(hidden)]
pub use crate::ipc::load_batches;

struct Parquet;

/// The formats whose names say that a table is a list of edges, or a matrix.
const READ_AS: [&str; 2] = ["csv", "matrix"];

/// The Parquet format.
pub fn parquet() -> Format {
    let format =
        Format::new("parquet", &["parquet", "pq"], "Tables for data lakes: Spark, DuckDB, Trino");
    format
        .binary()
        .shaped(Shape::Tables)
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights, Feature::Lakes])
        .standing_for(&READ_AS)
        .writes(Parquet)
        .reads(Parquet)
}

/// Arrow IPC: the file form in a file, the stream form in `.arrows`, on standard output and in pipes.
pub fn arrow() -> Format {
    let format = Format::new(
        "arrow",
        &["arrow", "feather", "arrows", "ipc"],
        "Arrow IPC tables, as a file or a stream",
    );
    format
        .binary()
        .shaped(Shape::Tables)
        .holding(&[Feature::Attributes, Feature::Ids, Feature::Weights, Feature::Lakes])
        .standing_for(&READ_AS)
        .writes(ipc::Ipc)
        .reads(ipc::Ipc)
}
