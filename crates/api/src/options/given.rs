//! What a request asks for, in the terms that the rules speak of.

use fiberlift_core::{Direction, SourceRule, Split};
use fiberlift_io::Reading;

use crate::{Coloring, Kind, OutDegrees, Outputs, Sizes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Job {
    Check,
    Compare,
    Expand,
    Fibers,
    Invent,
    Patterns,
    Quotient,
    Repair,
    Rewire,
    Simulate,
    Stability,
    Tree,
    Verify,
}

impl Job {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Compare => "compare",
            Self::Expand => "expand",
            Self::Fibers => "fibers",
            Self::Invent => "invent",
            Self::Patterns => "patterns",
            Self::Quotient => "quotient",
            Self::Repair => "repair",
            Self::Rewire => "rewire",
            Self::Simulate => "simulate",
            Self::Stability => "stability",
            Self::Tree => "tree",
            Self::Verify => "verify",
        }
    }
}

/// An option with another value than its default, or with one certain value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opt {
    All,
    Approximate,
    Canonical,
    Clusters,
    Colored,
    Connected,
    Depth,
    Direction,
    DropNode,
    EdgeClusters,
    EdgesPerLink,
    Edits,
    EvenOutDegrees,
    Grow,
    KeepIds,
    Laplacian,
    Minimal,
    Multigraph,
    Nodes,
    Noise,
    Null,
    Orbits,
    OutDegrees,
    Output,
    Part,
    Quotient,
    RandomWeights,
    Samples,
    Scale,
    Seed,
    Shuffle,
    Simplify,
    Sizes,
    Sources,
    Start,
    Table,
    Tolerance,
    Undirected,
    WeightColumn,
    Weighted,
    Weights,
    Where,
}

impl Opt {
    /// As [`fiberlift_io::spell_options`] takes it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Approximate => "approximate",
            Self::Canonical => "canonical",
            Self::Clusters => "clusters",
            Self::Colored => "colored",
            Self::Connected => "connected",
            Self::Depth => "depth",
            Self::Direction => "direction",
            Self::DropNode => "drop_node",
            Self::EdgeClusters => "edge_clusters",
            Self::EdgesPerLink => "edges_per_link",
            Self::Edits => "edits",
            Self::EvenOutDegrees => "out_degrees=even",
            Self::Grow => "grow",
            Self::KeepIds => "keep_ids",
            Self::Laplacian => "laplacian",
            Self::Minimal => "minimal",
            Self::Multigraph => "multigraph",
            Self::Nodes => "nodes",
            Self::Noise => "noise",
            Self::Null => "null",
            Self::Orbits => "symmetry=orbits",
            Self::OutDegrees => "out_degrees",
            Self::Output => "output",
            Self::Part => "part",
            Self::Quotient => "quotient",
            Self::RandomWeights => "weights=random",
            Self::Samples => "samples",
            Self::Scale => "scale",
            Self::Seed => "seed",
            Self::Shuffle => "shuffle",
            Self::Simplify => "simplify",
            Self::Sizes => "sizes",
            Self::Sources => "sources",
            Self::Start => "start",
            Self::Table => "table",
            Self::Tolerance => "tolerance",
            Self::Undirected => "undirected",
            Self::WeightColumn => "weight_column",
            Self::Weighted => "weighted",
            Self::Weights => "weights",
            Self::Where => "where",
        }
    }
}

/// The options of one request.
pub(crate) struct Given {
    pub(super) job: Job,
    options: Vec<Opt>,
}

impl Given {
    pub(crate) fn to(job: Job) -> Self {
        Self { job, options: Vec::new() }
    }

    pub(super) fn has(&self, option: Opt) -> bool {
        self.options.contains(&option)
    }

    pub(crate) fn with(mut self, option: Opt, is_given: bool) -> Self {
        if is_given {
            self.options.push(option);
        }
        self
    }

    pub(crate) fn quotient_reading(self, reading: &Reading) -> Self {
        self.with(Opt::Weighted, reading.weighted)
            .with(Opt::EdgesPerLink, reading.edges_per_link.is_some())
    }

    pub(crate) fn network_reading(self, reading: &Reading) -> Self {
        self.with(Opt::Weighted, reading.weighted)
            .with(Opt::WeightColumn, reading.weight_column.is_some())
            .with(Opt::Tolerance, reading.tolerance.is_some())
            .with(Opt::Undirected, reading.undirected)
            .with(Opt::Where, !reading.conditions.is_empty())
            .with(Opt::DropNode, !reading.drop_nodes.is_empty())
            .with(Opt::Simplify, reading.simplify)
    }

    pub(crate) fn sizes(self, sizes: &Sizes) -> Self {
        self.with(Opt::Sizes, sizes.given.is_some())
            .with(Opt::Grow, sizes.grow)
            .with(Opt::Minimal, sizes.minimal)
            .with(Opt::Scale, sizes.scale.is_some())
            .with(Opt::Nodes, sizes.nodes.is_some())
    }

    pub(crate) fn kind(self, kind: Kind) -> Self {
        self.with(Opt::Undirected, kind.undirected)
            .with(Opt::Orbits, kind.orbits)
            .with(Opt::Connected, kind.connected.is_some())
    }

    pub(crate) fn drawing(
        self,
        out_degrees: OutDegrees,
        weights: Option<Split>,
        noise: f64,
    ) -> Self {
        self.with(Opt::OutDegrees, out_degrees != OutDegrees::Random)
            .with(Opt::EvenOutDegrees, out_degrees == OutDegrees::Even)
            .with(Opt::Weights, weights.is_some())
            .with(Opt::RandomWeights, weights == Some(Split::Random))
            .with(Opt::Noise, noise != 0.0)
    }

    pub(crate) fn coloring(self, coloring: &Coloring) -> Self {
        self.with(Opt::Sources, coloring.sources != SourceRule::Merged)
            .with(Opt::Start, coloring.has_start())
            .with(Opt::Depth, coloring.depth.is_some())
            .with(Opt::Direction, coloring.direction != Direction::In)
            .with(Opt::Laplacian, coloring.laplacian)
            .with(Opt::Approximate, coloring.approximate)
            .with(Opt::Clusters, coloring.clusters.is_some())
    }

    pub(crate) fn outputs(self, output: &Outputs) -> Self {
        self.with(Opt::Output, !output.paths.is_empty()).with(Opt::KeepIds, output.keep_ids)
    }
}
