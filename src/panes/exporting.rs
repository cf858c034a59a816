//! Exporting a collection, a search or the marked members to a file, beside whatever the user does next.

use std::{
    fs::File,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    sync::Arc,
};

use futures_util::{StreamExt, stream};
use hydra_ld_client::{Client, Page, Url, Visit, local_name};
use tempfile::NamedTempFile;
use tokio::sync::{Notify, watch};

use crate::{
    config::expand_path,
    export::{self, Destination, ExportError, Exported, Format, Layout, Progress},
    message::{ANYWAY, Dialog, ExportSource, Intent, Outbox, Pick, Picker, Prompt},
    task::{Slot, compute},
    text,
    ui::{
        Context,
        actions::GlobalAction,
        hint::Hint,
        marks::Marked,
        paging,
        prose::{Para, Tone},
    },
    wording,
};

#[derive(Clone)]
enum Scope {
    /// All the pages of this collection or search.
    Pages(Box<Visit>),
    Marked(Arc<dyn Fn() -> Vec<Marked> + Send + Sync>),
}

#[derive(Clone)]
pub struct Job {
    client: Client,
    scope: Scope,
    /// The file, as the user wrote it.
    name: String,
    may_replace: bool,
}

pub enum ExportMessage {
    AskName(Job),
    Named(Job),
    Opened(Job, io::Result<Target>),
    Progressed(Progress),
    Ended(Tone, String),
}

/// The file that is being written.
pub enum Target {
    New(File, PathBuf),
    /// It takes the place of the one at the path only once it is whole.
    Replacement(NamedTempFile, PathBuf),
}

struct Running {
    name: String,
    progress: Progress,
    stop: Arc<Notify>,
}

#[derive(Default)]
pub struct Exports {
    running: Option<Running>,
}

fn format_of(name: &str) -> Option<Format> {
    let extension = Path::new(name).extension()?.to_str()?.to_lowercase();
    match extension.as_str() {
        "csv" => Some(Format::Csv),
        "jsonl" | "ndjson" => Some(Format::Jsonl),
        _ => None,
    }
}

/// The end of the URL, less whatever could make it a path or a hidden file.
fn suggested_name(url: &Url) -> String {
    let word = local_name(url.path()).chars();
    let word = word.filter(|each| each.is_alphanumeric() || matches!(each, '-' | '_'));
    let stem: String = word.take(60).collect();
    format!("{}.csv", if stem.is_empty() { "members" } else { &stem })
}

/// Asks what to export, unless there is no choice.
pub fn open(client: &Client, source: ExportSource, cx: &Context, out: &mut Outbox<ExportMessage>) {
    if cx.slots.is_running(Slot::Export) {
        let cancel = cx.key(GlobalAction::Cancel);
        return out.tell(
            Tone::Warning,
            format!("An export is running. {cancel} stops it."),
        );
    }
    let page = &source.page;
    let pick = |label: &str, note: String, scope| {
        Pick::new(label, note).sending(ExportMessage::AskName(Job {
            client: client.clone(),
            scope,
            name: suggested_name(page.url()),
            may_replace: false,
        }))
    };
    // A local file is no link.
    let pages = |url: &Url| {
        let visit = page.follow_page(url.as_str());
        Scope::Pages(Box::new(visit.unwrap_or_else(|_| Visit::new(url.clone()))))
    };
    let beginning = paging::beginning(page);
    let total = page.collection().and_then(|collection| collection.total());
    let count = total.map_or(String::new(), |total| text::count(total as usize, "member"));
    let mut picks = Vec::new();
    if source.marks > 0 {
        let count = text::count(source.marks, "member");
        picks.push(pick(
            "The marked members",
            count,
            Scope::Marked(source.marked),
        ));
    }
    match &source.unsearched {
        Some(url) => picks.extend([
            pick("All that the search finds", count, pages(&beginning)),
            pick("The whole collection", String::new(), pages(url)),
        ]),
        None => picks.push(pick("The whole collection", count, pages(&beginning))),
    }
    // A filter is not exported, which the label makes plain.
    if picks.len() > 1 || source.is_filtered {
        out.open(Picker::new("Export", "What", "choose", picks));
    } else if let Some(message) = picks.pop().and_then(|pick| pick.message) {
        out.send(message);
    }
}

