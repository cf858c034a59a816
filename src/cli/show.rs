//! `show`: one resource, or all the pages of a collection.

use std::{collections::HashSet, io::IsTerminal};

use hydra_ld_client::{Client, Page, Visit};

use super::{
    Show,
    exit::{Exit, Failure, Outcome, print, tell},
    report::{print_json, remarks, report},
};
use crate::{session::Session, text, wording};

/// So many pages in a row with nothing new end `--all-pages`, in case `next` never does.
const BARREN_PAGES: usize = 10;

pub async fn run(session: &Session, show: &Show) -> Outcome {
    let client = &session.client;
    if show.raw {
        return raw(session).await;
    }
    let mut page = client.open(session.start.clone()).await?;
    // The process ends after this, and freeing a large page or its documentation node by node would delay that.
    std::mem::forget(page.clone());
    if show.expanded && page.problem().is_none() {
        let expanded = page.expanded();
        remarks(client, &page);
        return print_json(&expanded?).map(|()| Exit::Done);
    } else if !show.all_pages {
        return report(client, &page, &[], show.json);
    }
    if let Some(first) = page
        .collection()
        .filter(|collection| collection.previous().is_some())
        .and_then(|collection| collection.first())
    {
        page = client.open(Visit::link(first)?).await?;
    }
    // What was read is printed even if a later page fails.
    let mut later = Vec::new();
    let outcome = follow_pages(client, &page, &mut later).await;
    let exit = report(client, &page, &later, show.json)?;
    outcome.map(|()| exit)
}

async fn raw(session: &Session) -> Outcome {
    let response = session.client.download(session.start.clone()).await?;
    match std::str::from_utf8(response.body()) {
        _ if !std::io::stdout().is_terminal() => print(response.body())?,
        Err(_) if response.body().contains(&0) => print(format!(
            "{} (redirect it to a file to save it)\n",
            text::line(&wording::binary(&response))
        ))?,
        _ => print(text::block(String::from_utf8_lossy(response.body()).trim_end()) + "\n")?,
    }
    session
        .client
        .take_warnings()
        .iter()
        .chain(&wording::advisories(&response))
        .for_each(|warning| tell("warning", warning));
    wording::staleness(&response)
        .iter()
        .for_each(|age| tell("notice", &format!("This copy was {age}.")));
    let exit = Exit::for_status(response.status());
    if exit != Exit::Done {
        tell(
            "error",
            &format!("{} answered {}", response.url(), wording::status(&response)),
        );
    }
    Ok(exit)
}

/// Cursor paging ends in an empty page, whose `next` may lead on for ever.
fn is_past_the_end(page: &Page) -> bool {
    page.others().is_empty()
        && page.collection().is_some_and(|collection| {
            collection.members().is_empty()
                && collection.total().is_none()
                && collection.last().is_none()
        })
}

async fn follow_pages(client: &Client, first: &Page, later: &mut Vec<Page>) -> Result<(), Failure> {
    let mut visited = HashSet::from([first.url().clone()]);
    let mut known = HashSet::new();
    let (mut page, mut barren) = (first.clone(), 0);
    while let Some(collection) = page.collection() {
        let before = known.len();
        let nodes = collection
            .members()
            .iter()
            .chain(page.others().iter().cloned())
            .enumerate();
        known.extend(nodes.map(|(at, node)| {
            node.href()
                .map_or_else(|| format!("{} {at}", page.url()), str::to_owned)
        }));
        barren = if known.len() == before { barren + 1 } else { 0 };
        let total = collection
            .total()
            .map(|total| format!(" of {total}"))
            .unwrap_or_default();
        tell(
            &format!("page {}", later.len() + 1),
            &format!("{}{total}", known.len()),
        );
        let Some(next) = collection.next() else { break };
        let visit = Visit::link(next)?;
        if !visited.insert(visit.url().clone()) {
            tell(
                "notice",
                &format!("The pages loop: next leads back to {next}. Each was read once."),
            );
            break;
        } else if is_past_the_end(&page) {
            tell(
                "notice",
                &format!(
                    "Stopped before {next}: the page is empty, and nothing says that more follow."
                ),
            );
            break;
        } else if barren == BARREN_PAGES {
            tell(
                "notice",
                &format!("Stopped before {next}: {BARREN_PAGES} pages in a row had nothing new."),
            );
            break;
        }
        page = client.open(visit).await?;
        if page.problem().is_some() {
            remarks(client, &page);
            return Err(Failure::new(
                Exit::for_status(page.response().status()),
                "the later pages are missing from the result",
            ));
        }
        later.push(page.clone());
    }
    Ok(())
}
