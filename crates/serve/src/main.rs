//! The command line.

use std::io::{self, Write};
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use hydra_ld_client::Url;
use hydra_serve::{DEFAULT_MAX_BODY_MIB, DEFAULT_PAGE_SIZE, Description, Options, Server};

/// Serves a working Hydra API from its documentation, or from an RDFS, OWL or SHACL vocabulary
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// A file or URL, in JSON-LD, Turtle or another syntax of RDF
    description: String,

    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,

    /// Keep the data in this SQLite file, and not in memory
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,

    /// Print the API's Hydra documentation, and do not serve
    #[arg(long)]
    print: bool,

    /// The address to listen on. Whoever can reach it can write
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: IpAddr,

    /// Where a proxy makes the API public, such as https://api.example.org
    #[arg(long, value_name = "URL", value_parser = origin)]
    origin: Option<Url>,

    /// Members on a page
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PAGE_SIZE)]
    page_size: NonZeroUsize,

    /// The largest body of a request, in MiB
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MAX_BODY_MIB)]
    max_body: usize,
}

fn origin(text: &str) -> Result<Url, String> {
    let url = Url::parse(text).map_err(|error| error.to_string())?;
    if !["http", "https"].contains(&url.scheme()) || url.path() != "/" || url.query().is_some() {
        return Err("it must be an http or https URL without a path".to_owned());
    }
    Ok(url)
}

#[tokio::main]
async fn main() -> ExitCode {
    match run(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            say(&format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

async fn run(arguments: Arguments) -> Result<()> {
    let description = Description::load(&arguments.description).await?;
    for note in description.notes() {
        say(note);
    }
    if arguments.print {
        return Ok(io::stdout().write_all(description.documentation().as_bytes())?);
    }
    let is_in_memory = arguments.db.is_none();
    let options = Options {
        address: SocketAddr::new(arguments.host, arguments.port),
        database: arguments.db,
        origin: arguments.origin,
        page_size: arguments.page_size,
        max_body_mib: arguments.max_body,
    };
    let server = Server::start(description, options).await?;
    for note in server.notes() {
        say(note);
    }
    if is_in_memory {
        say("the data is in memory, and is gone at the end. --db FILE keeps it");
    }
    if !arguments.host.is_loopback() {
        say("there is no sign-in: whoever can reach this address can read and write");
    }
    writeln!(io::stdout(), "{}", server.url())?;
    // Every acknowledged write is on disk, so a signal may end the process wherever it is.
    std::future::pending().await
}

/// Writes a line to stderr. A description may come from anywhere, so it gets no say over the terminal.
fn say(message: &str) {
    let mut line = String::new();
    for c in message.chars() {
        if c.is_control() {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    // With stderr closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "hydra-serve: {line}");
}
