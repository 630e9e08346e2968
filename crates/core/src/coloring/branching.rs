//! The number n of a building block, from the shortest cycle of the quotient through its cluster.

use foldhash::HashMap;

use super::cycles::shortest_cycles;
use crate::model::inputs::Inputs;
use crate::{Control, Error};

/// The number n of each of these clusters.
pub(super) fn branchings(
    links: &Inputs,
    clusters: &[usize],
    control: &Control,
) -> Result<Vec<f64>, Error> {
    let cycles = shortest_cycles(links, clusters, control)?;
    let mut growths = HashMap::default();
    let branching = |(&cluster, cycle): (&usize, Option<u32>)| match cycle {
        Some(length) => *growths.entry(length).or_insert_with(|| growth(length)),
        None => edges_from_itself(links, cluster).into(),
    };
    Ok(clusters.iter().zip(cycles).map(branching).collect())
}

fn edges_from_itself(links: &Inputs, cluster: usize) -> u32 {
    let own = links.row(cluster).filter(|&link| links.sources[link] as usize == cluster);
    own.map(|link| links.count(link)).sum()
}

/// The largest root of x^d = x^(d-1) + 1, which lies between 1 and 2. Each step of the bisection
/// gives one bit, so it ends with all that a float holds.
fn growth(cycle: u32) -> f64 {
    let mut low = 1.0;
    let mut high = 2.0;
    for _ in 1..f64::MANTISSA_DIGITS {
        let middle = (low + high) / 2.0;
        if libm::pow(middle, f64::from(cycle - 1)) * (middle - 1.0) >= 1.0 {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
