//! The `souspoint` command.

#[cfg(target_os = "linux")]
#[path = "cli/huge_pages.rs"]
mod huge_pages;

fn main() -> std::process::ExitCode {
    souspoint::run(std::env::args_os())
}
