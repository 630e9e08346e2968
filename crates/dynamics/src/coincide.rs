//! Which of many trajectories coincide, in the time of sorting them.

use std::f64::consts::TAU;

use crate::integrate::{Array, State};

/// Items in classes, which only ever split as more states are seen.
pub(crate) struct Coincidence {
    /// The items, class after class.
    order: Vec<u32>,
    /// Whether each place of `order` starts a class.
    starts_class: Vec<bool>,
}

impl Coincidence {
    /// One class of all.
    pub fn new(items: usize) -> Self {
        Coincidence { order: (0..items as u32).collect(), starts_class: vec![false; items] }
    }

    /// Splits the classes at every gap that is wider than its variable's limit. Close values can
    /// form a long chain; if this state `is_last`, such chains are cut to the limit's width too.
    pub fn observe(&mut self, state: &State, limits: &[f64], is_last: bool) {
        for (variable, &limit) in limits.iter().enumerate() {
            self.split(state, variable, limit, false);
        }
        for (variable, &limit) in limits.iter().enumerate().filter(|_| is_last) {
            self.split(state, variable, limit, true);
        }
    }

    fn split(&mut self, state: &State, variable: usize, limit: f64, cuts_chains: bool) {
        let is_angle = state.scales()[variable].is_angle;
        let mut values: Vec<(f64, u32)> = Vec::new();
        let mut end = 0;
        while end < self.order.len() {
            let start = end;
            end += 1 + self.starts_class[start + 1..].iter().take_while(|&&starts| !starts).count();
            if end - start == 1 {
                continue;
            }
            let value = |item: u32| state.get(Array::Current, item as usize, variable);
            let origin = value(self.order[start]);
            values.clear();
            values.extend(
                self.order[start..end]
                    .iter()
                    .map(|&item| (difference(value(item), origin, is_angle), item)),
            );
            if values.iter().all(|(value, _)| value.abs() <= limit / 2.0) {
                continue;
            }
            if !cuts_chains && is_gapless(&values, limit) {
                continue;
            }
            values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            if is_angle {
                start_at_a_gap(&mut values, limit);
            }
            let mut reference = values[0].0;
            for (place, &(value, item)) in (start..end).zip(&values) {
                self.order[place] = item;
                let is_apart = value - reference > limit;
                self.starts_class[place] |= is_apart;
                if is_apart || !cuts_chains {
                    reference = value;
                }
            }
        }
    }

    /// The class of each item, numbered in the order in which `name` puts the items.
    pub fn classes(&self, name: impl Fn(usize) -> usize) -> Vec<u32> {
        let mut classes = vec![0; self.order.len()];
        let mut class = 0;
        for (&item, &starts) in self.order.iter().zip(&self.starts_class) {
            class += u32::from(starts);
            classes[name(item as usize)] = class;
        }
        number_in_order(&mut classes);
        classes
    }
}

/// Renumbers labels, which are below their count, in the order of their first appearance.
pub(crate) fn number_in_order(labels: &mut [u32]) {
    let mut numbers = vec![None; labels.len()];
    let mut count = 0;
    for label in labels {
        *label = *numbers[*label as usize].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
}

/// For each variable, `share` of its size in this state.
pub(crate) fn limits(state: &State, share: f64) -> Vec<f64> {
    let scales = state.scales().iter().enumerate();
    scales.map(|(variable, scale)| share * scale.at(state.largest(variable))).collect()
}

/// `value − origin`; for angles, between −π and π.
#[inline]
pub(crate) fn difference(value: f64, origin: f64, is_angle: bool) -> f64 {
    let difference = value - origin;
    if is_angle && difference.abs() > TAU / 2.0 {
        difference - TAU * (difference / TAU).round()
    } else {
        difference
    }
}

/// A quick test that spares most sorts: values have no gap above `limit` if they leave no bucket
/// of half that width empty.
fn is_gapless(values: &[(f64, u32)], limit: f64) -> bool {
    let low = values.iter().map(|value| value.0).fold(f64::INFINITY, f64::min);
    let per_width = 2.0 / limit;
    let mut is_filled = vec![false; values.len()];
    for (value, _) in values {
        match is_filled.get_mut(((value - low) * per_width) as usize) {
            Some(bucket) => *bucket = true,
            None => return false,
        }
    }
    is_filled.is_sorted_by(|earlier, later| earlier >= later)
}

/// Turns sorted angles so that no class lies across the ends of the list.
fn start_at_a_gap(angles: &mut [(f64, u32)], limit: f64) {
    if let Some(gap) = angles.windows(2).position(|pair| pair[1].0 - pair[0].0 > limit) {
        angles[..=gap].iter_mut().for_each(|angle| angle.0 += TAU);
        angles.rotate_left(gap + 1);
    }
}
