//! `souspoint completions`

use super::console;
use crate::Result;

/// Print the script that completes souspoint's options in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint completions bash > ~/.local/share/bash-completion/completions/souspoint\n  \
                        souspoint completions fish > ~/.config/fish/completions/souspoint.fish"
)]
pub(super) struct Arguments {
    /// The shell that will read it
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(self, mut command: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "souspoint", &mut script);
        console::print(&String::from_utf8_lossy(&script))
    }
}
