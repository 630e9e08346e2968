use clap::Args;
use fiberlift_api::{Coloring, Direction, NetworkInput, Reading, SourceRule};

use super::{ApproximateArgs, NetworkArgs, WeightArgs, choice};

#[derive(Args)]
#[command(next_help_heading = "Colouring")]
pub(crate) struct ColoringArgs {
    /// Stop after D rounds, so that input trees agree only to that depth
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    depth: Option<usize>,
    #[command(flatten)]
    rules: RuleArgs,
}

impl ColoringArgs {
    pub(crate) fn into_parts(self, network: NetworkArgs) -> (NetworkInput, Reading, Coloring) {
        let (network, mut reading) = network.into_parts();
        let coloring = self.apply(&mut reading);
        (network, reading, coloring)
    }

    pub(crate) fn apply(self, reading: &mut Reading) -> Coloring {
        let mut coloring = self.rules.apply(reading);
        coloring.depth = self.depth;
        coloring
    }
}

/// All but the depth, which has another meaning for `tree`.
#[derive(Args)]
pub(crate) struct RuleArgs {
    #[command(flatten)]
    exact: ExactRuleArgs,
    #[command(flatten)]
    approximate: ApproximateArgs,
}

impl RuleArgs {
    pub(crate) fn apply(self, reading: &mut Reading) -> Coloring {
        let mut coloring = self.exact.apply(reading);
        (coloring.approximate, coloring.clusters) = self.approximate.into_parts();
        coloring
    }
}

/// What counts as balanced.
#[derive(Args)]
#[command(next_help_heading = "Colouring")]
pub(crate) struct ExactRuleArgs {
    /// How nodes without inputs are coloured [default: merged]
    #[arg(long, value_parser = choice::<SourceRule>(), value_name = "RULE")]
    sources: Option<SourceRule>,
    /// Refine the colours in this column or attribute of the nodes; repeatable
    #[arg(long, value_name = "COLUMN")]
    start: Vec<String>,
    /// The edges that decide a node's colour [default: in]
    #[arg(long, value_parser = choice::<Direction>())]
    direction: Option<Direction>,
    /// Edges inside a cluster do not count, as under diffusive coupling
    #[arg(long)]
    laplacian: bool,
    #[command(flatten)]
    weights: WeightArgs,
}

impl ExactRuleArgs {
    pub(crate) fn apply(self, reading: &mut Reading) -> Coloring {
        self.weights.apply(reading);
        let mut coloring = Coloring::default();
        coloring.sources = self.sources.unwrap_or_default();
        coloring.also_start = self.start;
        coloring.direction = self.direction.unwrap_or_default();
        coloring.laplacian = self.laplacian;
        coloring
    }
}
