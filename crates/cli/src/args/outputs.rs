use std::path::PathBuf;

use clap::Args;
use fiberlift_api::Outputs;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// A file whose extension names its format, a FOLDER/, or - for standard output; repeatable
    #[arg(short, long = "output", value_name = "PATH")]
    outputs: Vec<PathBuf>,

    /// The format where no extension names one
    #[arg(long, value_name = "F")]
    format: Option<String>,

    /// Set an option of a format, as `fiberlift formats NAME` lists them; repeatable
    #[arg(long, value_name = "FORMAT.KEY=VALUE")]
    set: Vec<String>,

    /// Replace the parts of another run in a dataset folder
    #[arg(long)]
    force: bool,

    /// Write the network with its own ids, in place of 1, 2, ...
    #[arg(long)]
    keep_ids: bool,
}

impl From<OutputArgs> for Outputs {
    fn from(args: OutputArgs) -> Self {
        let mut output = Outputs::default();
        output.paths = args.outputs;
        output.format = args.format;
        output.settings = args.set;
        output.force = args.force;
        output.keep_ids = args.keep_ids;
        output
    }
}
