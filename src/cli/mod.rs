//! The command line.

mod exit;
mod invoke;
mod json;
mod listing;
mod report;
mod show;

use std::{ffi::OsString, io::IsTerminal, process::ExitCode};

use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};
use exit::{Exit, Failure, Outcome, print, tell};
use hydra_tui_demo::Demo;
use tokio::runtime;

use crate::{
    app::{App, terminal},
    config::{Config, Paths, Theme},
    session::{Options, Session, Setup},
    text,
};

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
  3 held back (retracted, --read-only, --offline) · 4 a 4xx answer · 5 a 5xx answer";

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
}

#[derive(Subcommand)]
enum Command {
    /// Browse the built-in API, a small lending library
    Demo {
        /// Only serve it, on this port of 127.0.0.1
        #[arg(long, value_name = "PORT")]
        serve: Option<u16>,
    },
    /// Print a resource with its links and operations
    Show(Show),
    /// Fill a resource's search template and print the result
    Search(Search),
    /// Run an operation of a resource
    Invoke(Invoke),
    /// Manage the HTTP cache
    Cache {
        #[command(subcommand)]
        action: CacheAction,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

#[derive(Subcommand)]
enum CacheAction {
    /// Remove every cached response
    Clear,
}

#[derive(Args, Default)]
struct Show {
    /// A URL or a local file
    url: String,
    /// Print a description as JSON
    #[arg(long, conflicts_with_all = ["raw", "expanded"])]
    json: bool,
    /// Print the body as received
    #[arg(long, conflicts_with = "expanded")]
    raw: bool,
    /// Print the body in expanded JSON-LD form
    #[arg(long)]
    expanded: bool,
    /// Read every page of a collection
    #[arg(long, conflicts_with_all = ["raw", "expanded"])]
    all_pages: bool,
}

#[derive(Args)]
struct Search {
    /// The resource that has the search template
    url: String,
    /// Values of the template's variables
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// Print a description of the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
struct Invoke {
    /// The resource that offers the operation
    url: String,
    /// A method, a title or an IRI
    operation: String,
    /// a=text, a.b=text nested, a[]=text for a list, a= to clear, a:=JSON, a@FILE
    #[arg(value_name = "FIELD=VALUE")]
    fields: Vec<String>,
    /// The target, when it is a link or a member of the resource
    #[arg(long, value_name = "IRI")]
    on: Option<String>,
    /// Send it even if it is retracted or fails the form's checks
    #[arg(long)]
    force: bool,
    /// Print the request, credentials masked, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// Print a description of the answer as JSON
    #[arg(long)]
    json: bool,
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
    let cli = Cli::parse_with_all_headers(&std::env::args_os().collect::<Vec<_>>());
    let exit = start(cli).unwrap_or_else(|failure| {
        tell("error", &failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}

fn start(cli: Cli) -> Outcome {
    if let (Some(entrypoint), Some(_)) = (&cli.entrypoint, &cli.command) {
        return Err(Failure::new(
            Exit::Usage,
            format!("{entrypoint} belongs after the command; see hydra-tui --help"),
        ));
    }
    // A command starts faster without worker threads; the browser needs them to stay responsive.
    let is_interactive = matches!(cli.command, None | Some(Command::Demo { .. }));
    let mut builder = if is_interactive {
        runtime::Builder::new_multi_thread()
    } else {
        runtime::Builder::new_current_thread()
    };
    let runtime = builder
        .worker_threads(2)
        .thread_stack_size(STACK_SIZE)
        .enable_all()
        .build()?;
    let outcome = runtime.block_on(run(cli));
    runtime.shutdown_background();
    outcome
}

async fn run(
    Cli {
        entrypoint,
        command,
        options,
    }: Cli,
) -> Outcome {
    let setup = || -> Result<Setup, Failure> {
        let paths = Paths::discover()?;
        Ok(Setup {
            options: options.clone(),
            config: Config::load(&paths)?,
            paths,
        })
    };
    match command {
        None => browse(setup()?, entrypoint.as_deref(), None).await,
        Some(Command::Demo { serve: Some(port) }) => serve(port).await,
        Some(Command::Demo { serve: None }) => {
            let demo = Demo::start(0).await?;
            let url = demo.url().to_owned();
            browse(setup()?, Some(&url), Some(demo)).await
        }
        Some(Command::Show(show)) => show::run(&connect(&setup()?, Some(&show.url))?, &show).await,
        Some(Command::Search(search)) => {
            invoke::search(&connect(&setup()?, Some(&search.url))?, &search).await
        }
        Some(Command::Invoke(invoke)) => {
            invoke::invoke(&connect(&setup()?, Some(&invoke.url))?, &invoke).await
        }
        Some(Command::Cache {
            action: CacheAction::Clear,
        }) => {
            let freed = hydra_ld_client::clear_cache(Paths::discover()?.cache_dir())?;
            print(format!("Cleared the cache: {} freed\n", text::bytes(freed))).map(|()| Exit::Done)
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "hydra-tui", &mut script);
            print(script).map(|()| Exit::Done)
        }
        Some(Command::Man) => print(manual()?).map(|()| Exit::Done),
    }
}

fn connect(setup: &Setup, address: Option<&str>) -> Result<Session, Failure> {
    let session = setup
        .connect(address)?
        .ok_or_else(|| Failure::new(Exit::Usage, "give an entry point; see hydra-tui --help"))?;
    session
        .warnings
        .iter()
        .for_each(|warning| tell("warning", warning));
    Ok(session)
}

async fn browse(setup: Setup, address: Option<&str>, demo: Option<Demo>) -> Outcome {
    if !std::io::stdout().is_terminal() {
        return show::run(&connect(&setup, address)?, &Show::default()).await;
    }
    let theme = Theme::load(
        setup.options.theme.as_deref().or(setup.config.theme()),
        &setup.paths,
    )?;
    let mut app = App::new(setup.clone())?;
    let is_named = address.is_some() || setup.options.profile.is_some();
    app.start(
        if is_named {
            setup.connect(address)?
        } else {
            None
        },
        demo,
    );
    terminal::browse(app, theme, setup.config.mouse()).await?;
    Ok(Exit::Done)
}

async fn serve(port: u16) -> Outcome {
    let demo = Demo::start(port).await.map_err(|error| {
        Failure::new(
            Exit::Unreachable,
            format!("cannot serve on port {port}: {error}"),
        )
    })?;
    print(format!("{}\n", demo.url()))?;
    tell(
        "demo",
        &format!(
            "serving until Ctrl-C; the token is {}",
            hydra_tui_demo::TOKEN
        ),
    );
    tokio::signal::ctrl_c().await?;
    Ok(Exit::Done)
}

/// One page for the program and its commands.
fn manual() -> std::io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let command = Cli::command().disable_help_subcommand(true);
    let main = clap_mangen::Man::new(command.clone());
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    main.render_synopsis_section(&mut page)?;
    main.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let (name, about) = (
            subcommand.get_name(),
            subcommand
                .get_about()
                .map(ToString::to_string)
                .unwrap_or_default(),
        );
        page.extend(format!(".SH \"HYDRA-TUI {}\"\n{about}\n", name.to_uppercase()).bytes());
        let own = clap_mangen::Man::new(
            subcommand
                .clone()
                .bin_name(format!("hydra-tui {name}"))
                .disable_help_flag(true),
        );
        let mut sections = Vec::new();
        own.render_synopsis_section(&mut sections)?;
        own.render_options_section(&mut sections)?;
        page.extend(
            String::from_utf8_lossy(&sections)
                .replace(".SH ", ".SS ")
                .bytes(),
        );
    }
    main.render_extra_section(&mut page)?;
    Ok(page)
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
