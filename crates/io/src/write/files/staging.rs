//! Files are written out of sight and put in place together, or not at all.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use fiberlift_core::lock;
use tempfile::TempPath;

use super::target::{Identity, replaces};
use crate::{Error, Result};

/// More files than this get temporary names, so that they need not all stay open.
const MOST_OPEN: usize = 64;

/// Discards the unfinished files of a [`Batch`](crate::Batch) from another thread.
#[derive(Clone, Default)]
pub struct Abort(pub(super) Arc<Mutex<Staging>>);

impl Abort {
    /// Removes all that the batch has made and fails its further steps. If the batch is just
    /// putting its files in place, this waits until all of them are.
    pub fn abort(&self) {
        lock(&self.0).discard();
    }
}

#[derive(Default)]
pub(super) struct Staging {
    files: Vec<Staged>,
    /// The folders that we made, outermost first.
    folders: Vec<PathBuf>,
    is_over: bool,
}

struct Staged {
    body: Body,
    target: PathBuf,
    /// The folder for temporary names.
    scratch: PathBuf,
}

enum Body {
    /// Without a name, nothing remains even after SIGKILL.
    Nameless(File),
    Named(TempPath),
}

impl Staging {
    /// A new file that will become `target`. Any temporary name is in the folder `scratch`.
    pub(super) fn create(&mut self, target: &Path, scratch: &Path) -> io::Result<File> {
        self.check_alive()?;
        let earlier = target.metadata().ok().map(|found| found.permissions());
        if earlier.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        self.make_folder(scratch)?;
        let nameless = if self.files.len() < MOST_OPEN { nameless::create(scratch) } else { None };
        let (file, body) = match nameless {
            Some(file) => (file.try_clone()?, Body::Nameless(file)),
            None => {
                let (file, name) = temporary(scratch, |name| File::create_new(name))?;
                (file, Body::Named(name))
            }
        };
        if let Some(permissions) = earlier {
            // Some file systems keep no permissions.
            let _ = file.set_permissions(permissions);
        }
        self.files.push(Staged { body, target: target.into(), scratch: scratch.into() });
        Ok(file)
    }

    fn make_folder(&mut self, folder: &Path) -> io::Result<()> {
        let missing: Vec<&Path> =
            folder.ancestors().take_while(|folder| !folder.is_dir()).collect();
        for folder in missing.into_iter().rev() {
            match fs::create_dir(folder) {
                Ok(()) => self.folders.push(folder.into()),
                Err(_) if folder.is_dir() => {}
                Err(_) if folder.exists() => {
                    let cause = format!("{} is a file, not a folder", folder.display());
                    return Err(io::Error::new(io::ErrorKind::NotADirectory, cause));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Removes the `outdated` files, each with its scratch folder, and puts all new files in
    /// place. If a step fails, those before it are undone.
    pub(super) fn commit(&mut self, outdated: &[(PathBuf, PathBuf)]) -> Result<()> {
        self.check_alive()?;
        let mut changed = Vec::new();
        let result = self.replace_all(outdated, &mut changed);
        if result.is_ok() {
            self.folders.clear();
        } else {
            for (target, earlier) in changed.into_iter().rev() {
                let _ = earlier
                    .map_or_else(|| fs::remove_file(&target), |kept| fs::rename(kept, &target));
            }
        }
        result
    }

    fn replace_all(
        &mut self,
        outdated: &[(PathBuf, PathBuf)],
        changed: &mut Vec<(PathBuf, Option<TempPath>)>,
    ) -> Result<()> {
        for (file, scratch) in outdated {
            let (_, kept) = temporary(scratch, |name| fs::rename(file, name))
                .map_err(|error| Error::from(error).at(file.display()))?;
            changed.push((file.clone(), Some(kept)));
        }
        let mut placed = HashSet::new();
        for staged in std::mem::take(&mut self.files) {
            let target = staged.target.clone();
            // A disk that ignores letter case shows only now that two new names are one file.
            if target.exists() && placed.contains(&Identity::of(&target)?) {
                return Err(replaces("another output").at(target.display()));
            }
            self.replace(staged, changed)
                .map_err(|error| Error::from(error).at(target.display()))?;
            placed.insert(Identity::of(&target)?);
        }
        Ok(())
    }

    fn replace(
        &mut self,
        staged: Staged,
        changed: &mut Vec<(PathBuf, Option<TempPath>)>,
    ) -> io::Result<()> {
        let Staged { body, target, scratch } = staged;
        self.make_folder(target.parent().unwrap_or(&scratch))?;
        let name = match body {
            Body::Named(name) => name,
            Body::Nameless(file) => temporary(&scratch, |name| nameless::link(&file, name))?.1,
        };
        if target.is_file() {
            // With a hard link the target is never absent; not every file system has them.
            let keep =
                |name: &Path| fs::hard_link(&target, name).or_else(|_| fs::rename(&target, name));
            changed.push((target.clone(), Some(temporary(&scratch, keep)?.1)));
            name.persist(&target)?;
        } else {
            name.persist(&target)?;
            changed.push((target, None));
        }
        Ok(())
    }

    pub(super) fn discard(&mut self) {
        self.is_over = true;
        self.files.clear();
        for folder in self.folders.drain(..).rev() {
            // This fails, rightly, if another process has put files there.
            let _ = fs::remove_dir(folder);
        }
    }

    fn check_alive(&self) -> io::Result<()> {
        if self.is_over { Err(io::Error::other("the run was aborted")) } else { Ok(()) }
    }
}

/// Makes something under a fresh name that no reader takes for data, and that is removed on drop.
fn temporary<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    let mut builder = tempfile::Builder::new();
    Ok(builder
        .prefix(".fiberlift-")
        .suffix(".tmp")
        .rand_bytes(12)
        .make_in(folder, make)?
        .into_parts())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    fn descriptor(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&descriptor(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// The link stands in for a disk on which `A` and `a` are one name.
    #[test]
    fn two_names_of_one_new_file_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let mut staging = Staging::default();
        for name in ["a/net.csv", "A/net.csv"] {
            staging.create(&folder.path().join(name), folder.path()).unwrap();
        }
        fs::create_dir(folder.path().join("a")).unwrap();
        std::os::unix::fs::symlink("a", folder.path().join("A")).unwrap();
        let message = staging.commit(&[]).unwrap_err().to_string();
        assert!(message.contains("would replace another output"), "{message}");
        assert!(!folder.path().join("a/net.csv").exists());
    }
}
