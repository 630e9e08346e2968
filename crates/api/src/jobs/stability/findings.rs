//! Gathers the runs, and sums them up.

use fiberlift_dynamics::{Model, Stability, StabilityOptions, Verdict};
use fiberlift_io::{RecordColumn, Values, counted};

use super::report::{ClusterExponent, SampledExponent, StabilityRun, StableRange};
use crate::Context;
use crate::context::Run;

pub(super) struct Findings<'a> {
    sizes: &'a [u64],
    pub(super) runs: Vec<StabilityRun>,
    pub(super) ranges: Vec<StableRange>,
    pub(super) own_ranges: Vec<StableRange>,
    /// Each kind that occurred, with the swept values at which it did.
    troubles: Vec<(String, Vec<f64>)>,
}

impl<'a> Findings<'a> {
    pub(super) fn new(sizes: &'a [u64]) -> Self {
        Self {
            sizes,
            runs: Vec::new(),
            ranges: Vec::new(),
            own_ranges: Vec::new(),
            troubles: Vec::new(),
        }
    }

    pub(super) fn measure(
        &mut self,
        system: &fiberlift_dynamics::System,
        model: &Model,
        sweep: Option<&fiberlift_dynamics::Sweep>,
        options: &StabilityOptions,
        context: &Context,
    ) -> Result<(), fiberlift_dynamics::Error> {
        let seed = options.seed;
        let Some(sweep) = sweep else {
            let found = fiberlift_dynamics::stability(system, model, options, &context.control)?;
            self.add(found, None, seed);
            return Ok(());
        };
        let swept = fiberlift_dynamics::sweep(system, model, sweep, options, &context.control)?;
        for (found, &value) in swept.runs.into_iter().zip(sweep.values()) {
            self.add(found, Some(value), seed);
        }
        let with_seed = |fiberlift_dynamics::StableRange { cluster, from, to, .. }| StableRange {
            cluster,
            seed,
            from,
            to,
        };
        self.ranges.extend(swept.stable_ranges.into_iter().map(with_seed));
        self.own_ranges.extend(swept.own_ranges.into_iter().map(with_seed));
        Ok(())
    }

    fn add(&mut self, found: Stability, value: Option<f64>, seed: u64) {
        let merging = "some clusters merge: they synchronise with each other";
        let merging = (!found.merged.is_empty()).then(|| merging.to_owned());
        for trouble in found.trouble.map(|trouble| trouble.to_string()).into_iter().chain(merging) {
            match self.troubles.iter_mut().find(|(known, _)| *known == trouble) {
                Some((_, values)) => values.extend(value),
                None => self.troubles.push((trouble, Vec::from_iter(value))),
            }
        }
        let clusters = found.clusters.iter().enumerate().map(|(cluster, own)| ClusterExponent {
            cluster,
            size: self.sizes[cluster],
            group: own.group,
            exponent: own.exponent,
            error: own.error,
            verdict: own.verdict,
        });
        let clusters = clusters.collect();
        let Stability { exponent, error, verdict, merged, .. } = found;
        self.runs.push(StabilityRun { value, seed, exponent, error, verdict, merged, clusters });
    }

    pub(super) fn tell(&self, run: &mut Run) {
        for (trouble, values) in &self.troubles {
            let ends = values
                .iter()
                .copied()
                .reduce(f64::min)
                .zip(values.iter().copied().reduce(f64::max));
            let Some((least, most)) = ends else {
                run.warn(trouble);
                continue;
            };
            let mut ends = vec![format!("{least:.4}"), format!("{most:.4}")];
            ends.dedup();
            let runs = counted(values.len() as u64, "run");
            run.warn(format!("in {runs} of the sweep ({}), {trouble}", ends.join(" to ")));
        }
    }
}

pub(super) fn across_samples(runs: &[StabilityRun], samples: usize) -> Vec<SampledExponent> {
    let values = runs.len() / samples;
    let mut summary = Vec::new();
    for (point, first) in runs[..values].iter().enumerate() {
        for cluster in 0..first.clusters.len() {
            let found = runs[point..].iter().step_by(values).map(|run| run.clusters[cluster]);
            let stable = found.clone().filter(|own| own.verdict == Verdict::Stable).count();
            let exponents: Vec<f64> = found.filter_map(|own| own.exponent).collect();
            let count = exponents.len() as f64;
            let mean = exponents.iter().sum::<f64>() / count;
            let squares: f64 = exponents.iter().map(|exponent| (exponent - mean).powi(2)).sum();
            summary.push(SampledExponent {
                value: first.value,
                cluster,
                mean: (count > 0.0).then_some(mean),
                sd: (count > 1.0).then(|| (squares / (count - 1.0)).sqrt()),
                stable_share: stable as f64 / samples as f64,
            });
        }
    }
    summary
}

pub(super) fn table(runs: &[StabilityRun], is_swept: bool) -> Vec<RecordColumn> {
    type Row<'a> = (&'a StabilityRun, &'a ClusterExponent);
    let rows = || runs.iter().flat_map(|run| run.clusters.iter().map(move |own| (run, own)));
    let integers = |cell: fn(Row) -> u64| {
        Values::Integer(rows().map(|row| cell(row).try_into().ok()).collect())
    };
    let reals = |cell: fn(Row) -> Option<f64>| Values::Real(rows().map(cell).collect());
    let verdicts = rows().map(|(_, own)| Some(own.verdict.name().to_owned()));
    let value = is_swept.then(|| RecordColumn::new("value", reals(|(run, _)| run.value)));
    let others = [
        RecordColumn::new("seed", integers(|(run, _)| run.seed)),
        RecordColumn::new("cluster", integers(|(_, own)| own.cluster as u64 + 1)),
        RecordColumn::new("size", integers(|(_, own)| own.size)),
        RecordColumn::new("group", integers(|(_, own)| own.group as u64 + 1)),
        RecordColumn::new("exponent", reals(|(_, own)| own.exponent)),
        RecordColumn::new("error", reals(|(_, own)| own.error)),
        RecordColumn::new("verdict", Values::Text(verdicts.collect())),
    ];
    value.into_iter().chain(others).collect()
}
