//! A smaller expansion that stands in for a huge one.

use fiberlift_core::{Mode, Quotient};

use crate::Error;

/// An expansion with more nodes and edges than this takes minutes, and is stood in for.
const HUGE: u128 = 2_000_000;
/// With so many nodes in a cluster, exponents came within 0.002 of those with ten times as many.
const ENOUGH_NODES: u64 = 1000;
/// A cluster must also stay so many times larger than the counts that it sends, or its receivers
/// would share many parents.
const SPARSITY: u64 = 20;

/// The sizes of a smaller expansion whose exponents stand in for those at `sizes`. `None` if the
/// expansion has at most two million nodes and edges, or if no smaller one will do.
///
/// Each cluster is capped at 1,000 nodes, or at 20 times the largest count that it sends if that
/// is more. The sizes then grow until they are feasible for `mode`. That large random expansions
/// of one kind have nearly the same exponents is numerical evidence, and not a theorem.
///
/// ```
/// use fiberlift_core::{Mode, Quotient};
///
/// let quotient = Quotient::from_matrix(&[[0, 300], [2, 1]])?;
/// let sizes = fiberlift_dynamics::stand_in_sizes(&quotient, &[1 << 40, 1 << 40], Mode::Directed)?;
/// assert_eq!(sizes, Some(vec![1000, 6000]));
/// # Ok::<(), fiberlift_dynamics::Error>(())
/// ```
pub fn stand_in_sizes(
    quotient: &Quotient,
    sizes: &[u64],
    mode: Mode,
) -> Result<Option<Vec<u64>>, Error> {
    let violations = quotient.violations(sizes, mode)?;
    if !violations.is_empty() {
        return Err(fiberlift_core::Error::Infeasible(violations).into());
    }
    let work = |sizes: &[u64]| -> u128 {
        let of_cluster =
            |(cluster, &size)| u128::from(size) * u128::from(1 + quotient.in_degree(cluster));
        sizes.iter().enumerate().map(of_cluster).sum()
    };
    if work(sizes) <= HUGE {
        return Ok(None);
    }
    let mut caps = vec![ENOUGH_NODES; sizes.len()];
    for link in quotient.links() {
        caps[link.from] = caps[link.from].max(SPARSITY * link.count);
    }
    let capped: Vec<u64> = sizes.iter().zip(caps).map(|(&size, cap)| size.min(cap)).collect();
    let grown = quotient.grow_sizes(&capped, mode)?.sizes;
    Ok((work(&grown) < work(sizes)).then_some(grown))
}
