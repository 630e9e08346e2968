//! Numbers for names. With many names every lookup misses the cache, so a slot holds the name
//! itself, and the slots of a batch are fetched together.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use fiberlift_core::{Labels, cache};
use foldhash::fast::RandomState;

/// Longer names stand in their slots as hashes.
const LONGEST_INLINE: usize = 19;
/// So many slots are worth fetching together.
pub(crate) const AT_ONCE: usize = 128;

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// A name in the form of a slot, which any thread can work out.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    words: [u32; 5],
    hash: u32,
}

impl Key {
    #[inline(always)]
    pub(crate) fn of(text: &str) -> Self {
        let (bytes, len) = (text.as_bytes(), text.len());
        // With the length beside them, pieces that overlap tell a name as well as its bytes do.
        let word =
            |at: usize| bytes[at..].first_chunk().map_or(0, |&word| u32::from_le_bytes(word));
        let words = match len {
            0..4 => {
                [bytes.iter().fold(0, |all, &byte| all << 8 | u32::from(byte)), 0, 0, 0, len as u32]
            }
            4..8 => [word(0), word(len - 4), 0, 0, len as u32],
            8..=16 => [word(0), word(4), word(len - 8), word(len - 4), len as u32],
            17..=LONGEST_INLINE => {
                [word(0), word(4), word(8), word(12), word(len - 4) & !0xFF | len as u32]
            }
            _ => {
                let hash = HASHER.hash_one(bytes);
                [hash as u32, (hash >> 32) as u32, 0, 0, 0xFF]
            }
        };
        Self { words, hash: hash(words) }
    }
}

#[inline]
fn hash([a, b, c, d, e]: [u32; 5]) -> u32 {
    let joined = |low, high| u64::from(low) | u64::from(high) << 32;
    let hash = HASHER.hash_one((joined(a, b), joined(c, d), e));
    (hash ^ hash >> 32) as u32
}

#[derive(Clone, Copy, Default)]
struct Slot {
    words: [u32; 5],
    /// From 1; 0 is a free slot.
    number: u32,
}

/// Gives each distinct text a number, from 0 and in order of first appearance.
///
/// ```
/// let mut numbers = Vec::new();
/// fiberlift_io::Interner::default().intern_all(&["b", "a", "b"], &mut numbers);
/// assert_eq!(numbers, [0, 1, 0]);
/// ```
pub struct Interner {
    pub(crate) texts: Labels,
    /// A power of two of them.
    slots: Vec<Slot>,
}

impl Default for Interner {
    fn default() -> Self {
        Self { texts: Labels::default(), slots: vec![Slot::default(); 16] }
    }
}

impl Interner {
    /// The texts, by their numbers.
    pub fn texts(&self) -> &Labels {
        &self.texts
    }

    /// Appends the number of each text to `numbers`, several times faster than one by one.
    pub fn intern_all(&mut self, texts: &[&str], numbers: &mut Vec<u32>) {
        let mut keys = Vec::with_capacity(AT_ONCE);
        for texts in texts.chunks(AT_ONCE) {
            keys.clear();
            keys.extend(texts.iter().map(|text| Key::of(text)));
            self.prefetch(keys.iter());
            numbers.extend(keys.iter().zip(texts).map(|(key, text)| self.intern_key(key, || text)));
        }
    }

    #[inline]
    pub(crate) fn intern(&mut self, text: &str) -> u32 {
        self.intern_key(&Key::of(text), || text)
    }

    /// Gain: 1.5× on `quotient` of a CSV file of names.
    pub(crate) fn prefetch<'a>(&self, keys: impl Iterator<Item = &'a Key>) {
        let mask = self.slots.len() - 1;
        for home in keys.map(|key| key.hash as usize) {
            cache::prefetch(&self.slots, home & mask);
            cache::prefetch(&self.slots, (home + 1) & mask);
        }
    }

    #[inline]
    pub(crate) fn intern_key<'a>(&mut self, key: &Key, text: impl Fn() -> &'a str) -> u32 {
        let place = self.place(key, &text);
        self.slots[place].number.checked_sub(1).unwrap_or_else(|| self.insert(place, key, text()))
    }

    /// The slot of a name, or else the free one that it would take.
    #[inline]
    fn place<'a>(&self, key: &Key, text: impl Fn() -> &'a str) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = key.hash as usize & mask;
        loop {
            let Slot { words, number } = &self.slots[place];
            let is_same =
                || key.words[4] != 0xFF || self.texts.get(*number as usize - 1) == Some(text());
            if *number == 0 || *words == key.words && is_same() {
                return place;
            }
            place = (place + 1) & mask;
        }
    }

    #[inline(never)]
    fn insert(&mut self, place: usize, key: &Key, text: &str) -> u32 {
        self.texts.push(text);
        self.slots[place] = Slot { words: key.words, number: self.texts.len() as u32 };
        if 8 * self.texts.len() > 5 * self.slots.len() {
            let mask = 2 * self.slots.len() - 1;
            let old = std::mem::replace(&mut self.slots, vec![Slot::default(); mask + 1]);
            for slot in old.into_iter().filter(|slot| slot.number > 0) {
                let mut place = hash(slot.words) as usize & mask;
                while self.slots[place].number > 0 {
                    place = (place + 1) & mask;
                }
                self.slots[place] = slot;
            }
        }
        self.texts.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn contains(&self, text: &str) -> bool {
        self.slots[self.place(&Key::of(text), || text)].number > 0
    }

    pub(crate) fn strings(&self) -> Vec<String> {
        self.texts.iter().map(String::from).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn names_of_every_length_that_differ_in_one_byte_are_told_apart() {
        let changed = |len, at, byte| {
            (0..len).map(|place| if place == at { byte } else { '\0' }).collect::<String>()
        };
        let names: Vec<String> = (0..40)
            .flat_map(|len| {
                (0..=len).flat_map(move |at| ['a', 'b'].map(|byte| changed(len, at, byte)))
            })
            .collect();
        let names: Vec<&str> = names.iter().chain(names.iter().rev()).map(String::as_str).collect();
        let (mut numbers, mut plain) = (Vec::new(), HashMap::new());
        Interner::default().intern_all(&names, &mut numbers);
        for (name, number) in names.into_iter().zip(numbers) {
            let fresh = plain.len() as u32;
            assert_eq!(number, *plain.entry(name).or_insert(fresh));
        }
    }
}
