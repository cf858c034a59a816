//! `show`: one resource, or all the pages of a collection.

use std::collections::HashSet;
use std::io::IsTerminal;

use hydra_ld_client::{Client, Collection, Page, Value, Visit};

use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::output::{
    KnownData, print, print_json, report, tell, tell_remarks, tell_staleness, tell_warnings,
};
use crate::session::{Options, Session, Setup};
use crate::{text, wording};

/// So many pages in a row with nothing new end `--all-pages`, in case `next` never does.
const MAX_BARREN_PAGES: usize = 10;

#[derive(clap::Args, Default)]
pub struct Arguments {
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

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    show_start(&session, &arguments).await
}

/// Shows the address that the session was made for.
pub async fn show_start(session: &Session, arguments: &Arguments) -> Outcome {
    if arguments.raw {
        return show_raw(session).await;
    }
    let client = &session.client;
    let page = client.open(session.start.clone()).await?;
    // The process ends after this, and freeing a large page or its documentation node by node
    // would delay that.
    std::mem::forget(page.clone());
    if arguments.all_pages {
        return show_all_pages(client, page, arguments.json).await;
    }
    if arguments.expanded && page.problem().is_none() {
        let expanded = page.expanded();
        tell_remarks(client, &page);
        print_json(&expanded?)?;
        return Ok(Exit::Done);
    }
    report(client, &page, &[], arguments.json)
}

async fn show_raw(session: &Session) -> Outcome {
    let response = session.client.download(session.start.clone()).await?;
    let body = response.body();
    if !std::io::stdout().is_terminal() {
        print(body)?;
    } else if str::from_utf8(body).is_err() && body.contains(&0) {
        let summary = wording::binary(&response);
        let summary = text::line(&summary);
        print(format!("{summary} (redirect it to a file to save it)\n"))?;
    } else {
        print(text::block(String::from_utf8_lossy(body).trim_end()) + "\n")?;
    }
    tell_warnings(&session.client);
    for advisory in wording::advisories(&response) {
        tell("warning", &advisory);
    }
    tell_staleness(&response);
    let exit = Exit::for_status(response.status());
    if exit != Exit::Done {
        let status = wording::status(&response);
        tell("error", &format!("{} answered {status}", response.url()));
    }
    Ok(exit)
}

async fn show_all_pages(client: &Client, mut page: Page, as_json: bool) -> Outcome {
    if let Some(collection) = page.collection()
        && collection.previous().is_some()
        && let Some(first) = collection.first()
    {
        page = client.open(Visit::link(first)?).await?;
    }
    // What was read is printed even if a later page fails.
    let mut later = Vec::new();
    let outcome = follow_pages(client, &page, &mut later).await;
    let exit = report(client, &page, &later, as_json)?;
    outcome.map(|()| exit)
}

/// Adds the pages after `first` to `later`. Besides the last page, three things end the walk, since
/// a server's `next` may never do: a loop, an empty page of an uncounted collection, and a run of
/// pages with nothing new.
async fn follow_pages(client: &Client, first: &Page, later: &mut Vec<Page>) -> Result<(), Failure> {
    let mut visited = HashSet::from([first.url().clone()]);
    let mut known = HashSet::new();
    let mut known_data = KnownData::default();
    let mut barren_pages = 0;
    let mut page = first.clone();
    while let Some(collection) = page.collection() {
        let known_before = known.len();
        note_nodes(&page, collection, &mut known);
        let adds_items = adds_items(&page, &mut known_data);
        barren_pages = if known.len() == known_before && !adds_items {
            barren_pages + 1
        } else {
            0
        };
        let progress = match collection.total() {
            Some(total) => format!("{} of {total}", known.len()),
            None => known.len().to_string(),
        };
        tell(&format!("page {}", later.len() + 1), &progress);

        let Some(next) = collection.next() else { break };
        let visit = Visit::link(next)?;
        let reason_to_stop = if !visited.insert(visit.url().clone()) {
            Some(format!(
                "The pages loop: next leads back to {next}. Each was read once."
            ))
        } else if is_past_the_end(&page, collection) && !adds_items {
            Some(format!(
                "Stopped before {next}: the page is empty, and nothing says that more follow."
            ))
        } else if barren_pages == MAX_BARREN_PAGES {
            Some(format!(
                "Stopped before {next}: {MAX_BARREN_PAGES} pages in a row had nothing new."
            ))
        } else {
            None
        };
        if let Some(reason) = reason_to_stop {
            tell("notice", &reason);
            break;
        }

        page = client.open(visit).await?;
        if page.problem().is_some() {
            tell_remarks(client, &page);
            return Err(Failure::new(
                Exit::for_status(page.response().status()),
                "the later pages are missing from the result",
            ));
        }
        later.push(page.clone());
    }
    Ok(())
}

/// Adds a name for each member and unreached node. One without a URL is named by its place.
fn note_nodes(page: &Page, collection: &Collection, known: &mut HashSet<String>) {
    let others = page.others().iter().cloned();
    for (position, node) in collection.members().iter().chain(others).enumerate() {
        known.insert(match node.href() {
            Some(href) => href.to_owned(),
            None => format!("{} {position}", page.url()),
        });
    }
}

/// Whether a page adds to a list in the resource's own data. A lone text that changes, such as the
/// time of the answer, does not count: it would keep empty pages going for ever.
fn adds_items(page: &Page, known: &mut KnownData) -> bool {
    known.add(page).iter().any(|(property, values)| {
        property.is_list() || values.iter().any(|value| matches!(value, Value::Node(_)))
    })
}

/// Cursor paging ends in an empty page, whose `next` may lead on for ever.
fn is_past_the_end(page: &Page, collection: &Collection) -> bool {
    page.others().is_empty()
        && collection.members().is_empty()
        && collection.total().is_none()
        && collection.last().is_none()
}
