//! Measures hydra-tui against its speed targets, beside its peers. See docs/performance.md.
//!
//! `cargo bench -- keys latency` runs only those sections, and `cargo bench -- no-alcaeus` all but one.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod api;
mod bare;
mod browser;
mod openapi;
mod peers;
mod program;
mod report;
mod screen;
mod sections;
mod server;
mod timing;

use std::process::ExitCode;

use report::Report;
use sections::SECTIONS;

fn main() -> ExitCode {
    // Cargo adds flags of its own.
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    if words == ["serve"] {
        serve();
    }
    let skipped: Vec<&str> = words
        .iter()
        .filter_map(|word| word.strip_prefix("no-"))
        .collect();
    let picked: Vec<&str> = words
        .iter()
        .map(String::as_str)
        .filter(|word| !word.starts_with("no-"))
        .collect();
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = picked
        .iter()
        .chain(&skipped)
        .find(|word| !names.contains(word))
    {
        eprintln!(
            "There is no section {unknown}. There are: {}.",
            names.join(", ")
        );
        return ExitCode::FAILURE;
    }
    let mut report = Report::default();
    for (name, measure) in SECTIONS {
        if (picked.is_empty() || picked.contains(&name)) && !skipped.contains(&name) {
            eprintln!("Measuring {name}");
            measure(&mut report);
        }
    }
    print!("{report}");
    ExitCode::SUCCESS
}

/// Serves the documents until interrupted, so that a profiler can be pointed at the program.
fn serve() -> ! {
    let apis = [
        ("small", api::Api::SMALL),
        ("classes", api::Api::MANY_CLASSES),
        ("terms", api::Api::MANY_TERMS),
    ];
    let servers = apis.map(|(name, api)| (name, server::Server::start(api)));
    for (name, server) in &servers {
        println!("{name} {}", server.url("/list/10000"));
    }
    loop {
        std::thread::park();
    }
}
