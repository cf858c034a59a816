//! Help, completions and the manual.

use crate::user::User;

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        User::new()
            .run(&["completions", shell])
            .exits(0)
            .prints("invoke")
            .prints("dry-run");
    }
}

#[test]
fn every_option_is_in_the_man_page_and_the_manual() {
    let user = User::new();
    let man = user
        .run(&["man"])
        .exits(0)
        .prints(".TH hydra-tui 1")
        .out
        .replace("\\-", "-");
    let manual = include_str!("../../docs/commands.md");
    for command in [
        "demo", "show", "search", "invoke", "check", "mcp", "export", "import",
    ] {
        let help = user
            .run(&[command, "--help"])
            .exits(0)
            .prints("--profile")
            .out;
        for option in help
            .split(|c: char| !c.is_ascii_lowercase() && c != '-')
            .filter(|word| word.starts_with("--"))
        {
            assert!(man.contains(option), "the man page lacks {option}");
            assert!(manual.contains(option), "docs/commands.md lacks {option}");
        }
    }
}
