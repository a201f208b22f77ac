//! The commands that the documents and the help show.

use crate::sandbox::{ROOT, Sandbox};

/// The program's commands in a document's `sh` blocks.
fn commands(document: &str) -> Vec<String> {
    let text = std::fs::read_to_string(format!("{ROOT}/{document}")).unwrap().replace("\r\n", "\n").replace("\\\n", "");
    let lines = text.split("```sh\n").skip(1).flat_map(|block| block.split("```").next().unwrap().lines());
    let commands: Vec<String> = lines
        .filter_map(|line| line.strip_prefix("souspoint ").or(line.strip_prefix("cargo run --release -- ")))
        .map(str::to_owned)
        .collect();
    assert!(!commands.is_empty(), "{document}");
    commands
}

#[test]
fn the_readme_and_the_recipes_run_without_a_warning() {
    for document in ["README.md", "docs/recipes.md"] {
        let sandbox = Sandbox::new();
        for command in commands(document) {
            let said = sandbox.ok(&command).said;
            assert!(!said.contains("warning"), "{command}\n{said}");
        }
    }
}

#[test]
fn every_subcommand_has_two_examples_and_every_option_is_in_the_manual() {
    let sandbox = Sandbox::new();
    let manual =
        ["commands", "post"].map(|page| std::fs::read_to_string(format!("{ROOT}/docs/{page}.md")).unwrap()).concat();
    for subcommand in
        "info summary view convert cloud table integrate line diff eval project model paraview-plugin completions"
            .split(' ')
    {
        let help = sandbox.ok(&format!("{subcommand} --help")).out;
        assert_eq!(help.matches(&format!("\n  souspoint {subcommand} ")).count(), 2, "{help}");
        for option in help
            .lines()
            .filter_map(|line| line.trim_start().split([' ', '.']).take(2).find(|word| word.starts_with("--")))
        {
            assert!(manual.contains(option.trim_end_matches([',', ';'])), "{option} of {subcommand}");
        }
    }
    assert!(sandbox.ok("completions bash").out.contains("--axisymmetric"));
    assert_eq!(sandbox.run("cloud").status, Some(2));
}
