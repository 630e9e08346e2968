//! Bounds on what is read. Those of the model are in [`fiberlift_core::limits`].

use std::io::{self, Read};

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

/// The bytes that the zeros of a compressed matrix may add to that: enough for 5,000 nodes in
/// double precision. Zeros shrink a thousandfold, so such a matrix looks like a bomb.
pub const ZERO_BYTES: u64 = 256 << 20;

/// The most such zeros in a matrix of text, where each takes far more memory than bytes.
pub const ZERO_CELLS: u64 = 5_000 * 5_000;

/// The most attributes of nodes, and of edges, that are kept.
pub const ATTRIBUTES: usize = 10_000;

/// The most bytes that so many compressed ones may become.
pub fn unpacked(packed: u64) -> u64 {
    DECOMPRESSED.max(packed.saturating_mul(DECOMPRESSION_RATIO))
}

/// Holds what one file unpacks to against the limits above.
#[doc(hidden)]
#[derive(Default)]
pub struct Meter {
    charged: u64,
    zero_bytes: u64,
    zero_cells: u64,
}

impl Meter {
    /// Zeros are looked for in blocks that are longer than the rows of an edge list.
    const BLOCK: usize = 64;
    /// The bytes that are unpacked between two looks at the limit.
    const PIECE: u64 = 1 << 20;

    /// Counts bytes that take the place of `packed` ones. Returns whether they are within the limit.
    #[must_use]
    pub fn charge(&mut self, size: u64, packed: u64) -> bool {
        self.charged = self.charged.saturating_add(size);
        self.charged <= unpacked(packed)
    }

    /// Unpacks all of `reader`, or returns nothing if it goes past the limit.
    pub fn unpack(&mut self, mut reader: impl Read, packed: u64) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        loop {
            let start = bytes.len();
            if reader.by_ref().take(Self::PIECE).read_to_end(&mut bytes)? == 0 {
                return Ok(Some(bytes));
            }
            if !self.charge_data(&bytes[start..], packed) {
                return Ok(None);
            }
        }
    }

    /// Counts data that may be a matrix, whose zeros are counted apart.
    #[must_use]
    pub(crate) fn charge_data(&mut self, data: &[u8], packed: u64) -> bool {
        // Ordinary files stay far below the limit, and are spared the search.
        if self.charged <= unpacked(packed) / 2 {
            return self.charge(data.len() as u64, packed);
        }
        let others = data.chunks(Self::BLOCK).filter(|block| !self.take_zeros(block));
        let size = others.map(|block| block.len() as u64).sum();
        self.charge(size, packed)
    }

    /// Whether so many more bytes could be within the limit, if they were zeros.
    pub fn could_take(&self, size: u64, packed: u64) -> bool {
        size <= unpacked(packed).saturating_sub(self.charged).saturating_add(ZERO_BYTES)
    }

    fn take_zeros(&mut self, block: &[u8]) -> bool {
        let Some(cells) = zero_cells(block) else { return false };
        let bytes = block.len() as u64;
        if self.zero_bytes + bytes > ZERO_BYTES || self.zero_cells + cells > ZERO_CELLS {
            return false;
        }
        self.zero_bytes += bytes;
        self.zero_cells += cells;
        true
    }
}

/// If the block is all zeros, the number of cells of text among them, such as `0,` or `0.0e+00 `.
fn zero_cells(block: &[u8]) -> Option<u64> {
    if block == &[0; Meter::BLOCK][..block.len()] {
        return Some(0);
    }
    let mut separators = 0;
    for byte in block {
        match byte {
            b',' | b';' | b'\t' | b' ' => separators += 1,
            b'0' | b'.' | b'e' | b'E' | b'+' => {}
            _ => return None,
        }
    }
    (separators > 0 && block.contains(&b'0')).then_some(separators)
}

/// The error for input that a [`Meter`] has stopped.
#[doc(hidden)]
pub fn unpacks_too_far() -> crate::Error {
    crate::Error::invalid(format!(
        "it unpacks to over {} MiB and over {DECOMPRESSION_RATIO} times its size, which is the limit; if that is right, unpack it first",
        DECOMPRESSED >> 20
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mebibytes of this pattern that a tiny file may unpack to.
    fn mebibytes_allowed(pattern: &[u8]) -> u64 {
        let data = pattern.repeat((1 << 20) / pattern.len());
        let mut meter = Meter::default();
        (0..1000).take_while(|_| meter.charge_data(&data, 1)).count() as u64
    }

    #[test]
    fn only_the_zeros_of_a_matrix_go_beyond_the_limit_and_not_for_ever() {
        for pattern in [&b" "[..], b"0", b",", b"0 0\n", b"1,"] {
            assert_eq!(mebibytes_allowed(pattern), 16, "{pattern:?}");
        }
        assert_eq!(mebibytes_allowed(b"\0"), 16 + 256);
        assert_eq!(mebibytes_allowed(b"0,"), 16 + ((2 * ZERO_CELLS) >> 20));
    }
}
