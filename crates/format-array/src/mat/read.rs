use std::io::Read;

use fiberlift_io::limits::NESTING;
use fiberlift_io::{Error, Importer, Loader, Match, Result, Sample, Source};
use flate2::read::ZlibDecoder;

use super::elements::Elements;
use super::{HEADER, Mat, class, tag};
use crate::array::{Array, Budget, Values, expand_lines, index};
use crate::load::load;

const SAVE_AGAIN: &str = "save it again with save(…, '-v7')";
const OBJECT: &str = "an object, such as a graph or a table; save adjacency(G) or a plain array";

/// Whether the bytes are big-endian, if the header is that of versions 5 to 7.
fn byte_order(bytes: &[u8]) -> Option<bool> {
    match bytes.get(HEADER - 4..HEADER)? {
        b"\x00\x01IM" => Some(false),
        b"\x01\x00MI" => Some(true),
        _ => None,
    }
}

impl Importer for Mat {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(match byte_order(sample.bytes) {
            Some(_) => Match::Certain,
            // `save -ascii` and Octave write text under this extension.
            None if !sample.text.is_empty() && !sample.bytes.contains(&0) => Match::Unlikely,
            None => Match::No,
        })
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("a MATLAB file", &["variable"]);
        let bytes = source.bytes_left()?;
        let is_big_endian = byte_order(&bytes).ok_or_else(|| {
            Error::invalid(format!("this is no MATLAB file of versions 5 to 7; {SAVE_AGAIN}"))
        })?;
        let mut found =
            Found { arrays: Vec::new(), budget: Budget::of(&bytes, loader.is_two_mode()) };
        let mut rest = Elements { bytes: &bytes[HEADER..], is_big_endian };
        while !rest.bytes.is_empty() {
            match rest.next()? {
                (tag::COMPRESSED, packed) => {
                    let size = unpacked_size(packed);
                    let bytes = &found.budget.unpack(ZlibDecoder::new(packed.bytes), size)?;
                    found.add(Elements { bytes, is_big_endian }.next()?, None, 0)?;
                }
                plain => found.add(plain, None, 0)?,
            }
        }
        if loader.reading().variable.is_none() {
            refuse_matpower_case(&found.arrays)?;
        }
        load(&found.arrays, loader)
    }
}

/// The size that a compressed element states after its type. Damage shows when it is unpacked.
fn unpacked_size(packed: Elements) -> u64 {
    let mut start = [0; 8];
    if ZlibDecoder::new(packed.bytes).read_exact(&mut start).is_err() {
        return 0;
    }
    let [.., a, b, c, d] = start;
    let size = if packed.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    size([a, b, c, d]).into()
}

/// Any square table of a power grid would pass for its adjacency matrix.
fn refuse_matpower_case(arrays: &[Array]) -> Result<()> {
    let has = |field| arrays.iter().any(|array| array.name.rsplit('.').next() == Some(field));
    if ["baseMVA", "bus", "branch"].into_iter().all(has) {
        return Err(Error::invalid(
            "this is a MATPOWER case in binary form; save it as text with savecase('case.m', mpc)",
        ));
    }
    Ok(())
}

struct Found {
    arrays: Vec<Array>,
    budget: Budget,
}

impl Found {
    /// Adds an array, or all that are inside it. One inside another is known by its `path`.
    fn add(
        &mut self,
        (tag, mut parts): (u32, Elements),
        path: Option<String>,
        depth: usize,
    ) -> Result<()> {
        if tag != tag::MATRIX {
            return Err(Error::damaged("expected an array"));
        }
        if depth > NESTING {
            return Err(Error::invalid(format!(
                "structs and cells nest deeper than the limit of {NESTING}"
            )));
        }
        if parts.bytes.is_empty() {
            return Ok(());
        }
        let flags = parts.next_numbers()?.bits().next().unwrap_or_default() as u32;
        let class = flags & 0xFF;
        let mut shape = Vec::new();
        if class != class::OPAQUE {
            shape = parts
                .next_numbers()?
                .iter()
                .take(64)
                .map(|side| index(side).map(u64::from))
                .collect::<Result<_>>()?;
        }
        let own_name = parts.next()?.1.bytes;
        let name = path.unwrap_or_else(|| String::from_utf8_lossy(own_name).into());
        self.budget.spend(name.len() + size_of::<Array>())?;
        let cells = shape.iter().fold(1u64, |cells, &side| cells.saturating_mul(side));
        let array = match (class, &shape[..]) {
            // MATLAB keeps the insides of objects in a variable without a name.
            _ if name.is_empty() => return Ok(()),
            (class::CELL, _) => return self.add_cells(name, &shape, cells, parts, depth),
            (class::STRUCT, _) => return self.add_fields(&name, cells, parts, depth),
            _ if !(class::CHAR..=class::UINT64).contains(&class) => Array::unusable(name, OBJECT),
            _ if flags & class::COMPLEX_FLAG != 0 => Array::unusable(name, "complex"),
            (class::CHAR, &[rows, _]) => {
                self.budget.spend(parts.bytes.len() * 8)?;
                let texts = lines(parts, rows, cells)?;
                Array { name, rows: texts.len() as u64, columns: 1, values: Values::Texts(texts) }
            }
            (class::SPARSE, &[rows, columns]) => {
                self.budget.spend(parts.bytes.len())?;
                let (indices, starts) = (parts.next_numbers()?, parts.next_numbers()?);
                let (tag, values) = parts.next()?;
                // MATLAB stores a byte for each logical value, and calls them doubles.
                let is_bytes = flags & class::LOGICAL_FLAG != 0
                    && values.bytes.len()
                        < 8 * starts.iter().last().unwrap_or_default() as u32 as usize;
                let values = values.of_type(if is_bytes { tag::UINT8 } else { tag })?;
                let entries = expand_lines(starts.iter(), indices.iter(), values.iter())?;
                let entries = entries.into_iter().map(|(column, row, value)| (row, column, value));
                Array::sparse(name, [rows, columns], entries.collect())?
            }
            (_, &[rows, columns]) => {
                parts.next_numbers()?.into_array(name, [rows, columns], false, &mut self.budget)?
            }
            _ => Array::unusable(name, "an array of more than two dimensions"),
        };
        self.arrays.push(array);
        Ok(())
    }

