//! `export`: every member of a collection, as JSON lines or CSV.

use std::io::{self, ErrorKind, IsTerminal};

use hydra_ld_client::{Client, Page, Visit, Walk, WalkError};

use super::exit::{Exit, Failure, Outcome};
use super::output::{tell, tell_remarks};
use super::progress::{ProgressLine, interruption, wait_when_busy};
use super::{connect, search};
use crate::export::{self, Destination, ExportError, Exported, Format, Layout, Progress};
use crate::session::{Options, Setup};
use crate::text;

#[derive(clap::Args)]
pub struct Arguments {
    /// The collection
    url: String,
    /// Search first, with these values of the template's variables
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// How the members are written
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Only these keys, in this order; a.b is a key of a nested object
    #[arg(long, value_delimiter = ',', value_name = "A,B.C")]
    columns: Vec<String>,
    /// Stop after this many members
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    let client = &session.client;
    wait_when_busy(client, Client::LONGEST_WAIT);
    // The later pages come from the server, so the first must not be older than they are.
    let start = Visit::new(session.start.clone()).revalidated();
    let mut page = client.open(start).await?;
    if page.problem().is_none() && !arguments.values.is_empty() {
        page = search::search(client, &page, &arguments.values).await?;
    }
    tell_remarks(client, &page);
    if page.problem().is_some() {
        return Ok(Exit::for_status(page.response().status()));
    }
    check_is_collection(&page)?;

    let is_on_terminal = io::stdout().is_terminal();
    let columns = arguments.columns.iter().map(|name| name.trim().to_owned());
    let layout = Layout {
        format: arguments.format,
        columns: columns.filter(|name| !name.is_empty()).collect(),
        destination: if is_on_terminal {
            Destination::Terminal
        } else {
            Destination::Pipe
        },
    };
    // Rows that scroll by are progress enough.
    let shows_rows =
        is_on_terminal && (layout.format == Format::Jsonl || !layout.columns.is_empty());
    let mut line = ProgressLine::new();
    let on_progress = move |progress: Progress| {
        if !shows_rows {
            line.show(|| format!("Read {}", so_far(progress)));
        }
    };
    let limit = arguments.limit.unwrap_or(u64::MAX);
    let mut walk = client.walk(&page).limit(limit);
    let out = Box::new(Stdout);
    let exported = export::write_walk(&mut walk, layout, out, on_progress, interruption()).await;
    conclude(client, &walk, exported, limit)
}

/// Standard output, which takes the line of progress away before it writes.
struct Stdout;

impl io::Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if io::stdout().is_terminal() {
            super::progress::clear();
        }
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

pub fn check_is_collection(page: &Page) -> Result<(), Failure> {
    if page.collection().is_some() {
        return Ok(());
    }
    let message = format!(
        "{} is not a collection. hydra-tui show lists what it links to.",
        page.url()
    );
    Err(Failure::new(Exit::Usage, message))
}

fn so_far(progress: Progress) -> String {
    match progress.total {
        Some(total) => format!("{} of {total} members", progress.members),
        None => text::count(progress.members as usize, "member"),
    }
}

fn conclude(client: &Client, walk: &Walk, exported: Exported, limit: u64) -> Outcome {
    let Exported { progress, .. } = exported;
    let incomplete = format!("The export is incomplete: it has {}.", so_far(progress));
    match exported.failure {
        None => {}
        // A reader that has had enough, such as `head`, is no failure.
        Some(ExportError::Write(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return Ok(Exit::Done);
        }
        Some(ExportError::Read(error)) => return Err(broken_walk(client, error, &incomplete)),
        Some(ExportError::Stopped) => {
            return Err(Failure::new(
                Exit::Unreachable,
                format!("Interrupted. {incomplete}"),
            ));
        }
        Some(error) => return Err(Failure::new(Exit::Unreachable, error.to_string())),
    }
    for column in &exported.absent_columns {
        tell(
            "warning",
            &format!("No member has the column \"{column}\"."),
        );
    }
    if let Some(reason) = walk.late_start() {
        tell("warning", reason);
    }
    if let Some(reason) = walk.early_end() {
        tell("notice", reason);
    }
    if walk.repeats() > 0 {
        let repeats = text::count(walk.repeats() as usize, "repeat");
        tell(
            "notice",
            &format!("Left out {repeats} of a member that was listed before."),
        );
    }
    if let Some(total) = progress.total
        && total != progress.members
        && progress.members < limit
    {
        let found = progress.members;
        tell(
            "warning",
            &format!("The server counts {total} members, but its pages list {found}."),
        );
    }
    Ok(Exit::Done)
}

/// Tells why a page of a collection was not read, and gives the failure that says what follows from it.
pub fn broken_walk(client: &Client, error: WalkError, consequence: &str) -> Failure {
    let exit = match error {
        WalkError::Refused(page) => {
            tell_remarks(client, &page);
            Exit::for_status(page.response().status())
        }
        WalkError::Unread(error) => {
            let failure = Failure::from(error);
            tell("error", &failure.message);
            failure.exit
        }
        other => {
            tell("error", &other.to_string());
            Exit::Unreachable
        }
    };
    Failure::new(exit, consequence)
}
