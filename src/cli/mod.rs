//! The command line: parses it, and hands over to the module of one command.
//!
//! A command's module has its arguments and a `run` that gives an exit code. Commands, flags,
//! exit codes and the keys of `--json` are a contract: they may be added to, never changed.

mod browse;
mod cache;
mod check;
mod completions;
mod demo;
mod exit;
mod export;
mod import;
mod invoke;
mod logging;
mod man;
mod mcp;
mod output;
mod progress;
mod request;
mod search;
mod sending;
mod show;
mod sign_in;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueHint};
use tokio::runtime;

use self::exit::{Exit, Failure, Outcome};
use self::logging::LogOptions;
use self::output::tell;
use crate::session::{Options, Session, Setup};

/// Room for walking a document that is nested as deeply as the client allows.
const STACK_SIZE: usize = 16 << 20;

const EXAMPLES: &str = "\
Examples:
  hydra-tui demo
  hydra-tui localhost:8080/api
  hydra-tui show localhost:8080/api/books --json --all-pages
  hydra-tui invoke localhost:8080/api/books POST title=Emma size.width=129

Exit codes:
  0 done · 1 network, unreadable or over a limit · 2 usage or an invalid field
  3 held back (retracted, side effects, --read-only, --offline) · 4 a 4xx answer · 5 a 5xx answer
  6 check found an error";

/// A terminal browser for Hydra (JSON-LD) web APIs
#[derive(Parser)]
#[command(name = "hydra-tui", version, after_help = EXAMPLES)]
struct Cli {
    /// The API to browse: a URL, with or without its scheme, or a local JSON-LD file
    #[arg(value_hint = ValueHint::Url)]
    entrypoint: Option<String>,
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    log_options: LogOptions,
}

#[derive(Subcommand)]
enum Command {
    /// Browse the built-in API, a small lending library
    Demo(demo::Arguments),
    /// Print a resource with its links and operations
    Show(show::Arguments),
    /// Fill a resource's search template and print the result
    Search(search::Arguments),
    /// Run an operation of a resource
    Invoke(invoke::Arguments),
    /// Send a request that the API does not announce
    Request(request::Arguments),
    /// Print every member of a collection, as JSON lines or CSV
    Export(export::Arguments),
    /// Create and update the members of a collection from CSV or JSON lines
    Import(import::Arguments),
    /// Print the changes of a resource or a collection as they happen
    Watch(watch::Arguments),
    /// Manage the HTTP cache
    Cache {
        #[command(subcommand)]
        action: cache::Action,
    },
    /// Report what would break a client of an API, for its author
    Check(check::Arguments),
    /// Let an assistant use an API: a Model Context Protocol server on stdio
    Mcp(mcp::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

impl Cli {
    /// Parses the command line, or ends the process with clap's message.
    ///
    /// clap drops each `-H` before the subcommand when there are more after it, so those are read
    /// in a second pass, in which the option is not global.
    fn parse_with_all_headers(arguments: &[OsString]) -> Cli {
        let mut cli = Cli::parse_from(arguments);
        let headers = &mut cli.options.headers;
        if headers.is_empty() {
            return cli;
        }
        let top_level = Cli::command()
            .mut_arg("headers", |header| header.global(false))
            .ignore_errors(true);
        if let Ok(mut matches) = top_level.try_get_matches_from(arguments)
            && let Some(early) = matches.remove_many("headers")
        {
            let early: Vec<_> = early.collect();
            if early != *headers {
                headers.splice(..0, early);
            }
        }
        cli
    }
}

/// Runs the program.
pub fn main() -> ExitCode {
    // The message of a panic in a parser may quote a server.
    std::panic::set_hook(Box::new(|panic| tell("internal error", &panic.to_string())));
    let cli = Cli::parse_with_all_headers(&std::env::args_os().collect::<Vec<_>>());
    let exit = start(cli).unwrap_or_else(|failure| {
        tell("error", &failure.message);
        failure.exit
    });
    tracing::debug!("exit code {}", exit as u8);
    ExitCode::from(exit as u8)
}

fn start(cli: Cli) -> Outcome {
    if let (Some(entrypoint), Some(_)) = (&cli.entrypoint, &cli.command) {
        let message = format!("{entrypoint} belongs after the command; see hydra-tui --help");
        return Err(Failure::new(Exit::Usage, message));
    }
    let is_browser = matches!(
        cli.command,
        None | Some(Command::Demo(demo::Arguments { serve: None, .. }))
    );
    let _logging = cli.log_options.start(is_browser && browse::has_screen())?;
    // A command starts faster without worker threads; the browser and the demo's server need them
    // to stay responsive, and an export to fetch one page while it reads another.
    let mut builder = match cli.command {
        None | Some(Command::Demo(_) | Command::Export(_)) => runtime::Builder::new_multi_thread(),
        Some(_) => runtime::Builder::new_current_thread(),
    };
    let runtime = builder
        .worker_threads(2)
        .thread_stack_size(STACK_SIZE)
        .enable_all()
        .build()?;
    let outcome = runtime.block_on(dispatch(cli));
    runtime.shutdown_background();
    outcome
}

async fn dispatch(cli: Cli) -> Outcome {
    let options = cli.options;
    match cli.command {
        None => browse::run(Setup::load(options)?, cli.entrypoint.as_deref(), None).await,
        Some(Command::Demo(arguments)) => demo::run(arguments, options).await,
        Some(Command::Show(arguments)) => show::run(arguments, options).await,
        Some(Command::Search(arguments)) => search::run(arguments, options).await,
        Some(Command::Invoke(arguments)) => invoke::run(arguments, options).await,
        Some(Command::Request(arguments)) => request::run(arguments, options).await,
        Some(Command::Export(arguments)) => export::run(arguments, options).await,
        Some(Command::Import(arguments)) => import::run(arguments, options).await,
        Some(Command::Watch(arguments)) => watch::run(arguments, options).await,
        Some(Command::Cache { action }) => cache::run(action, options).await,
        Some(Command::Completions { shell }) => completions::run(shell, Cli::command()),
        Some(Command::Check(arguments)) => check::run(arguments, options).await,
        Some(Command::Mcp(arguments)) => mcp::run(arguments, options).await,
        Some(Command::Man) => man::run(Cli::command()),
    }
}

/// The session of a command, signed in and with its warnings told.
async fn connect(setup: &Setup, address: Option<&str>) -> Result<Session, Failure> {
    let Some(mut session) = setup.connect(address)? else {
        let message = "give an entry point; see hydra-tui --help";
        return Err(Failure::new(Exit::Usage, message));
    };
    for warning in &session.warnings {
        tell("warning", warning);
    }
    sign_in::complete(&mut session).await?;
    progress::wait_when_busy(&session.client, progress::BRIEF_WAIT);
    Ok(session)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_count_on_both_sides_of_a_subcommand() {
        for text in [
            "x -H a:1 show -H b:2 u",
            "x -H a:1 -H b:2 show u",
            "x show u -H a:1 -H b:2",
            "x -H a:1 u -H b:2",
        ] {
            let arguments: Vec<_> = text.split(' ').map(OsString::from).collect();
            let headers = Cli::parse_with_all_headers(&arguments).options.headers;
            let names: Vec<_> = headers.iter().map(|(name, _)| name).collect();
            assert_eq!(names, ["a", "b"], "{text}");
        }
    }
}
