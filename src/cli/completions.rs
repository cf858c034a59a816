//! `completions`: a script for a shell, made from the same definition as the parser.

use clap::Command;
use clap_complete::Shell;

use super::exit::{Exit, Outcome};
use super::output::print;

pub fn run(shell: Shell, mut program: Command) -> Outcome {
    // Into a buffer, since clap_complete panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "hydra-tui", &mut script);
    print(script)?;
    Ok(Exit::Done)
}
