//! Refuses output that clearly cannot fit on its disk.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use super::planned::Planned;
use crate::write::subject::Subject;
use crate::{Error, Part, Result, Shape, Table, bytes};

/// No format spends more on a node or an edge with ordinary names.
const GENEROUS_ROW: f64 = 400.0;
/// The rows of one trial.
const TRIAL_ROWS: u64 = 50_000;
/// The share of the estimate that is certain enough to refuse on.
const MARGIN: f64 = 0.8;

/// Checks that `copies` of the files fit.
pub(super) fn check(files: &[Planned], subject: &Subject, copies: u64) -> Result<()> {
    let mut disks: BTreeMap<u64, (f64, Vec<&Planned>)> = BTreeMap::new();
    for file in files {
        let grows = matches!(file.output.format.shape, Shape::Document | Shape::Tables);
        if let Some((disk, free)) = file.staged_path().filter(|_| grows).and_then(free_space) {
            disks.entry(disk).or_insert((free, Vec::new())).1.push(file);
        }
    }
    let total_rows = |files: &[&Planned]| -> f64 {
        files.iter().map(|file| rows(file, subject, file.part) as f64).sum()
    };
    for (free, files) in disks.into_values() {
        if total_rows(&files) * GENEROUS_ROW * copies as f64 <= free {
            continue;
        }
        let mut needed = 0.0;
        // The first part of a table speaks for the others, whose ids are only longer.
        for parts in files.chunk_by(|a, b| std::ptr::eq(a.output, b.output) && a.table == b.table) {
            needed += row_size(parts[0], subject)? * total_rows(parts) * copies as f64;
        }
        if needed * MARGIN > free {
            let cause = format!(
                "the output needs at least {}, but its disk has {} free",
                bytes(needed * MARGIN),
                bytes(free)
            );
            return Err(Error::Refused(cause).at(files[0].sink.name()));
        }
    }
    Ok(())
}

fn rows(file: &Planned, subject: &Subject, part: Part) -> u64 {
    let job = file.job(subject, part, true);
    if file.output.has_tables() {
        job.rows(file.table)
    } else {
        job.rows(Table::Nodes) + job.rows(Table::Edges)
    }
}

/// Writes three thin slices of the file to nowhere, and returns the bytes a row of the leanest.
fn row_size(file: &Planned, subject: &Subject) -> Result<f64> {
    let total = rows(file, subject, file.part);
    let slices = (total / TRIAL_ROWS).clamp(1, u64::MAX / file.part.count);
    let mut leanest = f64::INFINITY;
    for slice in [slices / 6, slices / 2, slices - 1 - slices / 6] {
        let part = Part::new((file.part.index - 1) * slices + slice + 1, file.part.count * slices)?;
        let mut counter = Counter(0);
        file.encode(&file.job(subject, part, true), &mut counter)?;
        leanest = leanest.min(counter.0 as f64 / rows(file, subject, part).max(1) as f64);
    }
    Ok(leanest)
}

struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The disk that will hold `path`, and its free bytes, where the system tells.
#[cfg(unix)]
fn free_space(path: &Path) -> Option<(u64, f64)> {
    let folder = path.ancestors().find(|folder| folder.is_dir())?;
    let disk = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0)?;
    Some((super::target::disk_of(folder)?, disk.f_bavail as f64 * disk.f_frsize as f64))
}

#[cfg(not(unix))]
fn free_space(_path: &Path) -> Option<(u64, f64)> {
    None
}
