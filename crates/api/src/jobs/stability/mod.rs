mod findings;
mod report;

use fiberlift_core::Network;
use fiberlift_dynamics::{Model, StabilityOptions};
use fiberlift_io::{Plot, Writing, counted, quote};

use self::findings::{Findings, across_samples, table};
pub use self::report::{
    ClusterExponent, SampledExponent, StabilityReport, StabilityRun, StableRange,
};
use crate::context::Run;
use crate::names::Names;
use crate::options::Job;
use crate::plots::{self, Shown};
use crate::request::outputs::{Holds, tables_and_plots};
use crate::request::samples::{require_samples, seeds};
use crate::writer::{Content, Writer};
use crate::{Context, Dynamics, Error, Outputs, Result, Sweep, System};

/// A request for [`stability`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FindStability {
    /// The network, or the quotient whose expansions are judged.
    pub system: System,
    /// The model.
    pub dynamics: Dynamics,
    /// Repeats the work along a parameter.
    pub sweep: Option<Sweep>,
    /// Repeats it for so many consecutive seeds, each with its own first states and expansion.
    pub samples: u64,
    /// Where to write the table of exponents, or its plot.
    pub output: Outputs,
}

impl FindStability {
    /// One run, with nothing written.
    pub fn new(system: System, dynamics: Dynamics) -> Self {
        Self { system, dynamics, sweep: None, samples: 1, output: Outputs::default() }
    }
}

/// Says for each cluster whether it returns to synchrony after a small disturbance.
pub fn stability(request: FindStability, context: &Context) -> Result<StabilityReport> {
    Run::perform(context, |run| work(request, run))
}

fn work(request: FindStability, mut run: Run) -> Result<StabilityReport> {
    let FindStability { system, dynamics, sweep, samples, output } = request;
    run.validate(system.given(Job::Stability).outputs(&output))?;
    require_samples(samples)?;
    let seeds = seeds(dynamics.seed, samples)?;
    let mut model = dynamics.load(&mut run)?;
    if model.has_kinked_coupling() {
        run.warn("abs, min or max compares the two ends of an edge, so synchrony may lie on a kink, where the verdicts do not hold; check them with `fiberlift simulate`");
    }
    let sweep = sweep.map(|sweep| checked(&mut run, &sweep, &dynamics, &model)).transpose()?;
    let groups = [(&output.in_files("stability")[..], Holds::TableOrPlot)];
    let ([outputs], mut writing) = output.prepare(&mut run, groups, Writing::default())?;
    let (of_table, of_plot) = tables_and_plots(outputs);
    writing.seed = Some(*seeds.start());

    let mut prepared = system.prepare(&mut run, &dynamics, &mut model)?;
    let sizes = prepared.sizes().to_vec();
    let names = prepared.names();
    let (nodes, edges, directed) = prepared.extent()?;
    let stand_in_sizes = prepared.stand_in(&mut run)?;

    let mut options = StabilityOptions::default();
    options.time = dynamics.time;
    options.step = dynamics.step;
    options.threads = run.context.threads;
    let mut found = Findings::new(&sizes);
    let mut shown = None;
    for seed in seeds.clone() {
        options.seed = seed;
        let network = prepared.network(&run, seed)?;
        run.require_memory(
            "the analysis",
            options.bytes_needed(&*network, &model, sweep.as_ref()),
        )?;
        let system = prepared.system(&mut run, &*network, &model)?;
        found
            .measure(&system, &model, sweep.as_ref(), &options, run.context)
            .map_err(|error| with_names(error, &*network))?;
        if !of_plot.is_empty() && shown.is_none() {
            shown = Some(Shown::new(&*network, &sizes, names.as_deref()));
        }
    }
    found.tell(&mut run);

    let table = if of_table.is_empty() { Vec::new() } else { table(&found.runs, sweep.is_some()) };
    let plot = shown.map_or_else(Plot::default, |shown| {
        let panel = match &sweep {
            Some(sweep) => plots::along_sweep(&shown, &found.runs, sweep.parameter()),
            None => plots::by_cluster(&shown, &found.runs),
        };
        let estimate =
            if stand_in_sizes.is_some() { "; estimated on a smaller expansion" } else { "" };
        let seeds =
            if samples > 1 { counted(samples, "seed") } else { format!("seed {}", seeds.start()) };
        let caption =
            format!("{} on {}, {seeds}{estimate}", dynamics.name(), counted(nodes, "node"));
        shown.plot(vec![panel], &caption)
    });
    let contents =
        vec![(Content::Table(&table), &of_table[..]), (Content::Plot(&plot), &of_plot[..])];
    let written = Writer::deliver(&mut run, &prepared.files, contents, &writing)?;
    Ok(StabilityReport {
        nodes,
        edges,
        directed,
        names,
        seed: *seeds.start(),
        stable_ranges: sweep.is_some().then_some(found.ranges),
        own_ranges: sweep.is_some().then_some(found.own_ranges),
        across_samples: (samples > 1).then(|| across_samples(&found.runs, samples as usize)),
        runs: found.runs,
        estimated: stand_in_sizes.is_some(),
        stand_in_sizes,
        network: prepared.colored(),
        read: prepared.read,
        written,
        notices: run.notices,
    })
}

fn checked(
    run: &mut Run,
    sweep: &Sweep,
    dynamics: &Dynamics,
    model: &Model,
) -> Result<fiberlift_dynamics::Sweep> {
    let Sweep { parameter, from, to, points } = sweep;
    model.clone().set(parameter, *from)?;
    if dynamics.parameters.iter().any(|set| set.name == *parameter) {
        run.warn(format!(
            "{} is swept, so the value that is given for it has no effect",
            quote(parameter)
        ));
    }
    Ok(fiberlift_dynamics::Sweep::new(parameter, *from, *to, *points)?)
}

/// Names the nodes of a cluster that the model does not keep.
fn with_names(error: fiberlift_dynamics::Error, network: &dyn Network) -> Error {
    let fiberlift_dynamics::Error::NotKept { cluster, nodes, reason } = error else {
        return error.into();
    };
    let names = Names::of(network, false);
    let [one, other] = nodes.map(|node| quote(&names.get(node)));
    Error::refused(format!(
        "the model does not keep cluster {} together: {one} and {other} {reason}",
        cluster + 1
    ))
}
