use fiberlift_io::{Error, Result};

use crate::array::{Array, Budget};
use crate::numbers::{Kind, Numbers, texts_into_array};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Npy<'a> {
    /// The byte order, the kind and the width, such as `<f8`; empty for records.
    descr: &'a str,
    is_by_rows: bool,
    pub(super) shape: Vec<u64>,
    data: &'a [u8],
}

impl<'a> Npy<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let rest = bytes
            .strip_prefix(MAGIC)
            .ok_or_else(|| Error::invalid("this is no NumPy array; save one with numpy.save"))?;
        Self::after_magic(rest).ok_or_else(|| Error::damaged("its header cannot be read"))
    }

    /// The header is a Python dictionary with three keys.
    fn after_magic(bytes: &'a [u8]) -> Option<Self> {
        let (length, rest) = match *bytes {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return None,
        };
        let (header, data) = rest.split_at_checked(length as usize)?;
        let header = std::str::from_utf8(header).ok()?;
        let value = |key: &str| Some(header.rsplit_once(key)?.1.split_once(':')?.1.trim_start());
        let descr = value("descr")?
            .strip_prefix(['\'', '"'])
            .and_then(|rest| rest.split(['\'', '"']).next());
        let sides = value("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
        let shape = sides
            .filter(|side| !side.is_empty())
            .take(64)
            .map(|side| side.trim_end_matches('L').parse().ok());
        Some(Self {
            descr: descr.unwrap_or_default(),
            is_by_rows: value("fortran_order")?.starts_with("False"),
            shape: shape.collect::<Option<_>>()?,
            data,
        })
    }

    fn code(&self) -> Option<(char, usize)> {
        let mut code = self.descr.trim_start_matches(['<', '>', '|', '=']).chars();
        Some((code.next()?, code.as_str().parse().ok()?))
    }

    pub(super) fn is_boolean(&self) -> bool {
        matches!(self.code(), Some(('b', _)))
    }

    fn data_as(&self, kind: Kind, width: usize) -> Numbers<'a> {
        Numbers { bytes: self.data, kind, width, is_big_endian: self.descr.starts_with('>') }
    }

    pub(super) fn numbers(&self) -> Option<Numbers<'a>> {
        let (kind, width) = match self.code()? {
            ('i', width @ (1 | 2 | 4 | 8)) => (Kind::Signed, width),
            ('u' | 'b', width @ (1 | 2 | 4 | 8)) => (Kind::Unsigned, width),
            ('f', width @ (4 | 8)) => (Kind::Float, width),
            _ => return None,
        };
        Some(self.data_as(kind, width))
    }

    pub(super) fn texts(&self) -> Option<Vec<String>> {
        let texts: Vec<String> = match self.code()? {
            ('S', width @ 1..) => self
                .data
                .chunks_exact(width)
                .map(|text| String::from_utf8_lossy(text).into())
                .collect(),
            ('U', width @ 1..) => {
                let letter =
                    |code| char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                let letters: Vec<char> =
                    self.data_as(Kind::Unsigned, 4).bits().map(letter).collect();
                letters.chunks_exact(width).map(String::from_iter).collect()
            }
            _ => return None,
        };
        Some(texts.into_iter().map(|text| text.trim_end_matches('\0').into()).collect())
    }

    pub(super) fn size(&self) -> usize {
        self.data.len()
    }

    pub(super) fn to_array(&self, name: String, budget: &mut Budget) -> Result<Array> {
        let shape = match self.shape[..] {
            [] => [1, 1],
            [rows] => [rows, 1],
            [rows, columns] => [rows, columns],
            _ => return Ok(Array::unusable(name, "an array of more than two dimensions")),
        };
        if let Some(numbers) = self.numbers() {
            return numbers.into_array(name, shape, self.is_by_rows, budget);
        }
        budget.spend(4 * self.size())?;
        match self.texts() {
            Some(texts) if shape[0].checked_mul(shape[1]) == Some(texts.len() as u64) => {
                Ok(texts_into_array(name, shape, self.is_by_rows, texts))
            }
            Some(_) => Err(Error::damaged("an array does not have the size that it claims")),
            None if self.descr.contains('O') => Ok(Array::unusable(
                name,
                "made of Python objects, which are never unpickled; save numbers or use scipy.sparse.save_npz",
            )),
            None => Ok(Array::unusable(
                name,
                "of a type that is not read; convert it with astype(float)",
            )),
        }
    }
}
