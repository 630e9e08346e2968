//! A simulation as it runs: rows for tables, curves for the plot, and arrays for the caller.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use fiberlift_core::{Control, Network};
use fiberlift_dynamics::{Model, SimulateOptions, Simulation, Snapshot, System};
use fiberlift_io::{Panel, RecordColumn, Records, Series, Values};

use crate::Result;
use crate::names::Names;
use crate::plots::Shown;

const ROWS_PER_BATCH: usize = 16_384;
/// A plot follows so many members of each cluster, at no more than so many times.
const MEMBERS_SHOWN: u64 = 10;
const MOST_POINTS: u64 = 4000;
/// The states are shown for the last so much time. Usual oscillations are then still apart.
const TIME_SHOWN: f64 = 100.0;
/// Rounding leaves about this much of a spread, and 0 has no logarithm.
const LEAST_SPREAD: f64 = 1e-16;

/// A simulation that is ready to run. Each table runs it anew, and it always gives the same.
pub(super) struct States<'a> {
    pub(super) system: &'a System,
    pub(super) network: &'a dyn Network,
    pub(super) model: &'a Model,
    pub(super) options: &'a SimulateOptions,
    pub(super) control: &'a Control,
    pub(super) shown: Option<&'a Shown>,
    pub(super) keeps_ids: bool,
    pub(super) keeps_states: bool,
    pub(super) outcome: OnceLock<Result<Outcome, fiberlift_dynamics::Error>>,
}

/// What a whole run leaves.
pub(super) struct Outcome {
    pub(super) simulation: Simulation,
    pub(super) times: Vec<f64>,
    pub(super) states: Vec<f64>,
    pub(super) panels: Vec<Panel>,
}

impl States<'_> {
    /// Runs the simulation unless a table has. If it failed, that is no fault of the table's file.
    pub(super) fn finish(mut self, written: Result<()>) -> Result<Outcome> {
        let outcome = self.outcome.take().transpose()?;
        written?;
        match outcome {
            Some(outcome) => Ok(outcome),
            None => Ok(self.run(&mut |_| ControlFlow::Continue(()))?),
        }
    }

    fn run(
        &self,
        observer: &mut dyn FnMut(&Snapshot) -> ControlFlow<()>,
    ) -> Result<Outcome, fiberlift_dynamics::Error> {
        let snapshots = self.options.snapshot_count(self.model)?;
        let mut curves = self.shown.map(|shown| Curves::new(shown, self.network, self.model));
        let keeps_states = self.keeps_states && self.outcome.get().is_none();
        let (mut times, mut states) = (Vec::new(), Vec::new());
        if keeps_states {
            states.reserve_exact(
                snapshots as usize * self.system.node_count() * self.model.variables().len(),
            );
        }
        let mut seen = 0u64;
        let mut observe = |snapshot: &Snapshot| {
            if keeps_states {
                times.push(snapshot.time());
                states.extend(snapshot.states());
            }
            if seen.is_multiple_of(snapshots.div_ceil(MOST_POINTS)) {
                curves.iter_mut().for_each(|curves| curves.add(snapshot));
            }
            seen += 1;
            observer(snapshot)
        };
        let Self { system, model, options, control, .. } = *self;
        let simulation =
            fiberlift_dynamics::simulate(system, model, options, control, &mut observe)?;
        let panels = curves.map(|curves| curves.into_panels(simulation.time)).unwrap_or_default();
        Ok(Outcome { simulation, times, states, panels })
    }
}

impl Records for States<'_> {
    fn each_batch(
        &self,
        visit: &mut dyn FnMut(&[RecordColumn]) -> fiberlift_io::Result<()>,
    ) -> fiberlift_io::Result<()> {
        let variables = self.model.variables();
        let names = Names::of(self.network, self.keeps_ids);
        let mut rows =
            Rows { variables, names, times: Vec::new(), nodes: Vec::new(), states: Vec::new() };
        let mut written = Ok(());
        let outcome = self.run(&mut |snapshot| {
            written = rows.add(snapshot, visit);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written?;
        match self.outcome.get_or_init(|| outcome) {
            Ok(_) => visit(&rows.take()),
            Err(error) => Err(fiberlift_io::Error::Refused(error.to_string())),
        }
    }
}

/// The rows that wait to be written.
struct Rows<'a> {
    variables: &'a [String],
    names: Names<'a>,
    times: Vec<Option<f64>>,
    nodes: Vec<u32>,
    states: Vec<f64>,
}

