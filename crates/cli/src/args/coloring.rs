use clap::{Args, ValueEnum};
use fiberlift_api::{Coloring, Direction, NetworkInput, Reading, SourceRule};

use super::{ApproximateArgs, NetworkArgs, WeightArgs};

#[derive(Args)]
#[command(next_help_heading = "Colouring")]
pub(crate) struct ColoringArgs {
    /// How nodes without inputs are coloured
    #[arg(long, value_enum, default_value_t, value_name = "RULE")]
    sources: Sources,
    /// Refine the colours in this column or attribute of the nodes
    #[arg(long, value_name = "COLUMN")]
    start: Option<String>,
    /// Stop after D rounds, so that input trees agree only to that depth
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    depth: Option<usize>,
    /// The edges that decide a node's colour
    #[arg(long, value_enum, default_value_t)]
    direction: Edges,
    #[command(flatten)]
    weights: WeightArgs,
    #[command(flatten)]
    approximate: ApproximateArgs,
}

#[derive(ValueEnum, Clone, Copy, Default)]
enum Sources {
    /// They share one colour, as in the paper
    #[default]
    Merged,
    /// Each has a colour of its own
    Distinct,
    /// So does a node fed only by its own loops, and its edges count as a type of their own
    Autonomous,
}

#[derive(ValueEnum, Clone, Copy, Default)]
enum Edges {
    /// Those that it receives
    #[default]
    In,
    /// Those that it sends
    Out,
    /// Both, kept apart
    Both,
}

impl ColoringArgs {
    pub(crate) fn into_parts(self, network: NetworkArgs) -> (NetworkInput, Reading, Coloring) {
        let ((network, mut reading), mut coloring) = (network.into_parts(), Coloring::default());
        self.weights.apply(&mut reading);
        (coloring.start, coloring.depth) = (self.start, self.depth);
        (coloring.approximate, coloring.clusters) = self.approximate.into_parts();
        coloring.sources = match self.sources {
            Sources::Merged => SourceRule::Merged,
            Sources::Distinct => SourceRule::Distinct,
            Sources::Autonomous => SourceRule::Autonomous,
        };
        coloring.direction = match self.direction {
            Edges::In => Direction::In,
            Edges::Out => Direction::Out,
            Edges::Both => Direction::Both,
        };
        (network, reading, coloring)
    }
}
