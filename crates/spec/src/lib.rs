//! Quotient files for fiberlift: TOML, JSON, and a bare matrix as people type, paste or save it.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_spec::matrix());
//!
//! let input = fiberlift_io::Input::Bytes { name: "pasted", bytes: b"Q = [0 3; 2 0];" };
//! let loaded = registry.read_quotient(input, &Default::default())?;
//! assert_eq!(loaded.quotient.in_degree(0), 3);
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod bare;
mod document;
mod lists;
mod plain_toml;
mod read;
mod write;

use fiberlift_io::{Feature, Format, Shape};

use crate::bare::Bare;

struct Toml;
struct Json;

/// Quotient files in TOML.
pub fn toml() -> Format {
    Format::new("toml", &["toml"], "A quotient file")
        .shaped(Shape::Quotient)
        .holding(&[Feature::Weights])
        .writes(Toml)
        .reads(Toml)
}

/// Quotient files in JSON.
pub fn json() -> Format {
    Format::new("json", &["json"], "The same in JSON")
        .shaped(Shape::Quotient)
        .holding(&[Feature::Weights])
        .writes(Json)
        .reads(Json)
}

/// A bare matrix, with a row for each receiver.
pub fn matrix() -> Format {
    let format =
        Format::new("matrix", &["txt"], "A bare matrix: typed, pasted or from a spreadsheet");
    format
        .shaped(Shape::Quotient)
        .dropping(Feature::EdgeTypes)
        .holding(&[Feature::Weights])
        .writes(Bare)
        .reads(Bare)
}
