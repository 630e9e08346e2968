use std::path::PathBuf;
use std::sync::Arc;

use fiberlift_core::{AllExpansions, Network, Quotient, Split};
use fiberlift_io::{Output, Part, Reading, Table, listed};
use serde::Serialize;

use crate::context::Run;
use crate::request::finish::Finish;
use crate::request::samples::{SEED, require_samples, seeds};
use crate::writer::Writer;
use crate::{Context, Error, Kind, Notice, OutDegrees, Outputs, QuotientInput, Result, Sizes};

/// What a node or an edge takes, about, while an expansion is built in memory.
const HELD_BYTES: u64 = 64;

/// A request for [`expand`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expand {
    /// The quotient.
    pub quotient: QuotientInput,
    /// How to read it.
    pub reading: Reading,
    /// The sizes of its clusters.
    pub sizes: Sizes,
    /// The kind of network.
    pub kind: Kind,
    /// How many edges the members of a cluster send.
    pub out_degrees: OutDegrees,
    /// How each link's total weight is shared among its edges; equally, if there are weights.
    pub weights: Option<Split>,
    /// The chance that an edge is dropped. As many are added between random nodes.
    pub noise: f64,
    /// The same seed gives the same network. Without one, a fresh one is taken.
    pub seed: Option<u64>,
    /// Refuses a quotient whose clusters are not the minimum balanced colouring.
    pub strict: bool,
    /// Writes so many networks, for consecutive seeds, to paths that hold `{seed}`.
    pub samples: u64,
    /// Writes every directed expansion once, to paths that hold `{index}`.
    pub all: bool,
    /// Where to write; CSV unless a format is named.
    pub output: Outputs,
    /// Writes only this part of the tables.
    pub part: Option<Part>,
    /// Writes only this table.
    pub table: Option<Table>,
}

/// What [`expand`] made.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct ExpandReport {
    /// The nodes of each network.
    pub nodes: u64,
    /// The edges of the last network.
    pub edges: u64,
    /// The size of each cluster.
    pub sizes: Vec<u64>,
    /// Whether the sizes are proved least, if they were searched for.
    pub proved_least: Option<bool>,
    /// The first seed; none where all expansions were listed.
    pub seed: Option<u64>,
    /// The number of networks.
    pub networks: u64,
    /// The files and datasets that were written.
    pub written: Vec<PathBuf>,
    /// The network of the last seed. Unless it had to be built whole, it is drawn as it is read.
    #[serde(skip)]
    pub network: Option<Arc<dyn Network + Send>>,
    /// What [`Write::recipe`](crate::Write::recipe) needs for that network.
    #[serde(skip)]
    pub recipe: String,
    /// Notes and warnings.
    #[serde(skip)]
    pub notices: Vec<Notice>,
}

/// Generates random networks with exactly the clusters of a quotient.
pub fn expand(request: Expand, context: &Context) -> Result<ExpandReport> {
    let mut run = Run::new(context);
    request.require_supported()?;
    let first_outputs = request.outputs(&run, 0)?;
    let mut writing = request.output.writing(&mut run, first_outputs.iter())?;
    (writing.part, writing.table, writing.recipe) = (
        request.part,
        request.table,
        request.kind.recipe() + &request.finish().recipe() + &request.out_degrees.recipe(),
    );

    let loaded = run.quotient(request.quotient.clone(), &request.reading)?;
    request.kind.compare_direction(&loaded.quotient, &mut run);
    let chosen = request.sizes.choose(&loaded, request.kind)?;
    let (quotient, sizes) = (&loaded.quotient, &chosen.sizes[..]);
    request.examine(&mut run, quotient, sizes)?;
    let mut finish = request.finish();
    finish.weights = finish
        .weights
        .or((quotient.is_weighted() || request.reading.weighted).then_some(Split::Equal));
    let (nodes, edges) = quotient.totals(sizes, request.kind.mode())?;

    if !request.kind.is_streamed() || request.out_degrees == OutDegrees::Even {
        let needed = nodes.saturating_add(edges).saturating_mul(HELD_BYTES);
        if let Some(limit) = context.memory.filter(|&free| needed > free) {
            let what = "bytes for the memory that is free";
            return Err(fiberlift_core::Error::TooLarge { what, limit }.into());
        }
    }
    let (mut writer, mut network, seed, networks);
    if request.all {
        let all = AllExpansions::new(quotient, sizes)
            .map_err(|error| fiberlift_io::Error::from(error).at("`all`"))?;
        (network, seed, networks) = (None, None, all.count());
        writer = Writer::new(&run, &loaded.files, networks);
        for (expansion, index) in all.iter().zip(1..) {
            let outputs = request.outputs(&run, index)?;
            match finish.weigh(&expansion, 0)? {
                Some(weighted) => writer.write(&mut run, &weighted, &outputs, &writing)?,
                None => writer.write(&mut run, &expansion, &outputs, &writing)?,
            }
        }
    } else {
        let seeds = seeds(request.seed, request.samples)?;
        (network, seed, networks) = (None, Some(*seeds.start()), request.samples);
        writer = Writer::new(&run, &loaded.files, networks);
        for seed in seeds {
            // Two networks need not be in memory at once.
            drop(network.take());
            let drawn = request
                .kind
                .draw(quotient, sizes, seed, request.out_degrees, context)
                .map_err(|error| request.advise(error, quotient, sizes))?;
            let drawn = finish.apply(drawn, seed)?;
            let outputs = request.outputs(&run, seed)?;
            writing.seed = Some(seed);
            writer.write(&mut run, &*drawn, &outputs, &writing)?;
            network = Some(drawn);
        }
    }
    Ok(ExpandReport {
        nodes,
        edges: network.as_ref().map_or(edges, |network| network.edge_count()),
        proved_least: chosen.proved_least,
        sizes: chosen.sizes,
        seed,
        networks,
        written: writer.commit(&run)?,
        network,
        recipe: writing.recipe,
        notices: run.notices,
    })
}

