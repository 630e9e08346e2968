//! Places one disc per cluster: apart from each other, and near those it is linked to.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use fiberlift_core::{Quotient, shared_sort};

use crate::{SPACING, polar};

/// The force layout is quadratic, so more clusters than this are packed in rows instead.
const MOST_RELAXED: usize = 800;
const WHEEL_CLUSTERS: RangeInclusive<usize> = 4..=16;

#[derive(Clone, Copy, Default)]
pub(crate) struct Disc {
    pub(crate) center: [f64; 2],
    pub(crate) radius: f64,
}

pub(crate) fn place(quotient: &Quotient, radii: &[f64]) -> Vec<Disc> {
    let mut discs: Vec<Disc> =
        radii.iter().map(|&radius| Disc { center: [0.0; 2], radius }).collect();
    let order = linked_order(quotient);
    if discs.len() > MOST_RELAXED {
        pack_in_rows(&mut discs, &order);
    } else if let Some(hub) = hub(&discs) {
        wheel(&mut discs, hub, quotient);
    } else {
        relax(&mut discs, &order, quotient);
    }
    discs
}

/// Breadth first along the inputs, which keeps linked clusters close in the order.
fn linked_order(quotient: &Quotient) -> Vec<usize> {
    let mut seen = vec![false; quotient.cluster_count()];
    let mut order = Vec::with_capacity(seen.len());
    for root in 0..seen.len() {
        let mut next = order.len();
        if !std::mem::replace(&mut seen[root], true) {
            order.push(root);
        }
        while let Some(&cluster) = order.get(next) {
            let senders = quotient.links_into(cluster).map(|link| link.from);
            order.extend(senders.filter(|&from| !std::mem::replace(&mut seen[from], true)));
            next += 1;
        }
    }
    order
}

fn pack_in_rows(discs: &mut [Disc], order: &[usize]) {
    let side = |disc: &Disc| 2.0 * disc.radius + SPACING / 2.0;
    let width = libm::sqrt(discs.iter().map(|disc| side(disc) * side(disc)).sum());
    let mut order = order.to_vec();
    // Discs of like size share a row, so little height is wasted.
    shared_sort::by_key(&mut order, |&cluster| {
        std::cmp::Reverse(libm::ilogb(libm::pow(side(&discs[cluster]), 2.0)))
    });
    let (mut left, mut top, mut height) = (0.0, 0.0, 0.0f64);
    for cluster in order {
        let side = side(&discs[cluster]);
        if left > 0.0 && left + side > width {
            (left, top, height) = (0.0, top - height, 0.0);
        }
        discs[cluster].center = [left + side / 2.0, top - side / 2.0];
        left += side;
        height = height.max(side);
    }
}

/// Among a handful of discs, the one that dwarfs the others.
fn hub(discs: &[Disc]) -> Option<usize> {
    let dwarfs = |&hub: &usize| {
        (0..discs.len()).all(|other| other == hub || 2.0 * discs[other].radius < discs[hub].radius)
    };
    (0..discs.len()).filter(|_| WHEEL_CLUSTERS.contains(&discs.len())).find(dwarfs)
}

/// The hub in the middle and the others round it, in an order that keeps their links short.
fn wheel(discs: &mut [Disc], hub: usize, quotient: &Quotient) {
    let mut rim: Vec<usize> = (0..discs.len()).filter(|&cluster| cluster != hub).collect();
    let count = rim.len();
    let links: BTreeSet<_> = quotient.links().map(|link| (link.from, link.to)).collect();
    let cost = |rim: &[usize]| -> usize {
        let place = |cluster| rim.iter().position(|other| other == cluster);
        let steps = links.iter().filter_map(|(from, to)| Some(place(from)?.abs_diff(place(to)?)));
        steps.map(|steps| steps.min(count - steps).pow(2)).sum()
    };
    loop {
        let moved = (0..count * count).map(|choice| {
            let mut moved = rim.clone();
            let cluster = moved.remove(choice / count);
            moved.insert(choice % count, cluster);
            moved
        });
        match moved.min_by_key(|moved| cost(moved)).filter(|best| cost(best) < cost(&rim)) {
            Some(better) => rim = better,
            None => break,
        }
    }
    let widest = rim.iter().map(|&cluster| discs[cluster].radius).fold(0.0, f64::max);
    let distance = (2.0 * discs[hub].radius + widest).max(3.0 * widest * count as f64 / TAU);
    for (place, &cluster) in rim.iter().enumerate() {
        discs[cluster].center =
            polar([0.0; 2], distance, TAU * (0.25 - place as f64 / count as f64));
    }
}

