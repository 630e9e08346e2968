use fiberlift_io::{counted, grouped};

/// Aligned columns. Those whose index is in `numeric` are aligned to the right.
pub(crate) fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]], numeric: &[usize]) -> String {
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(40)
    };
    let widths: [usize; COLUMNS] = std::array::from_fn(width);
    let line = |row: &[String; COLUMNS]| {
        let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            let cell = cell.replace('\n', "\\n");
            if numeric.contains(&column) {
                format!("{cell:>width$}")
            } else {
                format!("{cell:width$}")
            }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A table with a row for each cluster of more than one node, or the like, of which only the first are shown.
pub(crate) fn of_clusters<const COLUMNS: usize>(
    heading: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
    numeric: &[usize],
    singles: usize,
) -> String {
    const MOST_ROWS: usize = 40;
    let mut rows = rows.fuse();
    let mut shown = vec![heading.map(String::from)];
    shown.extend(rows.by_ref().take(MOST_ROWS));
    let mut lines = vec![table(&shown, numeric)];
    if let more @ 1.. = rows.count() {
        lines.push(format!("and {}, which --json lists", counted(more as u64, "more row")));
    }
    if singles > 0 {
        lines.push(format!(
            "{} with nothing to synchronise",
            counted(singles as u64, "single node")
        ));
    }
    lines.join("\n")
}

/// A cluster's name if it has one, and else its number from 1.
pub(crate) fn cluster_name(names: Option<&[String]>, cluster: usize) -> String {
    names.map_or_else(|| (cluster + 1).to_string(), |names| names[cluster].clone())
}

/// As many names as fit, and at least one.
pub(crate) fn first_names(names: &[String], width: usize) -> String {
    let mut used = 0;
    let fits = |name: &&String| {
        used += name.chars().count() + 2;
        used <= width + 2
    };
    match names.iter().take_while(fits).count().max(1) {
        _ if names.is_empty() => "-".into(),
        shown if shown >= names.len() => names.join(", "),
        shown => format!(
            "{} and {} more",
            names[..shown].join(", "),
            grouped((names.len() - shown) as u64)
        ),
    }
}
