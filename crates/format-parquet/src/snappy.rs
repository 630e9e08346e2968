//! Snappy for a page of 64-bit ids.
//!
//! Only the two low bytes of a random id are noise. So each id becomes those two as a literal,
//! and a copy of the other six from the latest id that shares them: five bytes in all.
//! Gain: 1.8× on writing the edges of an expansion, over the crate `snap`.

/// The most bytes that one id takes, with room for a word to spill.
const LONGEST: usize = 12;
/// The reach of a copy with a one-byte offset, and of one with two, in bytes.
const NEAR: usize = 1 << 11;
const FAR: usize = 1 << 16;

const fn literal(size: u64) -> u64 {
    (size - 1) << 2
}

const fn near_copy(size: u64, distance: u64) -> u64 {
    1 | (size - 4) << 2 | (distance >> 8) << 5 | (distance & 0xFF) << 8
}

const fn far_copy(size: u64, distance: u64) -> u64 {
    2 | (size - 1) << 2 | distance << 8
}

/// Compresses the little-endian bytes of `nodes`, each plus 1.
pub(crate) fn compress_ids(nodes: &[u64]) -> Vec<u8> {
    let mut out = vec![0; LONGEST * (nodes.len() + 1)];
    let mut header = Vec::new();
    push_varint(&mut header, 8 * nodes.len() as u64);
    out[..header.len()].copy_from_slice(&header);
    let mut written = header.len();
    // By the third and fourth byte: the upper six bytes of the latest id, and its place.
    let mut latest = vec![(u64::MAX, 0usize); 1 << 11];
    for (place, node) in nodes.iter().enumerate() {
        let id = node + 1;
        let (upper, earlier) =
            std::mem::replace(&mut latest[(id >> 16) as usize % (1 << 11)], (id >> 16, place));
        let distance = 8 * (place - earlier);
        let room = &mut out[written..written + LONGEST];
        if upper == id >> 16 && distance < FAR {
            let is_near = distance < NEAR;
            let [near, far] = [near_copy, far_copy].map(|copy| copy(6, distance as u64));
            let copy = std::hint::select_unpredictable(is_near, near, far);
            room[..8]
                .copy_from_slice(&(literal(2) | (id & 0xFFFF) << 8 | copy << 24).to_le_bytes());
            written += 6 - usize::from(is_near);
        } else if place > 0 && id >> 32 == (nodes[place - 1] + 1) >> 32 {
            room[..8].copy_from_slice(
                &(literal(4) | (id & 0xFFFF_FFFF) << 8 | near_copy(4, 8) << 40).to_le_bytes(),
            );
            written += 7;
        } else {
            room[0] = literal(8) as u8;
            room[1..9].copy_from_slice(&id.to_le_bytes());
            written += 9;
        }
    }
    out.truncate(written);
    out
}

/// Seven bits a byte, lowest first, as both Snappy and Parquet spell lengths.
pub(crate) fn push_varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_general_decoder_gets_the_ids_back_at_every_magnitude() {
        for bits in 1..=62 {
            for count in [0, 1, 2, 20_000] {
                let nodes: Vec<u64> = (0..count)
                    .map(|index: u64| {
                        (index * index).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)
                    })
                    .collect();
                let plain: Vec<u8> =
                    nodes.iter().flat_map(|node| (node + 1).to_le_bytes()).collect();
                assert!(
                    snap::raw::Decoder::new().decompress_vec(&compress_ids(&nodes)).unwrap()
                        == plain,
                    "{bits} bits"
                );
            }
        }
    }
}
