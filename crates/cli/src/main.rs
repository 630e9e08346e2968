//! The `fiberlift` command.

#[global_allocator]
static ALLOCATOR: fiberlift_allocator::HugePages = fiberlift_allocator::HugePages;

fn main() -> std::process::ExitCode {
    fiberlift::run(&fiberlift::registry(), std::env::args_os())
}
