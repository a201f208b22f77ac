//! The `souspoint` command.

#[path = "cli/allocator.rs"]
mod allocator;

fn main() -> std::process::ExitCode {
    souspoint::run(std::env::args_os())
}
