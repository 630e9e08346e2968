//! The nodes so far whose ids are small integers, and the plain edges between them.

use foldhash::HashSet;

/// A set that stays in the cache if its members are close together.
#[derive(Default)]
pub(crate) struct Integers {
    low: Vec<u64>,
    high: HashSet<u32>,
}

impl Integers {
    const LOW: u32 = 1 << 26;

    #[inline]
    fn contains(&self, number: u32) -> bool {
        self.low
            .get(number as usize / 64)
            .map_or_else(|| self.high.contains(&number), |word| word >> (number % 64) & 1 == 1)
    }

    /// Says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, number: u32) -> bool {
        if self.contains(number) {
            return false;
        }
        if number >= Self::LOW {
            return self.high.insert(number);
        }
        self.low.resize(self.low.len().max(number as usize / 64 + 1), 0);
        self.low[number as usize / 64] |= 1 << (number % 64);
        true
    }

    /// The statements such as `1 -> 2;` that `text` starts with, between members, and their size.
    pub(crate) fn edges(&self, text: &[u8], is_directed: bool) -> (usize, [Vec<u32>; 2]) {
        let arrow = if is_directed { b"->" } else { b"--" };
        let (mut rest, mut sources, mut targets) = (text, Vec::new(), Vec::new());
        let edge = |text: &mut &[u8]| {
            let source = take_integer(text)?;
            *text = text.trim_ascii_start().strip_prefix(arrow)?.trim_ascii_start();
            let target = take_integer(text)?;
            *text = text.strip_prefix(b";")?.trim_ascii_start();
            (self.contains(source) && self.contains(target)).then_some((source, target))
        };
        let mut bytes = 0;
        while let Some((source, target)) = edge(&mut rest) {
            sources.push(source);
            targets.push(target);
            bytes = text.len() - rest.len();
        }
        (bytes, [sources, targets])
    }
}

/// Takes a number of up to nine digits without a leading zero off the start of `text`.
#[inline]
fn take_integer(text: &mut &[u8]) -> Option<u32> {
    let (mut number, mut length) = (0u32, 0);
    while let Some(digit @ 0..10) = text.get(length).map(|byte| byte.wrapping_sub(b'0')) {
        (number, length) = (number.wrapping_mul(10).wrapping_add(digit.into()), length + 1);
    }
    let is_plain = length == 1 || (2..10).contains(&length) && text[0] != b'0';
    *text = &text[length..];
    is_plain.then_some(number)
}