    /// Cells that each hold one line of text are one array of texts.
    fn add_cells(
        &mut self,
        name: String,
        shape: &[u64],
        cells: u64,
        mut parts: Elements,
        depth: usize,
    ) -> Result<()> {
        let first = self.arrays.len();
        for cell in 1..=cells {
            self.add(parts.next()?, Some(format!("{name}{{{cell}}}")), depth + 1)?;
        }
        let is_line =
            |array: &Array| matches!(&array.values, Values::Texts(texts) if texts.len() == 1);
        let inside = &self.arrays[first..];
        if let (&[rows, columns], true) =
            (shape, inside.len() as u64 == cells && inside.iter().all(is_line))
        {
            let texts = self.arrays.drain(first..).flat_map(|array| array.texts()).collect();
            self.arrays.push(Array { name, rows, columns, values: Values::Texts(texts) });
        }
        Ok(())
    }

    fn add_fields(
        &mut self,
        name: &str,
        cells: u64,
        mut parts: Elements,
        depth: usize,
    ) -> Result<()> {
        let width = parts.next_numbers()?.bits().next().unwrap_or_default().max(1) as usize;
        let fields = parts.next()?.1.bytes;
        for cell in (1..=cells).take_while(|_| fields.len() >= width) {
            for field in fields.chunks_exact(width) {
                let field = String::from_utf8_lossy(
                    field.split(|&byte| byte == 0).next().unwrap_or_default(),
                );
                let path = if cells == 1 {
                    format!("{name}.{field}")
                } else {
                    format!("{name}({cell}).{field}")
                };
                self.budget.spend(path.len())?;
                self.add(parts.next()?, Some(path), depth + 1)?;
            }
        }
        Ok(())
    }
}

/// The rows of a character array, which pads the shorter ones with spaces.
fn lines(mut parts: Elements, rows: u64, cells: u64) -> Result<Vec<String>> {
    let (tag, content) = parts.next()?;
    let numbers = content.of_type(tag)?;
    let letter = |code: u64| char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
    let units: Vec<u16> = match (tag, numbers.width) {
        (tag::UTF8, _) => String::from_utf8_lossy(content.bytes).encode_utf16().collect(),
        (_, 4) => numbers.bits().map(letter).collect::<String>().encode_utf16().collect(),
        _ => numbers.bits().map(|unit| unit as u16).collect(),
    };
    // A letter beyond 16 bits fills two cells for MATLAB, but one for SciPy.
    let mut lines: Vec<String> = if units.len() as u64 == cells {
        rows_of(&units, rows).map(|row| String::from_utf16_lossy(&row)).collect()
    } else {
        let letters: Vec<char> = String::from_utf16_lossy(&units).chars().collect();
        rows_of(&letters, rows).map(String::from_iter).collect()
    };
    if lines.len() > 1 {
        lines.iter_mut().for_each(|line| line.truncate(line.trim_end_matches(' ').len()));
    }
    Ok(lines)
}

/// The rows of cells that are stored column by column.
fn rows_of<T: Copy>(cells: &[T], rows: u64) -> impl Iterator<Item = Vec<T>> {
    let rows = (rows as usize).min(cells.len()).max(1);
    (0..rows).map(move |row| cells[row..].iter().step_by(rows).copied().collect())
}
