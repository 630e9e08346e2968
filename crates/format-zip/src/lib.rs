//! Zip archives for fiberlift. One holds a single network, in any other registered format.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_zip::zip());
//! assert!(registry.find("zip")?.importer.is_some());
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

use std::io::Cursor;

use fiberlift_io::limits::{Meter, unpacks_too_far};
use fiberlift_io::{ANY_FORMAT, Error, Format, Importer, Loader, Match, Result, Sample, Source};
use zip::{CompressionMethod, ZipArchive};

/// How an archive starts, with files and without.
const SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];
/// The files by which Office and OpenDocument mark their archives.
const OF_OFFICE: [&str; 2] = ["[Content_Types].xml", "mimetype"];

/// Zip archives, which are read but not written. Register this after the formats that are zip
/// archives themselves, such as workbooks.
pub fn zip() -> Format {
    Format::new("zip", &["zip"], "An archive that holds one network")
        .binary()
        .standing_for(&[ANY_FORMAT])
        .reads(Zip)
}

struct Zip;

impl Importer for Zip {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        Ok(Match::by_signature(SIGNATURES.iter().any(|start| sample.bytes.starts_with(start))))
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        let bytes = source.bytes_left()?;
        if !SIGNATURES.iter().any(|start| bytes.starts_with(start)) {
            return Err(Error::invalid(
                "this is no zip archive; name its format with `input_format`",
            ));
        }
        let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).map_err(Error::damaged)?;
        let names = archive.file_names().map(|name| name.map(String::from));
        let names: Vec<String> = names.collect::<Result<_, _>>().map_err(Error::damaged)?;
        if names.iter().any(|name| OF_OFFICE.contains(&name.as_str())) {
            return Err(Error::invalid(
                "this is an Office document; if it is a workbook, pass `input_format=sheet`",
            ));
        }
        let size = bytes.len() as u64;
        let mut meter = Meter::default();
        let mut unpack = |index: usize| unpack(&mut archive, index, &mut meter, size);
        source.read_archive(&names, size, &mut unpack, loader)
    }
}

fn unpack(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    index: usize,
    meter: &mut Meter,
    archive_size: u64,
) -> Result<Vec<u8>> {
    let facts = archive.by_index_data(index).map_err(Error::damaged)?;
    if facts.encrypted() {
        return Err(Error::invalid("it has a password; unpack it first"));
    }
    if ![CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&facts.compression()) {
        return Err(Error::invalid("it is packed by another method than Deflate; unpack it first"));
    }
    if !meter.could_take(facts.size(), archive_size) {
        return Err(unpacks_too_far());
    }
    let file = archive.by_index(index).map_err(Error::damaged)?;
    meter.unpack(file, archive_size).map_err(Error::damaged)?.ok_or_else(unpacks_too_far)
}
