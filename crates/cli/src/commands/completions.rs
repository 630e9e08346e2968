use clap::Args;
use clap_complete::Shell;

use crate::console::{Console, Outcome};

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift completions bash > ~/.local/share/bash-completion/completions/fiberlift")]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, mut definition: clap::Command, console: &Console) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut definition, "fiberlift", &mut script);
        console.raw(&String::from_utf8_lossy(&script)).map(|()| true)
    }
}