fn ask_name(job: Job, out: &mut Outbox<ExportMessage>) {
    let suggestion = job.name.clone();
    out.open(Prompt::new(
        "Export to (.csv or .jsonl)",
        &suggestion,
        move |name| {
            ExportMessage::Named(Job {
                name,
                ..job.clone()
            })
        },
    ));
}

impl Target {
    /// It blocks.
    fn open(job: &Job) -> io::Result<Target> {
        let path = expand_path(&job.name, Path::new(""));
        if !job.may_replace {
            return Ok(Target::New(File::create_new(&path)?, path));
        }
        // A link stays one, and what it leads to is replaced.
        let path = path.canonicalize()?;
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        let file = NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        file.as_file().set_permissions(metadata.permissions())?;
        Ok(Target::Replacement(file, path))
    }

    fn writer(&self) -> io::Result<File> {
        match self {
            Target::New(file, _) => file.try_clone(),
            Target::Replacement(file, _) => file.as_file().try_clone(),
        }
    }

    /// Says whether the file that the user named holds what was written. It blocks.
    fn close(self, is_whole: bool, count: u64) -> io::Result<bool> {
        match self {
            Target::New(_, path) if !is_whole && count == 0 => {
                std::fs::remove_file(path).map(|()| false)
            }
            Target::New(file, _) => file.sync_all().map(|()| true),
            Target::Replacement(..) if !is_whole => Ok(false),
            Target::Replacement(file, path) => {
                file.as_file().sync_all()?;
                file.persist(path)?;
                Ok(true)
            }
        }
    }
}

fn so_far(progress: Progress) -> String {
    match progress.total {
        Some(total) if total != progress.members => {
            format!("{} of {total} members", progress.members)
        }
        Some(_) | None => text::count(progress.members as usize, "member"),
    }
}

/// The page that a walk starts from. It must not be older than those that follow it.
async fn start_page(client: &Client, visit: Visit, stop: &Notify) -> Result<Page, String> {
    let page = tokio::select! {
        page = client.open(visit.revalidated()) => page.map_err(wording::with_advice)?,
        () = stop.notified() => return Err(ExportError::Stopped.to_string()),
    };
    if page.problem().is_some() || page.collection().is_none() {
        let (place, status) = (
            wording::short(&page, page.url().as_str()),
            wording::status(page.response()),
        );
        return Err(format!("{place} answered {status}, with no collection"));
    }
    Ok(page)
}

/// Writes the members. Gives how that went, and which pages were left out if any were.
async fn write(
    job: &Job,
    target: &Target,
    progress: watch::Sender<Progress>,
    stop: &Notify,
) -> Result<(Exported, Option<String>), String> {
    let layout = Layout {
        format: format_of(&job.name).unwrap_or_default(),
        columns: Vec::new(),
        destination: Destination::File,
    };
    let file = Box::new(target.writer().map_err(|error| error.to_string())?);
    match job.scope.clone() {
        Scope::Marked(marked) => {
            let members =
                compute(move |_| marked().iter().filter_map(Marked::member).collect()).await;
            Ok((export::write_members(members, layout, file).await, None))
        }
        Scope::Pages(visit) => {
            let start = start_page(&job.client, *visit, stop).await?;
            let mut walk = job.client.walk(&start);
            let report = move |now| {
                progress.send_replace(now);
            };
            let exported =
                export::write_walk(&mut walk, layout, file, report, stop.notified()).await;
            let left_out = walk.early_end().or(walk.late_start());
            Ok((exported, left_out.map(str::to_owned)))
        }
    }
}

