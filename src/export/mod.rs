//! Writes the members of a collection as JSON lines or CSV, for the command and for the browser.
//!
//! Writing blocks, and a pipe's reader may pause for minutes. So it is done on another thread, where it
//! holds up neither the event loop nor the requests that are under way.

pub mod cells;
mod json_lines;
mod table;

use std::{
    borrow::Cow,
    io::{self, BufWriter, Write},
    pin::pin,
    thread,
    time::Duration,
};

use hydra_ld_client::{Batch, Node, Record, Walk, WalkError};
use json_lines::JsonLines;
use serde_json::Value as Json;
use table::Table;
use tokio::{sync::mpsc, task::spawn_blocking};

/// How many pages may wait to be written. A large one waits alone, so that memory stays bounded.
const QUEUED_PAGES: usize = 16;
const LARGE_PAGE_BYTES: usize = 256 << 10;

const GATHERING_TIME: Duration = Duration::from_millis(2);

type Output = BufWriter<Box<dyn Write + Send>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A line of JSON for each member
    #[default]
    Jsonl,
    /// A table with a header
    Csv,
}

/// Where the text goes, which decides what is added to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Destination {
    /// Another program, which gets the data and nothing else.
    #[default]
    Pipe,
    /// CSV gets a byte-order mark, without which Excel does not read it as UTF-8.
    File,
    /// Control characters are escaped in CSV too.
    Terminal,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub format: Format,
    /// Keys, or paths of keys joined by dots. With none, everything is written.
    pub columns: Vec<String>,
    pub destination: Destination,
}

/// How far an export has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub members: u64,
    /// How many there are, if the server says.
    pub total: Option<u64>,
}

/// How an export ended. Unless writing failed, all that was read has been written.
#[derive(Debug, Default)]
pub struct Exported {
    pub progress: Progress,
    /// The chosen columns that no member had.
    pub absent_columns: Vec<String>,
    pub failure: Option<ExportError>,
}

#[derive(Debug)]
pub enum ExportError {
    Read(WalkError),
    Write(io::Error),
    Stopped,
}

impl std::fmt::Display for ExportError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            ExportError::Read(error) => error.fmt(f),
            ExportError::Write(error) => write!(f, "cannot write: {error}"),
            ExportError::Stopped => f.write_str("it was stopped"),
        }
    }
}

/// Writes every member that `walk` finds, until it ends or `stop` does.
pub async fn write_walk(
    walk: &mut Walk,
    layout: Layout,
    out: Box<dyn Write + Send>,
    mut on_progress: impl FnMut(Progress),
    stop: impl Future<Output = ()>,
) -> Exported {
    let (mut exported, mut stop) = (Exported::default(), pin!(stop));
    let (queue, waiting) = mpsc::channel(QUEUED_PAGES);
    let writer = spawn_blocking(move || write_queued(waiting, Sink::new(layout, out)?));
    loop {
        let next = tokio::select! {
            biased;
            () = &mut stop => Err(ExportError::Stopped),
            // The writer has failed, and says why below.
            () = queue.closed() => Ok(None),
            next = walk.next() => next.map_err(ExportError::Read),
        };
        let Ok(Some(batch)) = next else {
            exported.failure = next.err();
            break;
        };
        let total = batch.page().collection().and_then(|page| page.total());
        let count = batch.len() as u64;
        let is_large = batch.page().response().body().len() > LARGE_PAGE_BYTES;
        let room = queue.reserve_many(if is_large { QUEUED_PAGES } else { 1 });
        let Some(place) = room.await.ok().and_then(|mut places| places.next()) else {
            break;
        };
        place.send(batch);
        exported.progress.members += count;
        exported.progress.total = total.or(exported.progress.total);
        on_progress(exported.progress);
    }
    drop(queue);
    let outcome = writer.await.map_err(io::Error::other).flatten();
    exported.ended_with(outcome)
}