impl Expand {
    /// One directed expansion for a fresh seed, which is not written.
    pub fn new(quotient: impl Into<QuotientInput>) -> Self {
        Self {
            quotient: quotient.into(),
            reading: Reading::default(),
            sizes: Sizes::default(),
            kind: Kind::default(),
            out_degrees: OutDegrees::Random,
            weights: None,
            noise: 0.0,
            seed: None,
            strict: false,
            samples: 1,
            all: false,
            output: Outputs::default(),
            part: None,
            table: None,
        }
    }

    fn finish(&self) -> Finish {
        Finish { weights: self.weights, noise: self.noise }
    }

    fn require_supported(&self) -> Result<()> {
        self.kind.require_supported()?;
        self.finish().require_supported(self.kind, self.all)?;
        self.out_degrees.require_supported(self.kind, self.all, self.part.is_some())?;
        let refusal = if self.part.is_some() && !self.kind.is_streamed() {
            "`part` needs a network that streams, but connected and undirected ones are built whole (except with `symmetry=orbits`)"
        } else if self.part.is_some() && self.seed.is_none() {
            "`part` needs a `seed`, so that the parts belong together"
        } else if self.all && self.kind != Kind::default() {
            "`all` lists directed expansions, and does not combine with `symmetry=orbits`, `undirected` or `connected`"
        } else {
            if self.all || self.samples > 1 {
                self.output.require_pattern(self.pattern())?;
            }
            return require_samples(self.samples);
        };
        Err(Error::refused(refusal))
    }

    fn pattern(&self) -> &'static str {
        if self.all { "{index}" } else { SEED }
    }

    fn outputs<'a>(&self, run: &Run<'a>, number: u64) -> Result<Vec<Output<'a>>> {
        self.output.numbered(run, self.pattern(), number)
    }

    /// Refuses sizes that do not work, and warns of clusters that merge.
    fn examine(&self, run: &mut Run, quotient: &Quotient, sizes: &[u64]) -> Result<()> {
        let violations = quotient.violations(sizes, self.kind.mode())?;
        if !violations.is_empty() {
            return Err(self.advise(
                Error::Infeasible { violations, grown: None },
                quotient,
                sizes,
            ));
        }
        let merged = quotient.merged_clusters();
        if !merged.is_empty() {
            let group = |group: &Vec<usize>| {
                format!("{{{}}}", listed(group.iter().map(|&cluster| quotient.name(cluster))))
            };
            let finding = format!(
                "the clusters are not the minimum balanced colouring; these receive alike and merge: {}",
                listed(merged.iter().map(group))
            );
            if self.strict {
                return Err(Error::Impossible(finding));
            }
            run.warn(finding);
        }
        Ok(())
    }

    /// Adds the sizes that would work.
    fn advise(&self, error: Error, quotient: &Quotient, sizes: &[u64]) -> Error {
        let grown = || self.kind.grow(quotient, sizes).ok().map(|grown| grown.sizes);
        match error {
            Error::Infeasible { violations, .. } => {
                Error::Infeasible { violations, grown: grown() }
            }
            Error::Impossible(reason) => {
                Error::Impossible(reason + &crate::error::explain(&[""; 0], grown().as_deref()))
            }
            other => other,
        }
    }
}
