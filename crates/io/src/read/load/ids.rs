//! Node ids as a file spells them, and their numbering from 0.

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
    #[inline]
    pub(crate) fn of(text: &str) -> Self {
        plain_integer(text).map_or_else(|| Self::Name(Key::of(text)), Self::Integer)
    }
}

#[inline]
fn plain_integer(id: &str) -> Option<u32> {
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
            self.names.fetch(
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

    /// Numbers the declared nodes in their order, then the others: by value if all ids are
    /// integers, else as the edges meet them.
    pub(super) fn number(&self, declared: &[u32], sources: &[u32], targets: &[u32]) -> Numbering {
        // Edges within a declared run of integers add no node, and need no second look.
        let run_start = declared.first().filter(|&&first| {
            declared.iter().copied().eq(first..first.saturating_add(declared.len() as u32))
        });
        let is_covered = run_start.is_some_and(|&first| {
            let is_inside = |ends: &[u32]| {
                ends.iter().fold(true, |all, code| {
                    all & (code.wrapping_sub(first) < declared.len() as u32)
                })
            };
            is_inside(sources) && is_inside(targets)
        });
        // Nor do names that the edges alone met, and met in order.
        let meet = |next: u32, &code: &u32| {
            if code > next || code < FIRST_NAME { u32::MAX } else { next + u32::from(code == next) }
        };
        let names = FIRST_NAME..FIRST_NAME + self.names.texts.len() as u32;
        let mut pairs = sources.iter().zip(targets);
        let next = |next, (source, target)| {
            Some(meet(meet(next, source), target)).filter(|&next| next < u32::MAX)
        };
        if declared.is_empty() && pairs.try_fold(FIRST_NAME, next) == Some(names.end) {
            let named = (0..names.len() as u32).collect();
            return Numbering {
                codes: names.collect(),
                declared: 0,
                dense: Vec::new(),
                sparse: Default::default(),
                named,
            };
        }
        let (sources, targets) = if is_covered { (&[][..], &[][..]) } else { (sources, targets) };
        let all = || declared.iter().chain(sources).chain(targets).copied();
        let integers = all()
            .map(|code| if code < FIRST_NAME { code + 1 } else { 0 })
            .fold(0, u32::max) as usize;
        let is_dense = integers <= 4 * (declared.len() + sources.len()) + 1024;
        let mut sparse = foldhash::HashMap::default();
        if !is_dense {
            sparse.extend(all().filter(|&code| code < FIRST_NAME).map(|code| (code, ABSENT)));
        }
        let mut numbering = Numbering {
            codes: Vec::new(),
            declared: 0,
            dense: vec![ABSENT; if is_dense { integers } else { 0 }],
            sparse,
            named: vec![ABSENT; self.names.texts.len()],
        };
        declared.iter().for_each(|&code| numbering.add(code));
        numbering.declared = numbering.codes.len();
        if !numbering.named.is_empty() {
            sources
                .iter()
                .zip(targets)
                .flat_map(|(&source, &target)| [source, target])
                .for_each(|code| numbering.add(code));
        } else if is_dense {
            // A bit a node stays in the cache where a number a node would not.
            let mut seen = vec![0u64; integers.div_ceil(64)];
            sources
                .iter()
                .chain(targets)
                .for_each(|&code| seen[code as usize / 64] |= 1 << (code % 64));
            (0..integers as u32)
                .filter(|&code| seen[code as usize / 64] >> (code % 64) & 1 == 1)
                .for_each(|code| numbering.add(code));
        } else {
            let mut codes: Vec<u32> = numbering.sparse.keys().copied().collect();
            codes.sort_unstable();
            codes.into_iter().for_each(|code| numbering.add(code));
        }
        numbering
    }
}

const ABSENT: u32 = u32::MAX;

pub(super) struct Numbering {
    /// The code of each node.
    pub(super) codes: Vec<u32>,
    /// How many of them were declared.
    pub(super) declared: usize,
    dense: Vec<u32>,
    sparse: foldhash::HashMap<u32, u32>,
    named: Vec<u32>,
}

impl Numbering {
    fn add(&mut self, code: u32) {
        let slot = match code.checked_sub(FIRST_NAME) {
            Some(index) => &mut self.named[index as usize],
            None => self
                .dense
                .get_mut(code as usize)
                .unwrap_or_else(|| self.sparse.entry(code).or_insert(ABSENT)),
        };
        if *slot == ABSENT {
            *slot = self.codes.len() as u32;
            self.codes.push(code);
        }
    }

    pub(super) fn node(&self, code: u32) -> Option<u32> {
        let slot = match code.checked_sub(FIRST_NAME) {
            Some(index) => self.named.get(index as usize),
            None => self.dense.get(code as usize).or_else(|| self.sparse.get(&code)),
        };
        slot.copied().filter(|&node| node != ABSENT)
    }

    /// The first code, if the codes are consecutive.
    pub(super) fn offset(&self) -> Option<u32> {
        let first = *self.codes.first()?;
        self.codes.iter().zip(first..).all(|(&code, expected)| code == expected).then_some(first)
    }

    /// Turns the codes that were numbered into node numbers.
    pub(super) fn apply(&self, codes: &mut [u32]) {
        match self.offset() {
            Some(offset) => codes.iter_mut().for_each(|code| *code -= offset),
            None => codes.iter_mut().for_each(|code| *code = self.node(*code).unwrap_or(ABSENT)),
        }
    }
}
