use std::path::PathBuf;

use clap::Args;
use fiberlift_api::{
    Dynamics, ModelInput, NetworkInput, Parameter, QuotientInput, System, SystemInput,
};

use super::{ColoringArgs, DrawingArgs, KindArgs, PartArgs, ReadingArgs, SizeArgs, positive, real};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelArgs {
    /// A built-in model, as `fiberlift models` lists them, or a model file
    #[arg(long, value_name = "NAME|FILE")]
    model: PathBuf,

    /// Set a parameter: coupling=0.5, a value for each cluster as omega=1,1.2, or omega=@COLUMN; repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<Parameter>,

    /// How long to run; for a map, the iterations [default: 1000, or what the verdicts need]
    #[arg(long, value_name = "T", value_parser = real, allow_negative_numbers = true)]
    time: Option<f64>,

    /// Take fixed fourth-order Runge-Kutta steps of this length [default: control the error]
    #[arg(long, value_name = "H", value_parser = real, allow_negative_numbers = true)]
    step: Option<f64>,

    /// The seed of the first states and of any expansion [default: a fresh one, which is reported]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

impl From<ModelArgs> for Dynamics {
    fn from(args: ModelArgs) -> Self {
        let mut dynamics = Dynamics::new(ModelInput::Named(args.model));
        dynamics.parameters = args.param;
        dynamics.time = args.time;
        dynamics.step = args.step;
        dynamics.seed = args.seed;
        dynamics
    }
}

#[derive(Args)]
#[group(id = "given_system", required = true, multiple = false)]
#[command(next_help_heading = "Network")]
struct InputArgs {
    /// A network file or a dataset folder; - for standard input
    network: Option<PathBuf>,

    /// In place of a network, draw an expansion of this quotient
    #[arg(long, value_name = "FILE")]
    quotient: Option<PathBuf>,

    /// The same for a quotient such as "0 3 2; 2 0 1; 0 1 0": a row for each receiver
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true)]
    matrix: Option<String>,
}

#[derive(Args)]
pub(crate) struct SystemArgs {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    coloring: ColoringArgs,

    #[command(flatten)]
    sizes: SizeArgs,

    #[command(flatten)]
    kind: KindArgs,

    #[command(flatten)]
    drawing: DrawingArgs,

    /// The edges that carry each total weight of a quotient's bare matrix [default: 1]
    #[arg(long, value_name = "C", value_parser = positive)]
    edges_per_link: Option<u64>,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    part: PartArgs,
}

impl From<SystemArgs> for System {
    fn from(args: SystemArgs) -> Self {
        let InputArgs { network, quotient, matrix } = args.input;
        let mut system = System::new(match (network, quotient) {
            (Some(path), _) => SystemInput::Network(NetworkInput::Path(path)),
            (None, Some(path)) => SystemInput::Quotient(QuotientInput::Path(path)),
            (None, None) => {
                SystemInput::Quotient(QuotientInput::Matrix(matrix.unwrap_or_default()))
            }
        });
        system.reading = args.reading.into();
        system.reading.edges_per_link = args.edges_per_link;
        args.part.apply(&mut system.reading);
        system.coloring = args.coloring.apply(&mut system.reading);
        system.sizes = args.sizes.into();
        system.kind = args.kind.into();
        system.out_degrees = args.drawing.out_degrees;
        system.weights = args.drawing.weights;
        system.noise = args.drawing.noise.unwrap_or(system.noise);
        system
    }
}
