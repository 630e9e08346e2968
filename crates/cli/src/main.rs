//! The `fiberlift` command.

fn main() -> std::process::ExitCode {
    fiberlift::run(&fiberlift::registry(), std::env::args_os())
}
