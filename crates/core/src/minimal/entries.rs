//! One small change for each of some rows, tried until each of those clusters stands alone.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::Change;
use crate::coloring::color_count;
use crate::coloring::refine::refine;
use crate::model::weight::TOLERANCE;
use crate::support::random::mix;
use crate::{Error, Mode, Quotient};

/// Each round is one refinement. Large quotients get fewer, and turn to random changes sooner.
const ROUNDS: (usize, usize) = (24, 400);
const ROUNDS_BUDGET: usize = 4_000_000;

/// Receiver, sender and type.
type Place<'a> = (usize, usize, &'a str);
/// New counts with their total weights.
pub(super) type Entries = BTreeMap<(usize, usize, String), (u64, f64)>;

/// What the changes must respect.
#[derive(Clone, Copy)]
pub(super) struct Room<'a> {
    pub sizes: Option<&'a [u64]>,
    pub mode: Mode,
    pub only_raise: bool,
}

pub(super) fn separate(quotient: &Quotient, rows: &[u32], room: Room) -> Entries {
    let links = &quotient.inputs;
    let rounds = (ROUNDS_BUDGET / (links.nodes() + links.sources.len())).clamp(ROUNDS.0, ROUNDS.1);
    let (mut chosen, mut tried) = (vec![Entries::new(); rows.len()], vec![0; rows.len()]);
    let (mut open, mut best) = ((0..rows.len()).collect::<Vec<_>>(), (0, Entries::new()));
    for round in 0..rounds {
        for &row in &open {
            let to = rows[row] as usize;
            if let Some(change) =
                room.next_change(quotient, to, &mut tried[row], 8 * round / rounds)
            {
                chosen[row] = change;
            }
        }
        let entries: Entries =
            chosen.iter().flatten().map(|(place, value)| (place.clone(), *value)).collect();
        let Ok(changed) = apply(quotient, &entries) else { break };
        let (colors, _) = refine(&changed.inputs, vec![0; links.nodes()], TOLERANCE, 1);
        let mut sizes = vec![0; color_count(&colors)];
        if sizes.len() > best.0 {
            best = (sizes.len(), entries);
        }
        colors.iter().for_each(|&color| sizes[color as usize] += 1);
        // Of those that share a colour, one may keep its change.
        let is_shared = |&row: &usize| {
            let size = &mut sizes[colors[rows[row] as usize] as usize];
            *size -= 1;
            *size > 0
        };
        open = (0..rows.len()).rev().filter(is_shared).collect();
        if open.is_empty() {
            break;
        }
    }
    best.1
}

impl Room<'_> {
    /// The row's next change that keeps the sizes feasible. While `urgency` is 0 they come
    /// smallest first, its own links before new ones; then they are random, and ever larger.
    fn next_change(
        self,
        quotient: &Quotient,
        to: usize,
        tried: &mut u64,
        urgency: usize,
    ) -> Option<Entries> {
        let clusters = quotient.cluster_count() as u64;
        let own: Vec<_> =
            quotient.links_into(to).filter(|_| self.mode != Mode::Undirected).take(4).collect();
        let places = own.len() as u64 + clusters;
        (0..64).find_map(|_| {
            *tried += 1;
            let (place, steps) = match (urgency, *tried - 1) {
                (0, number) => (number / 2 % places, 1 + number / 2 / places),
                (_, number) => {
                    let random = mix(number << 32 | to as u64);
                    (random % places, 1 + (random >> 32) % (1 << (4 * (urgency - 1))))
                }
            };
            let (from, kind) = match own.get(place as usize) {
                Some(link) => (link.from, link.kind),
                // Undirected, any other entry takes its reverse along, and sets a ratio of sizes.
                None if self.mode == Mode::Undirected && self.sizes.is_none() => (to, 0),
                // Hearing the cluster before makes a path of equal ones, which tells all apart.
                None => {
                    let back = place - own.len() as u64 + u64::from(self.mode != Mode::Undirected);
                    (((to as u64 + clusters - back) % clusters) as usize, 0)
                }
            };
            let steps = match self.mode {
                Mode::Undirected if self.sizes.is_none() && urgency == 0 => tried.div_ceil(2),
                _ => steps,
            };
            let is_raised = *tried % 2 == 1 || self.only_raise;
            self.change(
                quotient,
                [to, from, kind],
                if is_raised { steps as i64 } else { -(steps as i64) },
            )
        })
    }

    /// Moves an entry by so many of the least steps that the sizes allow.
    fn change(
        self,
        quotient: &Quotient,
        [to, from, kind]: [usize; 3],
        steps: i64,
    ) -> Option<Entries> {
        let is_paired = self.mode == Mode::Undirected && to != from;
        let set = |(to, from): (usize, usize)| {
            let step = match (self.sizes, self.mode) {
                (Some(sizes), Mode::Undirected) if to == from => 1 + sizes[to] % 2,
                (Some(sizes), Mode::Undirected | Mode::Orbits) => {
                    sizes[from] / sizes[from].gcd(&sizes[to])
                }
                _ => 1,
            };
            let (old, total) = entry(quotient, (to, from, quotient.edge_type(kind)));
            let count = old.checked_add_signed(steps.checked_mul(step as i64)?)?;
            let fits = self.sizes.is_none_or(|sizes| count + u64::from(to == from) <= sizes[from]);
            let total =
                if old == 0 { count as f64 } else { total * count as f64 / old as f64 + 0.0 };
            fits.then(|| ((to, from, quotient.edge_type(kind).into()), (count, total)))
        };
        [(to, from), (from, to)].into_iter().take(1 + usize::from(is_paired)).map(set).collect()
    }
}

fn link_at(quotient: &Quotient, (to, from, edge_type): Place) -> Option<usize> {
    let kind = quotient.edge_types().partition_point(|name| name.as_str() < edge_type);
    quotient.place_of(from, to, kind).filter(|_| quotient.edge_type(kind) == edge_type)
}

fn entry(quotient: &Quotient, place: Place) -> (u64, f64) {
    link_at(quotient, place)
        .map_or((0, 0.0), |link| (quotient.inputs.count(link).into(), quotient.inputs.weight(link)))
}

pub(super) fn apply(quotient: &Quotient, entries: &Entries) -> Result<Quotient, Error> {
    let place = |(to, from, kind): &(usize, usize, String)| link_at(quotient, (*to, *from, kind));
    let mut is_kept = vec![true; quotient.inputs.sources.len()];
    entries.keys().filter_map(place).for_each(|link| is_kept[link] = false);
    let kept = quotient.links().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(link, _)| {
        ((link.to, link.from, quotient.edge_type(link.kind)), (link.count, link.total_weight()))
    });
    let new = entries.iter().map(|((to, from, kind), &value)| ((*to, *from, kind.as_str()), value));
    let mut builder = Quotient::builder(quotient.cluster_count());
    for ((to, from, kind), (count, total)) in kept.chain(new) {
        if quotient.is_weighted() {
            builder.weighted_link(from, to, count, kind, total)
        } else {
            builder.link(from, to, count, kind)
        };
    }
    builder.build()
}

/// The entries that differ from the quotient's.
pub(super) fn changes(quotient: &Quotient, entries: Entries) -> Vec<Change> {
    let differing = entries
        .into_iter()
        .filter(|((to, from, kind), value)| entry(quotient, (*to, *from, kind)) != *value);
    let change = |((to, from, edge_type), (count, total))| Change {
        from,
        to,
        edge_type,
        count,
        total_weight: quotient.is_weighted().then_some(total),
    };
    differing.map(change).collect()
}
