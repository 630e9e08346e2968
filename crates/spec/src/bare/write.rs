use std::io::Write;

use fiberlift_io::{Error, Exporter, Job, Result, hide_controls};

use super::{
    Bare, COUNTS_COMMENT, ORIENTATION_COMMENT, SIZES_COMMENT, UNDIRECTED_COMMENT, WEIGHTS_COMMENT,
};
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
        writeln!(out, "# {}\n{ORIENTATION_COMMENT}", job.provenance())?;
        writeln!(
            out,
            "{SIZES_COMMENT} {}",
            Vec::from_iter(job.network().sizes().iter().map(u64::to_string)).join(" ")
        )?;
        if quotient.is_directed() == Some(false) {
            writeln!(out, "{UNDIRECTED_COMMENT}")?;
        }
        let row = |cluster| matrix_row(quotient, cluster, quotient.is_weighted());
        if quotient.is_weighted() {
            writeln!(out, "{WEIGHTS_COMMENT}")?;
            for cluster in 0..quotient.cluster_count() {
                writeln!(
                    out,
                    "{COUNTS_COMMENT} {}",
                    matrix_row(quotient, cluster, false).join(" ")
                )?;
            }
        }
        let Some(names) = quotient.names() else {
            let mut rows = (0..quotient.cluster_count()).map(row);
            return Ok(rows.try_for_each(|row| writeln!(out, "{}", row.join(" ")))?);
        };
        let names: Vec<String> = names
            .iter()
            .map(|name| format!("\"{}\"", hide_controls(name, |_| false).replace('"', "\"\"")))
            .collect();
        writeln!(out, "cluster\t{}", names.join("\t"))?;
        for (cluster, name) in names.iter().enumerate() {
            writeln!(out, "{name}\t{}", row(cluster).join("\t"))?;
        }
        Ok(())
    }
}
