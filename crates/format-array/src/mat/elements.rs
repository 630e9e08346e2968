use fiberlift_io::{Error, Result};

use super::tag;
use crate::numbers::{Kind, Numbers};

/// A run of elements, or the content of one.
#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) is_big_endian: bool,
}

impl<'a> Elements<'a> {
    fn take(&mut self, size: usize) -> Result<Self> {
        let (bytes, rest) = self
            .bytes
            .split_at_checked(size)
            .ok_or_else(|| Error::damaged("an element ends early"))?;
        self.bytes = rest;
        Ok(Self { bytes, ..*self })
    }

    fn word(&mut self) -> Result<u32> {
        Ok(self.take(4)?.as_numbers(Kind::Unsigned, 4).bits().sum::<u64>() as u32)
    }

    /// The type and the content of the next element.
    pub(super) fn next(&mut self) -> Result<(u32, Self)> {
        let first = self.word()?;
        // A short element keeps its length beside its type.
        if first >> 16 != 0 {
            return Ok((first & 0xFFFF, self.take(4)?.take((first >> 16) as usize)?));
        }
        let size = self.word()? as usize;
        let content = self.take(size)?;
        let padding = if first == tag::COMPRESSED { 0 } else { size.wrapping_neg() % 8 };
        self.take(padding.min(self.bytes.len()))?;
        Ok((first, content))
    }

    pub(super) fn next_numbers(&mut self) -> Result<Numbers<'a>> {
        let (tag, content) = self.next()?;
        content.of_type(tag)
    }

    pub(super) fn of_type(self, tag: u32) -> Result<Numbers<'a>> {
        use Kind::{Float, Signed, Unsigned};
        let (kind, width) = match tag {
            tag::INT8 => (Signed, 1),
            tag::UINT8 | tag::UTF8 => (Unsigned, 1),
            3 => (Signed, 2),
            4 | tag::UTF16 => (Unsigned, 2),
            tag::INT32 => (Signed, 4),
            tag::UINT32 | 18 => (Unsigned, 4),
            7 => (Float, 4),
            tag::DOUBLE => (Float, 8),
            12 => (Signed, 8),
            13 => (Unsigned, 8),
            _ => return Err(Error::damaged(format!("{tag} is no type of number"))),
        };
        Ok(self.as_numbers(kind, width))
    }

    fn as_numbers(self, kind: Kind, width: usize) -> Numbers<'a> {
        Numbers { bytes: self.bytes, kind, width, is_big_endian: self.is_big_endian }
    }
}