/// Writes pages until no more can come. Gives the chosen columns that no member had.
fn write_queued(mut waiting: mpsc::Receiver<Batch>, mut sink: Sink) -> io::Result<Vec<String>> {
    let mut batches = Vec::new();
    while waiting.blocking_recv_many(&mut batches, QUEUED_PAGES) > 0 {
        sink.write(&mut batches.iter().flat_map(Batch::records))?;
        batches.clear();
        // Waking this thread costs the walk more than writing a small page costs here, so a few gather first.
        if waiting.is_empty() {
            thread::sleep(GATHERING_TIME);
        }
    }
    sink.finish()
}

/// Writes these members, such as the marked rows of a table.
pub async fn write_members(
    members: Vec<Node>,
    layout: Layout,
    out: Box<dyn Write + Send>,
) -> Exported {
    let count = members.len() as u64;
    let written = off_thread(move || {
        let mut sink = Sink::new(layout, out)?;
        sink.write(&mut members.iter().map(Record::from))?;
        sink.finish()
    });
    let exported = Exported {
        progress: Progress {
            members: count,
            total: Some(count),
        },
        ..Exported::default()
    };
    exported.ended_with(written.await)
}

impl Exported {
    fn ended_with(mut self, absent_columns: io::Result<Vec<String>>) -> Exported {
        match absent_columns {
            Ok(columns) if self.progress.members > 0 => self.absent_columns = columns,
            Ok(_) => {}
            Err(error) => self.failure = Some(ExportError::Write(error)),
        }
        self
    }
}

async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    spawn_blocking(work).await.map_err(io::Error::other)?
}

enum Sink {
    JsonLines(JsonLines),
    Table(Box<Table>),
}

impl Sink {
    fn new(layout: Layout, out: Box<dyn Write + Send>) -> io::Result<Sink> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let columns = layout.columns.into_iter().map(|name| (name, false));
        let chosen = Some(Chosen(columns.collect())).filter(|chosen| !chosen.0.is_empty());
        if layout.format == Format::Jsonl {
            return Ok(Sink::JsonLines(JsonLines { out, chosen }));
        }
        if layout.destination == Destination::File {
            out.write_all("\u{feff}".as_bytes())?;
        }
        let is_for_terminal = layout.destination == Destination::Terminal;
        Ok(Sink::Table(Box::new(Table::new(
            out,
            chosen,
            is_for_terminal,
        )?)))
    }

    /// Writes some members, and lets the reader have them.
    fn write(&mut self, records: &mut dyn Iterator<Item = Record>) -> io::Result<()> {
        for record in records {
            match self {
                Sink::JsonLines(lines) => lines.write(&record)?,
                Sink::Table(table) => table.write(&record)?,
            }
        }
        match self {
            Sink::JsonLines(lines) => lines.out.flush(),
            Sink::Table(table) => table.flush(),
        }
    }

    /// Gives the chosen columns that no member had.
    fn finish(self) -> io::Result<Vec<String>> {
        let chosen = match self {
            Sink::JsonLines(lines) => lines.chosen,
            Sink::Table(table) => table.finish()?,
        };
        let columns = chosen.into_iter().flat_map(|chosen| chosen.0);
        let absent = columns.filter(|(_, was_found)| !was_found);
        Ok(absent.map(|(name, _)| name).collect())
    }
}

/// The columns that the user chose, each with whether a member has had it.
struct Chosen(Vec<(String, bool)>);

impl Chosen {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// A column is named as a table has it, or by its path in the member as that is written.
    fn values<'a>(
        &'a mut self,
        member: &'a cells::Object,
        data_key: Option<&'a str>,
    ) -> impl Iterator<Item = (&'a str, Option<Cow<'a, Json>>)> {
        self.0.iter_mut().map(move |(name, was_found)| {
            let value = cells::lookup(member, name).or_else(|| {
                let inside = name.strip_prefix(data_key?)?.strip_prefix('.')?;
                cells::lookup(member, inside)
            });
            *was_found |= value.is_some();
            (name.as_str(), value)
        })
    }
}

fn parse(record: &Record) -> io::Result<cells::Object> {
    let member = cells::parse(record.json()).map_err(|error| {
        let start: String = record.json().chars().take(80).collect();
        io::Error::other(format!("the member {start}… has no columns: {error}"))
    })?;
    Ok(cells::unwrapped(member, record.data_key()))
}
