//! Where a cluster's stability ends, between two points of a sweep.

use super::growth::Estimate;
use super::layout::Layout;
use super::measure::Measurement;

/// An end is located to this share of the distance between two points, unless noise comes first.
const RESOLUTION: f64 = 1.0 / 40.0;
/// A new probe keeps this share of the bracket away from its ends, so that the bracket shrinks.
const CLEARANCE: f64 = 0.2;

/// Which exponents count for a cluster.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// Its own, and all upstream of it.
    Upstream,
    Own,
}

pub(super) const SCOPES: [Scope; 2] = [Scope::Upstream, Scope::Own];

/// What decides one cluster's stability: the largest exponent that counts for it.
#[derive(Clone, Copy)]
struct Margin {
    exponent: f64,
    /// Whether it is negative by more than the steps and the finite time could explain.
    is_negative: bool,
    /// Whether its sign is beyond chance, too.
    is_decided: bool,
}

/// A run at one value of the parameter.
#[derive(Clone)]
pub(super) struct Probe {
    pub value: f64,
    /// For each scope and cluster; empty after trouble.
    margins: [Vec<Margin>; 2],
}

impl Probe {
    pub fn new(value: f64, layout: &Layout, measurement: &Measurement) -> Self {
        if measurement.trouble.is_some() {
            return Probe { value, margins: Default::default() };
        }
        Probe { value, margins: SCOPES.map(|scope| margins(scope, layout, measurement)) }
    }
}

fn margins(scope: Scope, layout: &Layout, measurement: &Measurement) -> Vec<Margin> {
    let largest = |value: fn(&Estimate) -> f64| match scope {
        Scope::Upstream => measurement.upstream(layout, value),
        Scope::Own => {
            let clusters = 0..layout.groups.len();
            clusters.map(|cluster| measurement.own(layout, cluster, value)).collect()
        }
    };
    let exponents = largest(|found| found.exponent);
    let biased = largest(|found| found.exponent + found.systematic);
    let highest = largest(|found| found.exponent + found.error());
    let lowest = largest(|found| found.exponent - found.error());
    let margin = |cluster: usize| Margin {
        exponent: exponents[cluster],
        is_negative: biased[cluster] < 0.0,
        is_decided: highest[cluster] < 0.0 || lowest[cluster] > 0.0,
    };
    (0..exponents.len()).map(margin).collect()
}

pub(super) struct End {
    /// The best estimate so far.
    pub value: f64,
    /// Where another run would improve it.
    pub next_probe: Option<f64>,
}

/// Locates the end among two or more probes, which lead from a point at which the cluster is
/// stable to one at which it is not.
pub(super) fn locate(scope: Scope, cluster: usize, probes: &[&Probe]) -> End {
    let margin = |index: usize| probes[index].margins[scope as usize].get(cluster).copied();
    let last = probes.len() - 1;
    let is_inside = |index| margin(index).is_some_and(|margin| margin.is_negative);
    let outside = (1..last).find(|&index| !is_inside(index)).unwrap_or(last);
    let start = probes[outside - 1].value;
    let width = probes[outside].value - start;
    let at = |share: f64| start + share * width;
    let is_narrow = width.abs() <= RESOLUTION * (probes[last].value - probes[0].value).abs();

    let (Some(inner), Some(outer)) = (margin(outside - 1), margin(outside)) else {
        return End { value: at(0.5), next_probe: (!is_narrow).then_some(at(0.5)) };
    };
    // Where the straight line between them crosses zero.
    let rise = outer.exponent - inner.exponent;
    let crossing = if rise > 0.0 { (-inner.exponent / rise).clamp(0.0, 1.0) } else { 1.0 };
    let crosses_clearly = margin(last).is_some_and(|margin| margin.is_decided);
    let next = match (inner.is_decided, outer.is_decided) {
        _ if is_narrow || outer.is_negative => None,
        (true, true) => Some(crossing.clamp(CLEARANCE, 1.0 - CLEARANCE)),
        // Beyond the end the exponent may stay at zero, where a line tells nothing.
        (true, false) if !crosses_clearly => Some(0.5),
        // A probe has met zero as closely as it can be measured.
        _ => None,
    };
    End { value: at(crossing), next_probe: next.map(at) }
}
