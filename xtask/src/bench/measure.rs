use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

use super::Rig;

pub const MIB: f64 = (1 << 20) as f64;

/// One run, or the median of several.
#[derive(Clone, Debug, Default)]
pub struct Measured {
    /// The whole process, unless it reports its own time as the peers do.
    pub seconds: f64,
    pub peak_bytes: f64,
    /// The size of all that it wrote, and of the largest file.
    pub written: f64,
    pub largest: f64,
    /// The JSON that it printed, if any.
    pub report: Value,
}

impl Rig {
    pub fn once(&self, command: &mut Command) -> Result<Measured> {
        if self.outputs.exists() {
            fs::remove_dir_all(&self.outputs)?;
        }
        fs::create_dir(&self.outputs)?;
        let start = Instant::now();
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot start {command:?}"))?;
        // A long report, if kept, would count toward the peak memory of every later child.
        let printed = BufReader::new(child.stdout.take().context("no pipe")?);
        let last_line = printed.lines().try_fold(String::new(), |_, line| line)?;
        let mut complaints = String::new();
        child.stderr.take().context("no pipe")?.read_to_string(&mut complaints)?;
        let ended = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(ended.status.success(), "{command:?} failed: {complaints}");
        let report: Value = serde_json::from_str(&last_line).unwrap_or_default();
        let sizes = file_sizes(&self.outputs)?;
        Ok(Measured {
            seconds: report["seconds"].as_f64().unwrap_or(seconds),
            peak_bytes: ended.rusage.maxrss as f64,
            written: sizes.iter().sum(),
            largest: sizes.into_iter().fold(0.0, f64::max),
            report,
        })
    }

    /// Runs the commands in turn, so that a slow spell of the machine hits all alike. A first
    /// round only warms up.
    pub fn in_turn<const N: usize>(&self, mut commands: [Command; N]) -> Result<[Measured; N]> {
        let mut runs = [const { Vec::new() }; N];
        for _ in 0..=self.runs {
            for (command, runs) in commands.iter_mut().zip(&mut runs) {
                runs.push(self.once(command)?);
            }
        }
        Ok(runs.map(|mut runs| {
            let peak_bytes = runs.iter().map(|run| run.peak_bytes).fold(0.0, f64::max);
            runs.remove(0);
            runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            Measured { peak_bytes, ..runs.swap_remove(runs.len() / 2) }
        }))
    }
}

fn file_sizes(path: &Path) -> Result<Vec<f64>> {
    if path.is_file() {
        return Ok(vec![path.metadata()?.len() as f64]);
    }
    Ok(fs::read_dir(path)?
        .map(|entry| file_sizes(&entry?.path()))
        .collect::<Result<Vec<_>>>()?
        .concat())
}
