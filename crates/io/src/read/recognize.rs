//! Which format a file has, and the kinds of file that are named and refused.

use std::path::Path;

use crate::names::FileName;
use crate::{Error, Format, Match, Registry, Result, Sample, Shape, Table};

/// How files start that no format of ours reads, and what each is.
const FOREIGN: [(&[u8], &str); 23] = [
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the file itself; fetch that with git lfs pull",
    ),
    (b"/annex/objects/", "a git-annex pointer, not the file itself; fetch that with git annex get"),
    (b"PK\x03\x04", "a zip archive that is no workbook and no .npz; unpack it first"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save the sheet as CSV"),
    (b"MATLAB 5.0", "a binary MATLAB file; save the matrix with writematrix"),
    (b"MATLAB 7.3", "a MATLAB file of version 7.3; save it again with save(…, '-v7')"),
    (b"\x93NUMPY", "a binary NumPy file; save the matrix with numpy.savetxt"),
    (b"\x89HDF", "an HDF5 file; save the table as CSV"),
    (b"FEA1", "a Feather file of version 1; save it again as version 2, which is Arrow"),
    (b"\x80\x04\x95", "a Python pickle, which is never loaded; save the network as GraphML"),
    (b"\x80\x05\x95", "a Python pickle, which is never loaded; save the network as GraphML"),
    (b"SQLite format 3", "an SQLite database; save the table as CSV"),
    (b"\x89PNG", "a picture, which cannot be read back"),
    (b"%PDF-", "a PDF, which cannot be read back"),
    (b"\xFD7zXZ", "compressed with xz; unpack it first, or use gzip or Zstandard"),
    (b"BZh91AY", "compressed with bzip2; unpack it first, or use gzip or Zstandard"),
    (b"\x1F\x8B", "compressed twice; unpack it once first"),
    (b"<!doctype html", "a web page; download the raw file instead"),
    (b"<html", "a web page; download the raw file instead"),
    (b"nodedef>", "a GDF file; save the network as GEXF"),
    (b"LEDA.GRAPH", "a LEDA file; save the network as GraphML"),
    (b"(tlp ", "a Tulip file; save the network as GML"),
    (b"*node data", "a NetDraw VNA file; save the network as a Pajek file"),
];

/// Extensions of formats without a signature that would pass for an edge list.
const LOOKALIKES: [(&str, &str); 4] = [
    ("lgl", "an LGL file; save the network as an edge list"),
    ("g6", "a graph6 file; save the network as an edge list"),
    ("s6", "a sparse6 file; save the network as an edge list"),
    ("gdf", "a GDF file; save the network as GEXF"),
];

/// The name of a table that was taken out of another file.
pub(super) const UNPACKED: &str = "its table";

impl Registry {
    /// A signature outweighs the extension, and the extension outweighs a guess, except among the
    /// formats that have no signature: a `.csv` may hold a matrix, and a `.txt` an edge list.
    pub(super) fn recognize(&self, path: &Path, table: Table, sample: &Sample) -> Result<&Format> {
        let judge = |format: &Format| {
            format.importer.as_ref().map_or(Ok(Match::No), |importer| importer.recognize(sample))
        };
        let is_certain = |format: &&Format| matches!(judge(format), Ok(Match::Certain));
        if let Some(name) = sample.reading.format.as_ref().filter(|_| table == Table::Edges) {
            let asked = self.find(name)?;
            let outer = self
                .formats()
                .iter()
                .filter(|format| format.inner.contains(&asked.name))
                .find(is_certain);
            let is_unpacked = path == Path::new(UNPACKED) && !asked.inner.is_empty();
            if !is_unpacked {
                return Ok(outer.unwrap_or(asked));
            }
        }
        let extension = FileName::of(path).extension.to_lowercase();
        let named = self.by_extension(&extension);
        let is_outbid = |format: &Format| {
            format.extensions.contains(&extension.as_str())
                && named.is_some_and(|named| named.name != format.name)
        };
        let fits = |format: &Format| {
            table == Table::Edges || format.shape == Shape::Tables || format.inner.contains(&"csv")
        };
        let (mut best, mut ambiguity) = (None, None);
        for format in self.formats().iter().filter(|format| fits(format) && !is_outbid(format)) {
            // Among equals, the extension decides.
            let rank = |found| (found, named.is_some_and(|named| named.name == format.name));
            match judge(format) {
                Ok(Match::Certain) => return Ok(format),
                Ok(found)
                    if found > Match::No && best.is_none_or(|(best, _)| rank(found) > best) =>
                {
                    best = Some((rank(found), format))
                }
                Ok(_) => {}
                Err(error) => ambiguity = ambiguity.or(Some(error)),
            }
        }
        let lookalike = LOOKALIKES.iter().find(|(known, _)| *known == extension && named.is_none());
        if let Some(kind) = foreign(sample).or(lookalike.map(|(_, kind)| *kind)) {
            return Err(Error::invalid(format!("this is {kind}")));
        }
        if let Some(named) = named.filter(|named| matches!(judge(named), Ok(Match::No))) {
            return Ok(named);
        }
        let unknown =
            || Error::invalid("the format is not recognised; name it with `input_format`");
        ambiguity.map_or_else(|| best.map(|(_, format)| format).ok_or_else(unknown), Err)
    }
}

fn foreign(sample: &Sample) -> Option<&'static str> {
    let text = sample.text.trim_start();
    let starts_with = |magic: &[u8]| {
        [sample.bytes, text.as_bytes()].iter().any(|start| {
            start.get(..magic.len()).is_some_and(|head| head.eq_ignore_ascii_case(magic))
        })
    };
    let mut words = text
        .split(|found: char| found.is_whitespace() || found == ',' || found == '=')
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase);
    let is_ucinet = words.next().is_some_and(|word| word == "dl")
        && words.next().is_some_and(|word| ["n", "nr", "nm", "format"].contains(&&*word));
    let ucinet = is_ucinet.then_some("a UCINET DL file; export it as a Pajek file or an edge list");
    let octave = (text.starts_with("# Created by Octave") && text.contains("\n# type: sparse"))
        .then_some("a sparse matrix in Octave's text format; save it again with save -v7");
    FOREIGN
        .iter()
        .find(|(magic, _)| starts_with(magic))
        .map(|(_, kind)| *kind)
        .or(ucinet)
        .or(octave)
}
