//! Numbers, lists and tables as messages show them.

use std::fmt::Display;

use fiberlift_core::Quotient;
pub(crate) use fiberlift_io::counted;

const MOST_LISTED: usize = 12;

/// The first few items joined by commas, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> =
        items.by_ref().take(MOST_LISTED).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The first few items, each on a new line.
pub(crate) fn bulleted(items: &[impl Display]) -> String {
    let mut lines: String =
        items.iter().take(MOST_LISTED).map(|item| format!("\n  - {item}")).collect();
    if items.len() > MOST_LISTED {
        lines += &format!("\n  and {} more", items.len() - MOST_LISTED);
    }
    lines
}

/// Groups of clusters as `{a, b}, {c, d}`.
pub(crate) fn groups(quotient: &Quotient, groups: &[Vec<usize>]) -> String {
    listed(groups.iter().map(|group| {
        format!("{{{}}}", listed(group.iter().map(|&cluster| quotient.name(cluster))))
    }))
}

/// What each node of a cluster receives, as `3 from a, 2 (inhibits) from b`.
pub(crate) fn inputs(quotient: &Quotient, cluster: usize) -> String {
    let inputs =
        listed(quotient.links_into(cluster).map(|link| match quotient.edge_type(link.kind) {
            "" => format!("{} from {}", link.count, quotient.name(link.from)),
            kind => format!("{} ({kind}) from {}", link.count, quotient.name(link.from)),
        }));
    if inputs.is_empty() { "nothing".into() } else { inputs }
}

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
