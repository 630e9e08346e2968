//! The line under a picture, which says what it shows.

use fiberlift_io::{Job, counted};

pub(crate) fn caption(job: &Job, nodes_drawn: u64, edges_drawn: u64) -> String {
    let network = job.network();
    let nouns = if network.is_quotient() { ["cluster", "link"] } else { ["node", "edge"] };
    let counts = [
        (nodes_drawn, network.node_count(), nouns[0]),
        (edges_drawn, network.edge_count(), nouns[1]),
    ];
    let mut caption = match &job.writing().caption {
        Some(given) => given
            .chars()
            .take(160)
            .map(|found| if found.is_control() { ' ' } else { found })
            .collect(),
        None => counts.map(|(_, total, noun)| counted(total, noun)).join(", "),
    };
    if network.is_quotient() && network.is_weighted() {
        caption += " with their total weights";
    }
    caption.extend(job.writing().seed.map(|seed| format!(", seed {seed}")));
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
