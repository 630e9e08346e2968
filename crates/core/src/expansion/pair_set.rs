use foldhash::HashSet;

use crate::support::cache;

/// Up to this degree, a node's pairs are kept side by side and scanned.
const MOST_IN_ROW: u64 = 32;
const FREE: u32 = u32::MAX;

/// The members at the two ends of an edge; inside one cluster, the lower first.
pub(super) type Pair = [u32; 2];

/// A set of pairs: a bitmap wherever that is the smaller form.
pub(super) enum PairSet {
    Bitmap {
        words: Vec<u64>,
        width: u64,
    },
    /// For each second end, its first ends.
    Rows {
        lows: Vec<u32>,
        width: usize,
    },
    Hashed(HashSet<Pair>),
}

impl PairSet {
    /// `degree` is that of the second ends.
    pub fn new([width, height]: [u64; 2], degree: u64, pairs: usize) -> Self {
        let words = (width * height).div_ceil(64);
        if words <= 2 * pairs as u64 + 1 {
            PairSet::Bitmap { words: vec![0; words as usize], width }
        } else if degree <= MOST_IN_ROW {
            // A switch adds its edges before it takes the last one away.
            let width = degree as usize + 1;
            PairSet::Rows { lows: vec![FREE; height as usize * width], width }
        } else {
            PairSet::Hashed(HashSet::with_capacity_and_hasher(pairs, Default::default()))
        }
    }

    fn locate([low, high]: Pair, width: u64) -> (usize, u64) {
        let bit = u64::from(high) * width + u64::from(low);
        ((bit / 64) as usize, 1 << (bit % 64))
    }

    pub fn contains(&self, pair: Pair) -> bool {
        match self {
            PairSet::Bitmap { words, width } => {
                let (word, mask) = PairSet::locate(pair, *width);
                words[word] & mask != 0
            }
            PairSet::Rows { lows, width } => {
                lows[pair[1] as usize * width..][..*width].contains(&pair[0])
            }
            PairSet::Hashed(set) => set.contains(&pair),
        }
    }

    /// Brings the places of these pairs into the cache, all at once.
    /// Gain: 1.9× on `expand --undirected`.
    pub fn prefetch(&self, pairs: &[Pair]) {
        if let PairSet::Rows { lows, width } = self {
            for start in pairs.iter().map(|pair| pair[1] as usize * width) {
                cache::prefetch(lows, start);
                cache::prefetch(lows, start + width - 1);
            }
        }
    }

    /// Whether the pair is new.
    pub fn insert(&mut self, pair: Pair) -> bool {
        match self {
            PairSet::Bitmap { words, width } => {
                let (word, mask) = PairSet::locate(pair, *width);
                let fresh = words[word] & mask == 0;
                words[word] |= mask;
                fresh
            }
            PairSet::Rows { lows, width } => {
                let row = &mut lows[pair[1] as usize * *width..][..*width];
                let fresh = row.iter().fold(true, |fresh, &low| fresh & (low != pair[0]));
                if fresh {
                    // At the front, since a store whose place must be looked up holds up later loads.
                    row.copy_within(..*width - 1, 1);
                    row[0] = pair[0];
                }
                fresh
            }
            PairSet::Hashed(set) => set.insert(pair),
        }
    }

    pub fn remove(&mut self, pair: Pair) {
        match self {
            PairSet::Bitmap { words, width } => {
                let (word, mask) = PairSet::locate(pair, *width);
                words[word] &= !mask;
            }
            PairSet::Rows { lows, width } => {
                let row = &mut lows[pair[1] as usize * *width..][..*width];
                if let Some(place) = row.iter().position(|&low| low == pair[0]) {
                    row[place] = FREE;
                    row[place..].rotate_left(1);
                }
            }
            PairSet::Hashed(set) => drop(set.remove(&pair)),
        }
    }
}
