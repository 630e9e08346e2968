//! What a file is, from its start alone.

use std::path::Path;

use super::source::Opened;
use crate::{Format, Input, Purpose, Reading, Registry, Table};

impl Registry {
    /// The format that a file would be read by, if it is a plain file and that can be told.
    #[doc(hidden)]
    pub fn format_of(&self, path: &Path, purpose: Purpose, reading: &Reading) -> Option<&Format> {
        let opened = path.is_file().then(|| Opened::new(Input::Path(path), reading))?.ok()?;
        self.recognize(path, Table::Edges, &opened.sample(purpose, reading)).ok()
    }
}
