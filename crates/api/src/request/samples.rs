//! Runs that draw several networks, each for a seed and to files of its own.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use fiberlift_io::Output;
use rand::TryRng;

use super::outputs::Holds;
use crate::context::Run;
use crate::{Error, Outputs, Result};

/// All files of a run wait to be put in place together, which bounds their number.
const MOST_SAMPLES: u64 = 1_000_000;
pub(crate) const SEED: &str = "{seed}";

pub(crate) fn require_samples(samples: u64) -> Result<()> {
    if (1..=MOST_SAMPLES).contains(&samples) {
        return Ok(());
    }
    Err(Error::refused(format!("too many samples, or none: the limit is {MOST_SAMPLES} a run")))
}

/// The seed, or else a fresh one of 32 bits, which are short enough to type again.
pub(crate) fn seed_or_fresh(seed: Option<u64>) -> Result<u64> {
    let fresh = || rand::rngs::SysRng.try_next_u32().map(u64::from);
    seed.map_or_else(fresh, Ok).map_err(|error| {
        Error::refused(format!("no fresh seed is to be had ({error}); pass `seed`"))
    })
}

pub(crate) fn seeds(seed: Option<u64>, samples: u64) -> Result<RangeInclusive<u64>> {
    let first = seed_or_fresh(seed)?;
    let last = first.checked_add(samples - 1);
    Ok(first..=last.ok_or_else(|| Error::refused(format!("seeds end at {}", u64::MAX)))?)
}

impl Outputs {
    pub(crate) fn require_pattern(&self, pattern: &str) -> Result<()> {
        if self.paths.iter().all(|path| path.to_string_lossy().contains(pattern)) {
            return Ok(());
        }
        Err(Error::refused(format!(
            "each network needs a file of its own, so every output must hold {pattern}, as in 'runs/{pattern}.csv'"
        )))
    }

    /// The paths of a network, with its number in place of `pattern`.
    pub(crate) fn numbered_paths(&self, pattern: &str, number: u64) -> Vec<PathBuf> {
        let fill = |path: &PathBuf| {
            path.to_str()
                .map_or(path.clone(), |text| text.replace(pattern, &number.to_string()).into())
        };
        self.paths.iter().map(fill).collect()
    }

    pub(crate) fn numbered<'a>(
        &self,
        run: &Run<'a>,
        pattern: &str,
        number: u64,
    ) -> Result<Vec<Output<'a>>> {
        let paths = self.numbered_paths(pattern, number);
        self.resolve(run, &paths, Holds::Network, paths.len() == 1)
    }
}