async fn run(
    job: Job,
    target: Target,
    progress: watch::Sender<Progress>,
    stop: Arc<Notify>,
) -> ExportMessage {
    let (progress, failure, remark) = match write(&job, &target, progress, &stop).await {
        Ok((exported, remark)) => {
            let failure = exported.failure.map(|failure| failure.to_string());
            (exported.progress, failure, remark)
        }
        Err(cause) => (Progress::default(), Some(cause), None),
    };
    let is_whole = failure.is_none();
    let is_kept = compute(move |_| target.close(is_whole, progress.members)).await;
    let (name, members) = (&job.name, so_far(progress));
    let (tone, text) = match (is_kept, failure, remark) {
        (Err(error), ..) => (Tone::Error, format!("Cannot write {name}: {error}")),
        (Ok(true), Some(cause), _) => (
            Tone::Error,
            format!("{name} is incomplete, with {members}: {cause}"),
        ),
        (Ok(false), Some(cause), _) => (
            Tone::Error,
            format!("Nothing was written to {name}: {cause}"),
        ),
        (Ok(_), None, Some(remark)) => (
            Tone::Warning,
            format!("Exported {members} to {name}. {remark}"),
        ),
        (Ok(_), None, None) => (Tone::Success, format!("Exported {members} to {name}")),
    };
    ExportMessage::Ended(tone, text)
}

impl Exports {
    pub fn update(&mut self, message: ExportMessage, out: &mut Outbox<ExportMessage>) {
        match message {
            ExportMessage::AskName(job) => ask_name(job, out),
            ExportMessage::Named(job) if format_of(&job.name).is_none() => {
                out.tell(
                    Tone::Error,
                    "End the name in .csv or .jsonl, to choose the format.",
                );
                ask_name(job, out);
            }
            ExportMessage::Named(job) => out.spawn(
                Slot::Export,
                compute(move |_| {
                    let target = Target::open(&job);
                    ExportMessage::Opened(job, target)
                }),
            ),
            ExportMessage::Opened(job, Ok(target)) => self.start(job, target, out),
            ExportMessage::Opened(job, Err(error)) if error.kind() == ErrorKind::AlreadyExists => {
                let body = vec![Para::text(
                    "It would be replaced once the export is complete.",
                )];
                let dialog = Dialog::new(format!("{} exists", job.name), Tone::Warning, body);
                let replacing = Job {
                    may_replace: true,
                    ..job.clone()
                };
                out.open(
                    dialog
                        .on_enter("another name", ExportMessage::AskName(job))
                        .choice(ANYWAY, "replace it", ExportMessage::Named(replacing)),
                );
            }
            ExportMessage::Opened(job, Err(error)) => {
                out.tell(Tone::Error, format!("Cannot write {}: {error}", job.name));
                ask_name(
                    Job {
                        may_replace: false,
                        ..job
                    },
                    out,
                );
            }
            ExportMessage::Progressed(progress) => {
                if let Some(running) = &mut self.running {
                    running.progress = progress;
                }
            }
            ExportMessage::Ended(tone, text) => {
                self.running = None;
                // The next key takes a message away, and this one may come at any time.
                if tone != Tone::Success {
                    out.ask(Intent::Warn(text.clone()));
                }
                out.tell(tone, text);
            }
        }
    }

    fn start(&mut self, job: Job, target: Target, out: &mut Outbox<ExportMessage>) {
        let (sender, receiver) = watch::channel(Progress::default());
        let stop = Arc::new(Notify::new());
        self.running = Some(Running {
            name: job.name.clone(),
            progress: Progress::default(),
            stop: stop.clone(),
        });
        let progress = stream::unfold(receiver, |mut receiver| async {
            receiver.changed().await.ok()?;
            let now = *receiver.borrow_and_update();
            Some((ExportMessage::Progressed(now), receiver))
        });
        let end = stream::once(run(job, target, sender, stop));
        out.stream(Slot::Export, stream::select(progress.boxed(), end.boxed()));
    }

    /// Ends the export after the page that it is writing.
    pub fn stop(&self) {
        if let Some(running) = &self.running {
            running.stop.notify_one();
        }
    }

    /// How far it has got, for the bottom line.
    pub fn hint(&self, cx: &Context) -> Option<Hint> {
        let running = self
            .running
            .as_ref()
            .filter(|_| cx.slots.is_running(Slot::Export))?;
        let name = Path::new(&running.name).file_name()?.to_string_lossy();
        let (name, members) = (text::line(&name), so_far(running.progress));
        cx.hint_as(
            GlobalAction::Cancel,
            &format!("stop the export to {name}: {members}"),
        )
    }
}
