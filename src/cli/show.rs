//! `show`: one resource, or all the pages of a collection.

use std::collections::HashSet;
use std::io::IsTerminal;

use hydra_ld_client::{Client, Collection, Page, Walk, WalkError};

use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::export::broken_walk;
use super::output::{
    LaterPages, print, print_json, report, report_all_pages, tell, tell_remarks, tell_staleness,
    tell_warnings,
};
use super::progress::wait_when_busy;
use crate::session::{Options, Session, Setup};
use crate::{text, wording};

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
    /// Print the data as Turtle
    #[arg(long, conflicts_with_all = ["json", "raw", "expanded", "all_pages"])]
    turtle: bool,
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
    if arguments.turtle && page.problem().is_none() {
        let turtle = page.turtle();
        tell_remarks(client, &page);
        match turtle? {
            turtle if std::io::stdout().is_terminal() => {
                print(text::block(turtle.trim_end()) + "\n")?
            }
            turtle => print(turtle)?,
        }
        return Ok(Exit::Done);
    }
    if arguments.expanded && page.problem().is_none() {
        let expanded = page.expanded();
        tell_remarks(client, &page);
        print_json(&expanded?)?;
        return Ok(Exit::Done);
    }
    report(client, &page, arguments.json)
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

async fn show_all_pages(client: &Client, start: Page, as_json: bool) -> Outcome {
    wait_when_busy(client, Client::LONGEST_WAIT);
    let mut walk = client.walk(&start).opening_pages();
    let first = match walk.next().await {
        Ok(Some(batch)) if batch.page().collection().is_some() => batch.page().clone(),
        Ok(_) => return report(client, &start, as_json),
        Err(WalkError::Refused(page)) => return report(client, &page, as_json),
        Err(error) => return Err(broken_walk(client, error, "the first page is missing")),
    };
    // What was read is printed even if a later page fails.
    let (mut later, has_items) = LaterPages::after(&first, as_json);
    let outcome = follow_pages(client, &mut walk, (&first, has_items), &mut later).await;
    let exit = report_all_pages(client, &first, &later, as_json)?;
    outcome.map(|()| exit)
}

/// Adds the pages after `first` to `later`. Some resources page their own data or unreached nodes in
/// place of members, so a page with news of either keeps the walk going too.
async fn follow_pages(
    client: &Client,
    walk: &mut Walk,
    (first, mut has_items): (&Page, bool),
    later: &mut LaterPages,
) -> Result<(), Failure> {
    let (mut page, mut others) = (first.clone(), HashSet::new());
    for number in 1u64.. {
        let others_before = others.len();
        others.extend(
            page.others()
                .iter()
                .enumerate()
                .map(|(position, node)| match node.href() {
                    Some(href) => href.to_owned(),
                    None => format!("{} {position}", page.url()),
                }),
        );
        if has_items || others.len() > others_before {
            walk.note_progress();
        }
        let known = walk.count() + others.len() as u64;
        let progress = match page.collection().and_then(Collection::total) {
            Some(total) => format!("{known} of {total}"),
            None => known.to_string(),
        };
        tell(&format!("page {number}"), &progress);

        let missing =
            |error| broken_walk(client, error, "the later pages are missing from the result");
        let Some(batch) = walk.next().await.map_err(missing)? else {
            break;
        };
        has_items = later.add(first, &batch, walk)?;
        page = batch.page().clone();
    }
    if let Some(reason) = walk.early_end() {
        tell("notice", reason);
    }
    Ok(())
}
