//! `man`: one page for the program and all its commands, where clap_mangen would make one each.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

use super::exit::{Exit, Outcome};
use super::output::print;

pub fn run(program: Command) -> Outcome {
    let program = program.disable_help_subcommand(true);
    let manual = Man::new(program.clone());
    let mut page = Vec::new();
    manual.render_title(&mut page)?;
    manual.render_name_section(&mut page)?;
    manual.render_synopsis_section(&mut page)?;
    manual.render_options_section(&mut page)?;
    for command in program.get_subcommands() {
        render_command(command, &mut page)?;
    }
    manual.render_extra_section(&mut page)?;
    print(page)?;
    Ok(Exit::Done)
}

/// A section for one command, with the sections of its own page as subsections.
fn render_command(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let name = command.get_name();
    let about = command.get_about().cloned().unwrap_or_default();
    writeln!(page, ".SH \"HYDRA-TUI {}\"\n{about}", name.to_uppercase())?;

    let named = command.clone().bin_name(format!("hydra-tui {name}"));
    let manual = Man::new(named.disable_help_flag(true));
    let mut sections = Vec::new();
    manual.render_synopsis_section(&mut sections)?;
    manual.render_options_section(&mut sections)?;
    let subsections = String::from_utf8_lossy(&sections).replace(".SH ", ".SS ");
    page.write_all(subsections.as_bytes())
}
