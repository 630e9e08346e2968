//! Excel and OpenDocument workbooks for fiberlift. A sheet is read by the rules for text, so the
//! formats of tables and matrices must be registered too.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_sheet::sheet());
//! assert!(registry.find("xlsx")?.importer.is_some());
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod claims;
mod grid;
mod merges;
mod read;
mod workbook;

use fiberlift_io::Format;

/// Workbooks, which are read but not written.
pub fn sheet() -> Format {
    Format::new(
        "sheet",
        &["xlsx", "xlsm", "xlsb", "xls", "ods"],
        "Excel and OpenDocument workbooks",
    )
    .binary()
    .standing_for(&["csv", "tsv", "matrix", "adjlist"])
    .reads(read::Sheet)
}
