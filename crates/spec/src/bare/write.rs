use std::io::Write;

use fiberlift_io::{Error, Exporter, Job, Result, hide_controls};

use super::{Bare, ORIENTATION_COMMENT, SIZES_COMMENT, UNDIRECTED_COMMENT};
use crate::write::matrix_row;

/// A bare matrix is quadratic in the clusters.
const MOST_CLUSTERS: usize = 5000;

impl Exporter for Bare {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let quotient = job.network().quotient();
        if quotient.cluster_count() > MOST_CLUSTERS {
            return Err(Error::Refused(format!(
                "a bare matrix has at most {MOST_CLUSTERS} rows; write .mtx or .toml, which are sparse"
            )));
        }
        let spell = |numbers: &[u64], between| {
            numbers.iter().map(u64::to_string).collect::<Vec<_>>().join(between)
        };
        writeln!(out, "# {}\n{ORIENTATION_COMMENT}", job.provenance())?;
        writeln!(out, "{SIZES_COMMENT} {}", spell(job.network().sizes(), " "))?;
        if quotient.is_directed() == Some(false) {
            writeln!(out, "{UNDIRECTED_COMMENT}")?;
        }
        let Some(names) = quotient.names() else {
            let mut rows =
                (0..quotient.cluster_count()).map(|cluster| matrix_row(quotient, cluster));
            return Ok(rows.try_for_each(|row| writeln!(out, "{}", spell(&row, " ")))?);
        };
        let names: Vec<String> = names
            .iter()
            .map(|name| format!("\"{}\"", hide_controls(name, |_| false).replace('"', "\"\"")))
            .collect();
        writeln!(out, "cluster\t{}", names.join("\t"))?;
        for (cluster, name) in names.iter().enumerate() {
            writeln!(out, "{name}\t{}", spell(&matrix_row(quotient, cluster), "\t"))?;
        }
        Ok(())
    }
}
