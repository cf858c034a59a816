//! `import`: creates and updates members from CSV or JSON lines.

mod output;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use hydra_ld_client::{Client, Error, Visit};

use self::output::{exit_for, print_report, refuse, tell_summary};
use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::export::check_is_collection;
use super::output::{tell, tell_remarks, tell_warnings};
use super::progress::{ProgressLine, interruption, wait_when_busy};
use crate::import::Source;
use crate::import::file;
use crate::import::journal::{Journal, digest};
use crate::import::plan::{Planner, Repeats};
use crate::import::send::Sender;
use crate::import::target::Target;
use crate::session::{Options, Setup};
use crate::wording;

#[derive(clap::Args)]
pub struct Arguments {
    /// The collection
    url: String,
    /// CSV or JSON lines, or - for standard input
    file: PathBuf,
    /// Check every row and print what would be sent, but send nothing
    #[arg(long)]
    dry_run: bool,
    /// Print each row's outcome as a line of JSON
    #[arg(long)]
    json: bool,
    /// The file's encoding, such as windows-1250, if it is guessed wrong
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<&'static Encoding>,
    /// Take no notice of these columns
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    skip_columns: Vec<String>,
    /// The operation to use, where several create or update
    #[arg(long, value_name = "NAME")]
    operation: Option<String>,
    /// Also send the rows whose outcome an earlier import did not learn
    #[arg(long)]
    retry_unknown: bool,
    /// Send rows although an earlier import has sent them
    #[arg(long)]
    again: bool,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        "try utf-8, utf-16le, windows-1252, iso-8859-2, macintosh or shift_jis".to_owned()
    })
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let (bytes, source) = read_file(&arguments.file)?;
    let setup = Setup::load(options)?;
    let session = connect(&setup, Some(&arguments.url)).await?;
    let client = &session.client;
    if let Some(reason) = wording::writes_are_off(client).filter(|_| !arguments.dry_run) {
        return Err(Error::HeldBack {
            reason: reason.to_owned(),
        }
        .into());
    }
    wait_when_busy(client, Client::LONGEST_WAIT);
    let page = client
        .open(Visit::new(session.start.clone()).revalidated())
        .await?;
    // A URL that takes new resources need not list them, nor answer GET at all.
    let creates = page
        .operations()
        .iter()
        .any(|operation| operation.is_creation() && operation.via().is_none());
    if !creates || page.problem().is_none() {
        tell_remarks(client, &page);
    }
    if !creates {
        if page.problem().is_some() {
            return Ok(Exit::for_status(page.response().status()));
        }
        check_is_collection(&page)?;
    }

    let mut target = Target::new(client, &page, arguments.operation.clone()).await;
    let mut sheet = match file::read(&bytes, arguments.encoding, &target.columns) {
        Ok(sheet) => sheet,
        Err(mistake) => return refuse(&arguments, vec![mistake]),
    };
    drop(bytes);
    for notice in &sheet.notices {
        tell("notice", notice);
    }
    target
        .columns
        .skip(&mut sheet.rows, &arguments.skip_columns);
    target.has_decimal_commas = sheet.has_decimal_commas;

    let open_journal = if arguments.dry_run {
        Journal::read
    } else {
        Journal::open
    };
    let mut journal = open_journal(setup.paths.state_dir(), target.name())
        .map_err(|error| Failure::new(Exit::Unreachable, format!("{error:#}")))?;
    let repeats = Repeats {
        unknown: arguments.retry_unknown,
        all: arguments.again,
    };
    let planner = Planner {
        target: &mut target,
        journal: &journal,
        source: &source,
        repeats,
    };
    let (mut line, count) = (ProgressLine::new(), sheet.rows.len());
    let mut on_progress = |checked| line.show(|| format!("Checked {checked} of {count} rows"));
    let mut plan = planner.plan(&sheet.rows, &mut on_progress).await?;
    for warning in &plan.warnings {
        tell("warning", warning);
    }
    sheet.mistakes.append(&mut plan.mistakes);
    if !sheet.mistakes.is_empty() {
        return refuse(&arguments, sheet.mistakes);
    }

    let mut sender = Sender::new(&target, &plan, &mut journal, &source, arguments.dry_run);
    // The row that is on its way is finished, so that its outcome is known.
    let interrupted = tokio::spawn(interruption());
    let (mut fates, mut cause) = (Vec::new(), None);
    for step in &plan.steps {
        if interrupted.is_finished() {
            sender.stop();
        }
        let report = sender.run(step).await;
        print_report(&report, arguments.json)?;
        fates.push(report.fate);
        cause = cause.or(report.cause);
        line.show(|| format!("Row {} of {count}", fates.len()));
    }
    if cause.is_none()
        && let Err(error) = sender.finish()
    {
        tell("warning", &format!("{error:#}"));
    }
    tell_warnings(client);
    tell_summary(&fates, arguments.dry_run);
    Ok(cause.map_or(Exit::Done, exit_for))
}

fn read_file(path: &Path) -> Result<(Vec<u8>, Source), Failure> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    if let Err(error) = read {
        return Err(Failure::new(
            Exit::Usage,
            format!("cannot read {}: {error}", path.display()),
        ));
    }
    // The name of a pipe says nothing of what comes through it, so all pipes count as one file.
    let lasting = path
        .canonicalize()
        .ok()
        .filter(|path| path.is_file())
        .unwrap_or_default();
    let source = Source {
        path: digest(lasting.as_os_str().as_encoded_bytes()),
        content: digest(&bytes),
    };
    Ok((bytes, source))
}
