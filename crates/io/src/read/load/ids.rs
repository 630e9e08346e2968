//! Node ids as a file spells them, and their codes.

use std::borrow::Cow;
use std::hash::BuildHasher;

use fiberlift_core::{Labels, limits};
use foldhash::fast::RandomState;
use unicode_normalization::UnicodeNormalization;

use crate::text::interner::{AT_ONCE, Key};
use crate::{Interner, Result, is_number, quote};

/// A code below this is the integer id itself; from here on it counts the other ids.
pub(super) const FIRST_NAME: u32 = 1 << 31;

/// An id as far as any thread can work it out.
#[derive(Clone, Copy)]
pub(crate) enum Id {
    Integer(u32),
    Name(Key),
}

impl Id {
    #[inline(always)]
    pub(crate) fn of(text: &str) -> Self {
        match plain_integer(text) {
            Some(number) => Self::Integer(number),
            None => Self::Name(Key::of(text)),
        }
    }
}

#[inline]
pub(super) fn plain_integer(id: &str) -> Option<u32> {
    let is_plain = matches!(id.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
    is_plain.then(|| id.parse().ok().filter(|&number| number < FIRST_NAME))?
}

pub(super) struct Ids {
    /// In lower case where case is ignored.
    names: Interner,
    /// Where case is ignored, the first spelling of each name.
    spellings: Option<Labels>,
}

impl Ids {
    pub(super) fn new(ignores_case: bool) -> Self {
        Self { names: Interner::default(), spellings: ignores_case.then(Labels::default) }
    }

    pub(super) fn name_count(&self) -> usize {
        self.names.texts.len()
    }

    pub(super) fn text_bytes(&self) -> u64 {
        self.names.texts.bytes()
    }

    pub(super) fn has_name(&self, id: &str) -> bool {
        if self.spellings.is_some() {
            self.names.contains(&id.to_lowercase())
        } else {
            self.names.contains(id)
        }
    }

    fn require_room(&self, names: usize) -> Result<()> {
        if (self.names.texts.len() + names) as u64 > limits::LOADED {
            return Err(
                fiberlift_core::Error::TooLarge { what: "nodes", limit: limits::LOADED }.into()
            );
        }
        Ok(())
    }

    /// Replaces `codes` with those of many ids, where case is not ignored.
    pub(super) fn code_all<'a>(
        &mut self,
        ids: &[Id],
        text: impl Fn(usize) -> &'a str,
        codes: &mut Vec<u32>,
    ) -> Result<()> {
        self.require_room(ids.len())?;
        codes.clear();
        for (ids, first) in ids.chunks(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
            self.names.prefetch(
                ids.iter().filter_map(|id| if let Id::Name(key) = id { Some(key) } else { None }),
            );
            codes.extend(ids.iter().zip(first..).map(|(id, place)| match id {
                Id::Integer(number) => *number,
                Id::Name(key) => FIRST_NAME + self.names.intern_key(key, || text(place)),
            }));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn code(&mut self, id: &str) -> Result<u32> {
        if let Some(number) = plain_integer(id) {
            return Ok(number);
        }
        self.require_room(1)?;
        let Some(spellings) = &mut self.spellings else {
            return Ok(FIRST_NAME + self.names.intern(id));
        };
        let index = self.names.intern(&id.to_lowercase());
        if index as usize == spellings.len() {
            spellings.push(id);
        }
        Ok(FIRST_NAME + index)
    }

    pub(super) fn text(&self, code: u32) -> Cow<'_, str> {
        let texts = self.spellings.as_ref().unwrap_or(&self.names.texts);
        let name = code.checked_sub(FIRST_NAME).and_then(|index| texts.get(index as usize));
        name.map_or_else(|| code.to_string().into(), Cow::Borrowed)
    }

    /// A note on a word among ids that are numbers.
    pub(super) fn stray_word(&self, nodes: usize) -> Option<String> {
        let names = &self.names.texts;
        let word =
            (5 * names.len() <= nodes).then(|| names.iter().find(|text| !is_number(text)))??;
        Some(format!("most ids are numbers, but {} is read as a node too", quote(word)))
    }

    /// Sorting hashes is faster than a table of the names.
    fn may_have_twins(&self) -> bool {
        let (hasher, mut folded) = (RandomState::default(), String::new());
        let hash = |text: &str| {
            text.clone_into(&mut folded);
            folded.make_ascii_lowercase();
            if text.is_ascii() {
                hasher.hash_one(&folded)
            } else {
                hasher.hash_one(text.nfkc().collect::<String>().to_lowercase())
            }
        };
        let mut hashes: Vec<u64> = self.names.texts.iter().map(hash).collect();
        hashes.sort_unstable();
        hashes.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// A note on one name spelled in two ways.
    pub(super) fn twins(&self) -> Option<String> {
        let is_plain =
            |text: &str| text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
        if !self.may_have_twins() {
            return None;
        }
        let mut folded = foldhash::HashMap::default();
        self.names.texts.iter().filter(|text| !is_plain(text)).find_map(|text| {
            let key = if text.is_ascii() {
                text.to_ascii_lowercase()
            } else {
                text.nfkc().collect::<String>().to_lowercase()
            };
            let other = if is_plain(&key) && self.names.contains(&key) {
                key
            } else {
                folded.insert(key, text)?.to_owned()
            };
            let advice = if other.to_lowercase() == text.to_lowercase() {
                "; `ignore_case` joins such names"
            } else {
                ""
            };
            Some(format!(
                "{} and {} are read as different nodes{advice}",
                quote(&other),
                quote(text)
            ))
        })
    }
}
