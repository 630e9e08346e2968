//! An `.npy` file is one array, and an `.npz` file a zip archive of them.

mod npy;
mod sparse;

use std::collections::BTreeMap;
use std::io::Cursor;

use fiberlift_io::{Error, Importer, Loader, Match, Result, Sample, Source, quote};
use zip::ZipArchive;

use self::npy::{MAGIC, Npy};
use crate::array::{Array, Budget};
use crate::load::load;

const ZIP: &[u8] = b"PK\x03\x04";

pub(crate) struct Numpy;

impl Importer for Numpy {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let first_entry = || {
            let length = u16::from_le_bytes(sample.bytes.get(26..28)?.try_into().ok()?);
            sample.bytes.get(30..30 + usize::from(length))
        };
        let is_archive = sample.bytes.starts_with(ZIP)
            && first_entry().is_some_and(|name| name.ends_with(b".npy"));
        Ok(Match::by_signature(sample.bytes.starts_with(MAGIC) || is_archive))
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("a NumPy file", &["variable"]);
        let bytes = source.bytes_left()?;
        let mut budget = Budget::of(&bytes, loader.is_two_mode());
        let arrays = match bytes.starts_with(ZIP) {
            true => in_archive(&bytes, &mut budget)?,
            false => vec![Npy::parse(&bytes)?.to_array(String::new(), &mut budget)?],
        };
        drop(bytes);
        load(&arrays, loader)
    }
}

fn in_archive(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Array>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Error::damaged)?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(Error::damaged)?;
        let Some(name) = entry.name_raw().strip_suffix(b".npy") else { continue };
        // macOS adds a shadow of each file when it makes an archive.
        if name.starts_with(b"__MACOSX/") {
            continue;
        }
        let name = String::from_utf8_lossy(name).into_owned();
        let size = entry.size();
        files.push((name, budget.unpack(entry, size)?));
    }
    let mut parts = BTreeMap::new();
    for (name, bytes) in &files {
        parts.insert(name.as_str(), Npy::parse(bytes).map_err(|error| error.at(quote(name)))?);
    }
    let mut arrays = sparse::take_matrices(&mut parts, budget)?;
    for (name, part) in parts {
        arrays.push(part.to_array(name.into(), budget).map_err(|error| error.at(quote(name)))?);
    }
    Ok(arrays)
}