/// Fruchterman and Reingold's forces, measured between the rims of the discs.
fn relax(discs: &mut [Disc], order: &[usize], quotient: &Quotient) {
    let count = discs.len() as f64;
    let mean_radius = discs.iter().map(|disc| disc.radius).sum::<f64>() / count;
    let gap = (1.3 * mean_radius).max(SPACING);
    let reach = libm::sqrt(count) * (2.0 * mean_radius + gap);
    for (place, &cluster) in order.iter().enumerate() {
        discs[cluster].center = polar([0.0; 2], reach, TAU * (0.3 - place as f64 / count));
    }
    let mut degrees = vec![1.0; discs.len()];
    let links: Vec<_> = quotient.links().map(|link| (link.from, link.to)).collect();
    for &(from, to) in &links {
        degrees[from] += 1.0;
        degrees[to] += 1.0;
    }
    let rounds = (6e7 / (count * count + links.len() as f64)).clamp(40.0, 400.0) as usize;
    for round in 0..rounds {
        let mut forces: Vec<[f64; 2]> =
            discs.iter().map(|disc| disc.center.map(|c| -0.3 * c)).collect();
        let mut push = |a: usize, b: usize, strength: &dyn Fn(f64) -> f64| {
            let (direction, space) = between(discs[a], discs[b]);
            let strength = strength(space.max(gap / 20.0));
            for (axis, part) in direction.into_iter().enumerate() {
                forces[a][axis] -= part * strength;
                forces[b][axis] += part * strength;
            }
        };
        for (a, b) in pairs(discs.len()) {
            push(a, b, &|space| gap * gap / space);
        }
        for &(from, to) in links.iter().filter(|(from, to)| from != to) {
            push(from, to, &|space| -2.0 * space / f64::min(degrees[from], degrees[to]));
        }
        let heat = reach / 8.0 * libm::pow(1.0 - round as f64 / rounds as f64, 2.0);
        for (disc, [x, y]) in discs.iter_mut().zip(forces) {
            let step = (heat / libm::sqrt(x * x + y * y)).min(0.3);
            disc.center = [disc.center[0] + x * step, disc.center[1] + y * step];
        }
    }
    separate(discs, gap / 3.0);
}

/// Pushes discs apart until every two leave `least` between them.
fn separate(discs: &mut [Disc], least: f64) {
    for round in 1.. {
        let mut moved = false;
        for (a, b) in pairs(discs.len()) {
            let (direction, space) = between(discs[a], discs[b]);
            if space < least {
                moved = true;
                for (axis, part) in direction.into_iter().enumerate() {
                    discs[a].center[axis] -= part * (1.1 * least - space) / 2.0;
                    discs[b].center[axis] += part * (1.1 * least - space) / 2.0;
                }
            }
        }
        if !moved {
            return;
        }
        // Growing the whole drawing ends any jam.
        if round % 4 == 0 {
            discs.iter_mut().for_each(|disc| disc.center = disc.center.map(|c| c * 1.03));
        }
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// The unit vector from `a` to `b`, and the space between their rims.
fn between(a: Disc, b: Disc) -> ([f64; 2], f64) {
    let [x, y] = [b.center[0] - a.center[0], b.center[1] - a.center[1]];
    let distance = libm::sqrt(x * x + y * y);
    let direction = if distance > 0.0 { [x / distance, y / distance] } else { [1.0, 0.0] };
    (direction, distance - a.radius - b.radius)
}
