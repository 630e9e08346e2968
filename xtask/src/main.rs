//! Development tasks, run as `cargo xtask`.

mod bench;
mod bias;
mod compat;
mod dist;
mod interfaces;
mod interop;
mod recovery;
mod tools;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Interop(interop::Interop),
    Bench(bench::Bench),
    Recovery(recovery::Recovery),
    /// Measure how far connected expansions are from uniform
    Bias,
    /// Run the comparisons that take too long for `cargo test`
    Slow,
    /// Check that programs written against the released commits still work
    Compat,
    /// Build the release archive and the Python package, and run the main job from each outside the checkout
    Dist,
    /// Lint the JavaScript and the Java, and lint and type-check the Python
    Lint,
    /// Sample an expansion on one thread without writing it; `bench` times this
    #[command(hide = true)]
    Sample {
        scale: u64,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Interop(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::Recovery(task) => task.run(),
        Task::Bias => bias::run(),
        Task::Slow => tools::slow_tests(),
        Task::Compat => compat::check(),
        Task::Dist => dist::run(),
        Task::Lint => tools::lint(),
        Task::Sample { scale } => bench::sample(scale),
    }
}
