use std::path::{Path, PathBuf};

use super::target::is_stream;
use crate::names::{Compression, FileName, refuse_url};
use crate::{Error, Format, Registry, Result, Shape, quote, suggest};

/// Where to write, and in which format.
#[derive(Clone)]
pub struct Output<'a> {
    pub(crate) format: &'a Format,
    pub(crate) extension: &'static str,
    pub(crate) place: Place,
    pub(crate) compression: Option<Compression>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Place {
    Standard,
    File(PathBuf),
    Folder(PathBuf),
}

impl<'a> Output<'a> {
    /// Resolves a path as users give it: `-`, a file, or a folder that exists or ends in a slash.
    ///
    /// `format` is a name such as `csv` or `csv.gz`. Without it a file's extension decides, and
    /// folders, devices and standard output take the format named `default`.
    pub fn new(
        registry: &'a Registry,
        path: &Path,
        format: Option<&str>,
        default: &str,
    ) -> Result<Self> {
        Self::resolve(registry, path, format, default).map_err(|error| error.at(path.display()))
    }

    fn resolve(
        registry: &'a Registry,
        path: &Path,
        format: Option<&str>,
        default: &str,
    ) -> Result<Self> {
        refuse_url(path)?;
        let place = if path == Path::new("-") {
            Place::Standard
        } else if is_folder(path) {
            Place::Folder(path.into())
        } else {
            Place::File(path.into())
        };
        let name = FileName::of(if matches!(place, Place::File(_)) { path } else { Path::new("") });
        let (format, asked) =
            match (format.map(Compression::split), registry.by_extension(&name.extension)) {
                (Some((format, compression)), _) => (registry.find(format)?, compression),
                (None, Some(format)) => (format, None),
                (None, None) if !matches!(place, Place::File(_)) || is_stream(path) => {
                    (registry.find(default)?, None)
                }
                (None, None) => return Err(unknown_extension(registry, &name.extension)),
            };
        let compression = name.compression.or(asked);
        if format.exporter.is_none() {
            return Err(Error::Refused(format!("{} can be read but not written", format.name)));
        }
        if compression.is_some() && !format.is_text {
            return Err(Error::Refused(format!(
                "{} is not text, so it takes no .gz or .zst",
                format.name
            )));
        }
        let extension =
            format.extensions.iter().find(|known| known.eq_ignore_ascii_case(&name.extension));
        Ok(Self {
            format,
            extension: extension.copied().unwrap_or(format.extension()),
            place,
            compression,
        })
    }

    /// Whether the extension of this path names a format.
    pub fn is_named_by(registry: &Registry, path: &Path) -> bool {
        !is_folder(path) && registry.by_extension(&FileName::of(path).extension).is_some()
    }

    /// The format.
    pub fn format(&self) -> &'a Format {
        self.format
    }

    /// Whether this is standard output.
    pub fn is_standard(&self) -> bool {
        self.place == Place::Standard
    }

    /// Whether this is standard output, a pipe or a device.
    #[doc(hidden)]
    pub fn is_stream(&self) -> bool {
        match &self.place {
            Place::Standard => true,
            Place::File(path) => is_stream(path),
            Place::Folder(_) => false,
        }
    }

    /// Whether this is a folder.
    #[doc(hidden)]
    pub fn is_folder(&self) -> bool {
        matches!(self.place, Place::Folder(_))
    }

    /// Whether this is a folder of tables, which can be partitioned.
    #[doc(hidden)]
    pub fn is_folder_of_tables(&self) -> bool {
        self.is_folder() && self.has_tables()
    }

    pub(crate) fn has_tables(&self) -> bool {
        self.format.shape == Shape::Tables
    }

    /// The extension, with its dot, of the files that we name ourselves.
    pub(crate) fn ending(&self) -> String {
        format!(".{}{}", self.format.extension(), Compression::suffix(self.compression))
    }
}

fn is_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator) || path.is_dir()
}

fn unknown_extension(registry: &Registry, extension: &str) -> Error {
    let written = registry.formats().iter().filter(|format| format.exporter.is_some());
    Error::Refused(if extension.is_empty() {
        "the name has no extension: add one, pass `format`, or end it with / for a folder".into()
    } else {
        let hint = suggest(extension, written.map(Format::extension));
        format!("no format has the extension {} (`format` overrides it); {hint}", quote(extension))
    })
}
