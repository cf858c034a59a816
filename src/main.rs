//! The program is a library, so that tests can drive it. This only starts it.

fn main() -> std::process::ExitCode {
    hydra_tui::cli::main()
}
