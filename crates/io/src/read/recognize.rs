//! Which format a file has.

use std::path::Path;

use super::foreign;
use crate::names::FileName;
use crate::{Error, Format, Match, Registry, Result, Sample, Shape, Table};

/// The name of a table that was taken out of another file.
pub(super) const UNPACKED: &str = "its table";
/// How the name of a file in an archive starts.
pub(super) const MEMBER: &str = "its file ";

/// For [`Format::standing_for`]: the format is an archive, which may hold any other.
#[doc(hidden)]
pub const ANY_FORMAT: &str = "*";

/// The extensions of formats that are zip archives themselves, whatever file comes first in them.
const ZIPPED: [&str; 5] = ["xlsx", "xlsm", "xlsb", "ods", "npz"];

impl Format {
    pub(super) fn is_archive(&self) -> bool {
        self.inner.contains(&ANY_FORMAT)
    }
}

impl Registry {
    /// A signature outweighs the extension, and the extension outweighs a guess, except among the
    /// formats that have no signature: a `.csv` may hold a matrix, and a `.txt` an edge list.
    pub(super) fn recognize(&self, path: &Path, table: Table, sample: &Sample) -> Result<&Format> {
        let judge = |format: &Format| {
            format.importer.as_ref().map_or(Ok(Match::No), |importer| importer.recognize(sample))
        };
        let is_certain = |format: &&Format| matches!(judge(format), Ok(Match::Certain));
        let extension = FileName::of(path).extension.to_lowercase();
        let named = self.by_extension(&extension);
        if let Some(name) = sample.reading.format.as_ref().filter(|_| table == Table::Edges) {
            let asked = self.find(name)?;
            // A workbook is a zip archive too, so there only the extension shows what is meant.
            let may_be_packed = asked.is_text || named.is_some_and(Format::is_archive);
            let first_certain = self.formats().iter().find(is_certain);
            let archive = first_certain.filter(|format| format.is_archive() && may_be_packed);
            let outer = self
                .formats()
                .iter()
                .filter(|format| format.inner.contains(&asked.name))
                .find(is_certain);
            let is_unpacked = path == Path::new(UNPACKED) && !asked.inner.is_empty()
                || path.to_string_lossy().starts_with(MEMBER) && asked.is_archive();
            if !is_unpacked {
                return Ok(outer.or(archive).unwrap_or(asked));
            }
        }
        let refuse = |kind: &str| Error::invalid(format!("this is {kind}"));
        if let Some(kind) = foreign::in_disguise(sample, &extension) {
            return Err(refuse(kind));
        }
        let is_outbid = |format: &Format| {
            format.extensions.contains(&extension.as_str())
                && named.is_some_and(|named| named.name != format.name)
        };
        let fits = |format: &Format| {
            table == Table::Edges
                || format.shape == Shape::Tables
                || format.inner.contains(&"csv")
                || format.is_archive()
        };
        let (mut best, mut ambiguity) = (None, None);
        for format in self.formats().iter().filter(|format| fits(format) && !is_outbid(format)) {
            // Among equals, the extension decides.
            let rank = |found| (found, named.is_some_and(|named| named.name == format.name));
            match judge(format) {
                Ok(Match::Certain) if format.is_archive() => {
                    let is_zip_too =
                        |named: &&Format| ZIPPED.contains(&extension.as_str()) && fits(named);
                    return Ok(named.filter(is_zip_too).unwrap_or(format));
                }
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
        if let Some(kind) = foreign::kind_of(sample, named.is_none().then_some(&extension)) {
            return Err(refuse(kind));
        }
        if let Some(named) = named.filter(|named| matches!(judge(named), Ok(Match::No))) {
            return Ok(named);
        }
        let unknown =
            || Error::invalid("the format is not recognised; name it with `input_format`");
        ambiguity.map_or_else(|| best.map(|(_, format)| format).ok_or_else(unknown), Err)
    }
}
