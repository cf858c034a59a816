//! `watch`: a line for each change of a resource or a collection, as it happens.

use std::io::{self, ErrorKind, Write};
use std::num::NonZeroUsize;
use std::time::Duration;

use hydra_ld_client::{
    Collection, Page, ResourceChange, ResourceChangeKind, ValueChange, Visit, Watch, WatchEvent,
};
use serde_json::json;

use super::connect;
use super::exit::{Exit, Outcome};
use super::output::{tell, tell_remarks, tell_warnings};
use crate::config::parse_interval;
use crate::session::{Options, Setup};
use crate::text;
use crate::wording::{self, with_advice};

/// Every page may have to be read again for one change, so a larger collection is watched in part.
const MAX_PAGES: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// A URL or a local file
    url: String,
    /// Print each change as a line of JSON
    #[arg(long)]
    json: bool,
    /// Stop after this many changes
    #[arg(long, value_name = "N")]
    count: Option<NonZeroUsize>,
    /// How often to ask while there is no working hub, such as 0.5 [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = parse_interval)]
    interval: Option<Duration>,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let setup = Setup::load(options)?;
    let interval = arguments.interval.unwrap_or(setup.config.poll_interval());
    let session = connect(&setup, Some(&arguments.url)).await?;
    let client = &session.client;
    // An old copy from the cache would make the past look like news.
    let start = Visit::new(session.start.clone()).revalidated();
    let page = client.open(start).await?;
    if page.problem().is_some() {
        tell_remarks(client, &page);
        return Ok(Exit::for_status(page.response().status()));
    }

    let mut watch = client
        .watch(&page)
        .with_any_hub()
        .or_poll(interval)
        .with_next_pages(&[], if page.is_later_page() { 1 } else { MAX_PAGES });
    let mut left = arguments.count.map_or(usize::MAX, NonZeroUsize::get);
    let mut has_told_extent = false;
    while left > 0 {
        let event = watch.next().await?;
        tell_warnings(client);
        if !has_told_extent && !matches!(event, WatchEvent::Refused(_)) {
            tell_extent(&watch);
            has_told_extent = true;
        }
        match event {
            WatchEvent::Revised(revision) => {
                for change in revision.changes().iter().take(left) {
                    let lines = if arguments.json {
                        as_json(change)
                    } else {
                        as_text(change, &page)
                    };
                    match print_now(&lines) {
                        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                            return Ok(Exit::Done);
                        }
                        outcome => outcome?,
                    }
                    left -= 1;
                }
            }
            WatchEvent::Refused(answer) => {
                tell_remarks(client, &answer);
                return Ok(Exit::for_status(answer.response().status()));
            }
            other => tell_condition(&other, &page, interval),
        }
    }
    Ok(Exit::Done)
}

fn tell_extent(watch: &Watch) {
    let collections: Vec<&Collection> = watch.pages().iter().filter_map(Page::collection).collect();
    if collections.len() == MAX_PAGES && collections.iter().all(|page| page.next().is_some()) {
        let members = collections.iter().map(|page| page.members().len()).sum();
        let message = format!(
            "Only the first {MAX_PAGES} pages are watched, with {}. Watch a search or a sorted \
             view for the others.",
            text::count(members, "member")
        );
        tell("notice", &message);
    }
}

fn tell_condition(event: &WatchEvent, page: &Page, interval: Duration) {
    let asking = format!("asking every {} s", interval.as_secs_f64());
    match (event, page.hub()) {
        (WatchEvent::Subscribed, Some(hub)) => tell("watching", &format!("through {hub}")),
        (WatchEvent::Polling(None), _) => tell("watching", &format!("no hub, so {asking}")),
        (WatchEvent::Polling(Some(error)), _) => {
            tell("warning", &with_advice(error));
            tell("watching", &asking);
        }
        (WatchEvent::Interrupted(error), _) => {
            tell("warning", &format!("{}; trying again", with_advice(error)));
        }
        _ => {}
    }
}

/// Unlike `output::print`, this says when the reader has left, since nothing else would end the watch.
fn print_now(lines: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "{lines}")?;
    stdout.flush()
}

fn event_name(change: &ResourceChange) -> &'static str {
    match change.kind() {
        ResourceChangeKind::Created => "created",
        ResourceChangeKind::Deleted => "deleted",
        _ => "changed",
    }
}

fn as_json(change: &ResourceChange) -> String {
    let describe = |value: &ValueChange| {
        let name = value.keys().join(".");
        json!({"name": name, "old": value.before(), "new": value.after()})
    };
    let changes: Vec<_> = change.values().iter().map(describe).collect();
    let line = json!({"event": event_name(change), "id": change.id(), "changes": changes});
    text::json(&line.to_string()).into_owned()
}

/// One line, such as `12:00:05Z changed /books/1  title: Old → New; stock: 4 → 3`.
fn as_text(change: &ResourceChange, page: &Page) -> String {
    let describe = |value: &ValueChange| {
        let [before, after] =
            [value.before(), value.after()].map(|json| wording::live::value(page, json));
        let name = value.keys().join(".");
        match change.kind() {
            ResourceChangeKind::Created => format!("{name}: {after}"),
            ResourceChangeKind::Deleted => format!("{name}: {before}"),
            _ => format!("{name}: {before} → {after}"),
        }
    };
    let values: Vec<String> = change.values().iter().map(describe).collect();
    let line = format!(
        "{} {} {}  {}",
        jiff::Timestamp::now().strftime("%H:%M:%SZ"),
        event_name(change),
        wording::short(page, change.id()),
        values.join("; ")
    );
    text::line(line.trim_end()).into_owned()
}
