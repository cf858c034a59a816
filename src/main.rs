fn main() -> std::process::ExitCode {
    hydra_tui::cli::main()
}