impl Rows<'_> {
    fn add(
        &mut self,
        snapshot: &Snapshot,
        visit: &mut dyn FnMut(&[RecordColumn]) -> fiberlift_io::Result<()>,
    ) -> fiberlift_io::Result<()> {
        for (node, state) in (0..).zip(snapshot.states().chunks_exact(self.variables.len())) {
            if self.nodes.len() == ROWS_PER_BATCH {
                visit(&self.take())?;
            }
            self.times.push(Some(snapshot.time()));
            self.nodes.push(node);
            self.states.extend(state);
        }
        Ok(())
    }

    fn take(&mut self) -> Vec<RecordColumn> {
        let mut columns = vec![
            RecordColumn::new("time", Values::Real(std::mem::take(&mut self.times))),
            RecordColumn::new("node", self.names.column(self.nodes.drain(..))),
        ];
        for (index, name) in self.variables.iter().enumerate() {
            let values = self.states.iter().skip(index).step_by(self.variables.len());
            columns
                .push(RecordColumn::new(name, Values::Real(values.copied().map(Some).collect())));
        }
        self.states.clear();
        columns
    }
}

/// The first variable of some members of each shown cluster, and those clusters' spreads.
struct Curves<'a> {
    model: &'a Model,
    of_nodes: Vec<(usize, Series)>,
    of_clusters: Vec<(usize, Series)>,
}

impl<'a> Curves<'a> {
    fn new(shown: &Shown, network: &dyn Network, model: &'a Model) -> Self {
        let series = |color, width| Series { color, width, points: Vec::new() };
        let mut of_nodes = Vec::new();
        for node in 0..network.node_count() {
            let member = network.member(node);
            let own = shown.clusters.iter().find(|(cluster, _)| *cluster == member.cluster);
            if let Some(&(_, color)) = own.filter(|_| member.rank < MEMBERS_SHOWN) {
                of_nodes.push((node as usize, series(color, 1.0)));
            }
        }
        let of_clusters =
            shown.clusters.iter().map(|&(cluster, color)| (cluster, series(color, 1.2)));
        Self { model, of_nodes, of_clusters: of_clusters.collect() }
    }

    fn add(&mut self, snapshot: &Snapshot) {
        let (states, spreads) = (snapshot.states(), snapshot.spreads());
        for (node, series) in &mut self.of_nodes {
            let state = states[*node * self.model.variables().len()];
            let value = if self.model.angles()[0] { state.sin() } else { state };
            series.points.push([snapshot.time(), value]);
        }
        for (cluster, series) in &mut self.of_clusters {
            series.points.push([snapshot.time(), spreads[*cluster].max(LEAST_SPREAD).log10()]);
        }
    }

    fn into_panels(mut self, end: f64) -> Vec<Panel> {
        for (_, series) in &mut self.of_nodes {
            series.points.retain(|point| point[0] >= end - TIME_SHOWN);
        }
        let variable = &self.model.variables()[0];
        let state =
            if self.model.angles()[0] { format!("sin {variable}") } else { variable.clone() };
        let panel = |y_label, curves: Vec<(usize, Series)>, is_logarithmic| Panel {
            x_label: if self.model.is_discrete() { "iteration" } else { "time" }.into(),
            y_label,
            is_logarithmic,
            marks_zero: false,
            series: curves.into_iter().map(|(_, series)| series).collect(),
        };
        let when = if end > TIME_SHOWN { ", at the end of the run" } else { "" };
        vec![
            panel(
                format!("{state} of up to {MEMBERS_SHOWN} nodes of each cluster{when}"),
                self.of_nodes,
                false,
            ),
            panel("spread within each cluster".into(), self.of_clusters, true),
        ]
    }
}
