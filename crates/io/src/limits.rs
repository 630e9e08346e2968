//! Bounds on what is read. Those of the model are in [`fiberlift_core::limits`].

/// The most bytes in one line of a table, or in one tag, text or token of a document.
pub const LINE: usize = 64 << 20;

/// The deepest nesting of XML elements and of DOT subgraphs.
pub const NESTING: usize = 200;

/// The most nodes or edges that a file may imply without listing them one by one.
pub const IMPLIED: u64 = 100_000_000;

/// Compressed input may grow to this many bytes, whatever its own size.
pub const DECOMPRESSED: u64 = 16 << 20;

/// Beyond [`DECOMPRESSED`], compressed input may grow by this factor.
pub const DECOMPRESSION_RATIO: u64 = 500;

/// The most attributes of nodes, and of edges, that are kept.
pub const ATTRIBUTES: usize = 10_000;

/// The most bytes that so many compressed ones may become.
pub fn unpacked(packed: u64) -> u64 {
    DECOMPRESSED.max(packed.saturating_mul(DECOMPRESSION_RATIO))
}
