//! The line under a picture, which says what it shows.

use fiberlift_io::{Job, counted};

/// The most characters of a given caption's clause. It may hold any number of long names.
const LONGEST_CLAUSE: usize = 160;

/// Clauses joined by `; `: what is shown, how its clusters came about, and how much is drawn.
pub(crate) fn caption(job: &Job, nodes_drawn: u64, edges_drawn: u64) -> String {
    let network = job.network();
    let nouns = if network.is_quotient() { ["cluster", "link"] } else { ["node", "edge"] };
    let counts = [
        (nodes_drawn, network.node_count(), nouns[0]),
        (edges_drawn, network.edge_count(), nouns[1]),
    ];
    let mut caption = match &job.writing().caption {
        Some(given) => shortened(given),
        None => counts.map(|(_, total, noun)| counted(total, noun)).join(", "),
    };
    if network.is_quotient() && network.is_weighted() {
        caption += " with their total weights";
    }
    caption.extend(job.writing().seed.map(|seed| format!(", seed {seed}")));
    caption.extend(network.remark().map(|remark| format!("; {remark}")));
    let sampled: Vec<String> = counts
        .iter()
        .filter(|(drawn, total, _)| drawn < total)
        .map(|&(drawn, _, noun)| counted(drawn, noun))
        .collect();
    if !sampled.is_empty() {
        caption += &format!("; a sample of {} is drawn", sampled.join(" and "));
    }
    caption
}

/// The last clause may say what is not shown, so a long one before it must not push it out.
fn shortened(caption: &str) -> String {
    let shorten = |clause: &str| {
        let mut short: String = clause.chars().take(LONGEST_CLAUSE).collect();
        if short.len() < clause.len() {
            short.push('…');
        }
        short.replace(char::is_control, " ")
    };
    match caption.rsplit_once("; ") {
        Some((first, last)) => format!("{}; {}", shorten(first), shorten(last)),
        None => shorten(caption),
    }
}
