//! What a path really points at.

use std::io;
use std::path::{Component, Path, PathBuf};

use crate::Error;

/// Longer chains of symbolic links are loops, as Linux also assumes.
const MOST_LINKS: usize = 40;

/// Whether a path is a device, a pipe or an open descriptor, which are written in place.
pub(super) fn is_stream(path: &Path) -> bool {
    let is_descriptor = |path: PathBuf| path.starts_with("/dev/fd") || path.starts_with("/proc");
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
        || hops(path).any(is_descriptor)
}

/// The path, and then each path that its symbolic links lead to.
fn hops(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS)
}

/// The absolute path free of links that writing to `path` reaches, though it may not exist yet.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        if component == Component::ParentDir {
            resolved.pop();
            continue;
        }
        resolved.push(component);
        if resolved.is_symlink() {
            let end = hops(&resolved).last().unwrap_or_default();
            resolved = match resolved.canonicalize() {
                Err(error) if error.kind() == io::ErrorKind::NotFound => resolve(&end)?,
                other => other?,
            };
        }
    }
    Ok(resolved)
}

/// The device that holds a folder, or will hold it.
pub(super) fn disk_of(folder: &Path) -> Option<u64> {
    let existing = folder.ancestors().find(|folder| folder.is_dir())?;
    match Identity::of(existing).ok()? {
        Identity::Existing { device, .. } => Some(device),
        Identity::Named(_) => None,
    }
}

/// What makes two paths the same file, even through a hard link.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Existing { device: u64, inode: u64 },
    Named(PathBuf),
}

impl Identity {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        // A path through a folder that is yet to be made may still lead to an existing file.
        let resolved = resolve(path)?;
        #[cfg(unix)]
        if let Ok(found) = path.metadata().or_else(|_| resolved.metadata()) {
            use std::os::unix::fs::MetadataExt;
            return Ok(Self::Existing { device: found.dev(), inode: found.ino() });
        }
        // The system spells a file that exists as its disk does, in whatever case it was asked for.
        Ok(Self::Named(resolved.canonicalize().unwrap_or(resolved)))
    }
}

/// The refusal of an output that is the same file as `other`.
pub(super) fn replaces(other: &str) -> Error {
    Error::Refused(format!("writing here would replace {other} of this run; choose another name"))
}
