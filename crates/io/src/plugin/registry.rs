use std::collections::BTreeMap;

use crate::{Error, Format, Result, quote, suggest};

/// The formats that a program knows, in the order in which it lists them.
#[derive(Default)]
pub struct Registry {
    formats: Vec<Format>,
}

/// Checked values for the options of formats, from [`Registry::options`].
#[derive(Clone, Debug, Default)]
pub struct Options(pub(crate) BTreeMap<(&'static str, &'static str), String>);

impl Options {
    /// The names of the formats that have an option set.
    pub fn formats(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().map(|&(format, _)| format)
    }
}

impl Registry {
    /// Adds a format. It replaces one of the same name, and takes over any extension it shares.
    pub fn register(&mut self, format: Format) {
        self.formats.retain(|known| known.name != format.name);
        self.formats.push(format);
    }

    /// All formats.
    pub fn formats(&self) -> &[Format] {
        &self.formats
    }

    /// The format with this name, or else with this extension, in any letter case.
    pub fn find(&self, name: &str) -> Result<&Format> {
        let named = self.formats.iter().find(|format| format.name.eq_ignore_ascii_case(name));
        named.or_else(|| self.by_extension(name)).ok_or_else(|| {
            let hint = suggest(name, self.formats.iter().map(|format| format.name));
            Error::Refused(format!("there is no format {}; {hint}", quote(name)))
        })
    }

    pub(crate) fn by_extension(&self, extension: &str) -> Option<&Format> {
        let extension = extension.to_ascii_lowercase();
        self.formats.iter().rfind(|format| format.extensions.contains(&extension.as_str()))
    }

    /// Checks assignments of the form `FORMAT.KEY=VALUE`.
    pub fn options(&self, assignments: &[impl AsRef<str>]) -> Result<Options> {
        let mut options = Options::default();
        for assignment in assignments.iter().map(AsRef::as_ref) {
            let refuse = |cause| Error::Refused(cause).at(format!("`set={assignment}`"));
            let parts = assignment
                .split_once('=')
                .and_then(|(name, value)| Some((name.split_once('.')?, value)));
            let ((format, key), value) =
                parts.ok_or_else(|| refuse("write FORMAT.KEY=VALUE".into()))?;
            let format = self.find(format)?;
            let setting =
                format.settings.iter().find(|setting| setting.key == key).ok_or_else(|| {
                    let hint = suggest(key, format.settings.iter().map(|setting| setting.key));
                    refuse(format!("{} has no option {}; {hint}", format.name, quote(key)))
                })?;
            if !setting.accepts(value) {
                return Err(refuse(format!("the value must be {}", setting.accepted())));
            }
            options.0.insert((format.name, setting.key), value.into());
        }
        Ok(options)
    }
}
