//! Numbers as they lie in a file.

use fiberlift_io::{Error, Result};

use crate::array::{Array, Budget, Values};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) kind: Kind,
    /// 1, 2, 4 or 8; for floats, 4 or 8.
    pub(crate) width: usize,
    pub(crate) is_big_endian: bool,
}

impl<'a> Numbers<'a> {
    pub(crate) fn bits(self) -> impl Iterator<Item = u64> + 'a {
        let shift_in = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        self.bytes.chunks_exact(self.width).map(move |bytes| match self.is_big_endian {
            true => bytes.iter().fold(0, shift_in),
            false => bytes.iter().rev().fold(0, shift_in),
        })
    }

    fn integer(self, bits: u64) -> i128 {
        let unused = 64 - 8 * self.width;
        if self.kind == Kind::Signed {
            ((bits << unused) as i64 >> unused).into()
        } else {
            bits.into()
        }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = f64> + 'a {
        self.bits().map(move |bits| match (self.kind, self.width) {
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
            _ => self.integer(bits) as f64,
        })
    }

    /// The array whose cells these are, row by row or column by column.
    pub(crate) fn into_array(
        self,
        name: String,
        [rows, columns]: [u64; 2],
        is_by_rows: bool,
        budget: &mut Budget,
    ) -> Result<Array> {
        if rows.checked_mul(columns) != Some((self.bytes.len() / self.width) as u64)
            || rows.max(columns) > u32::MAX.into()
        {
            return Err(Error::damaged("an array does not have the size that it claims"));
        }
        let is_thin = rows.min(columns) <= 3;
        if rows != columns && !is_thin && !budget.is_two_mode {
            return Ok(Array { name, rows, columns, values: Values::Unusable("not square") });
        }
        let is_long = |bits| self.integer(bits).unsigned_abs() > 1 << f64::MANTISSA_DIGITS;
        if is_thin && self.kind != Kind::Float && self.bits().any(is_long) {
            // Such ids would lose digits as floats.
            let texts = self.bits().map(|bits| self.integer(bits).to_string()).collect();
            return Ok(texts_into_array(name, [rows, columns], is_by_rows, texts));
        }
        let filled = || (0u64..).zip(self.iter()).filter(|(_, value)| *value != 0.0);
        // A thin array may be spelled out as text, zeros too.
        budget.spend(4 * if is_thin { self.bytes.len() / self.width } else { filled().count() })?;
        let entries = filled().map(|(cell, value)| match is_by_rows {
            true => ((cell / columns) as u32, (cell % columns) as u32, value),
            false => ((cell % rows) as u32, (cell / rows) as u32, value),
        });
        Ok(Array { name, rows, columns, values: Values::Dense(entries.collect()) })
    }
}

pub(crate) fn texts_into_array(
    name: String,
    [rows, columns]: [u64; 2],
    is_by_rows: bool,
    mut texts: Vec<String>,
) -> Array {
    if is_by_rows {
        let cells = 0..texts.len() as u64;
        texts = cells
            .map(|cell| std::mem::take(&mut texts[(cell % rows * columns + cell / rows) as usize]))
            .collect();
    }
    Array { name, rows, columns, values: Values::Texts(texts) }
}
