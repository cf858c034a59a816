//! Loading the pages that the table's cursor moves into, and reading again those that a reload has outdated.

use hydra_ld_client::{Client, Page, Url, Visit};

use super::{
    ResourceAction, ResourceMessage, ResourcePane,
    table::{LoadedPage, Side, Table},
};
use crate::{
    message::Outbox,
    task::Slot,
    ui::{Context, paging, prose::Tone},
    wording,
};

/// A page for the table, or why there is none.
pub type Fetched = Box<Result<LoadedPage, String>>;

async fn fetch(client: Client, visit: Visit, request: Visit) -> Fetched {
    let place = |page: &Page| wording::short(page, page.url().as_str());
    Box::new(match client.open(request).await {
        Err(error) => Err(wording::with_advice(error)),
        Ok(page) if page.problem().is_some() => {
            let status = wording::status(page.response());
            Err(format!("{} answered {status}.", place(&page)))
        }
        Ok(page) => LoadedPage::new(page.clone(), Some(visit))
            .ok_or_else(|| format!("{} is not a page of a collection.", place(&page))),
    })
}

/// The nearest page with members from `visit` on. A server that filters after paging has empty ones
/// in between, and one that pages by cursor may have them for ever.
async fn fetch_next_members(client: Client, mut visit: Visit, side: Side) -> Fetched {
    const MOST_EMPTY_PAGES: usize = 10;

    let mut passed: Vec<Url> = Vec::new();
    loop {
        passed.push(visit.url().clone());
        let fetched = fetch(client.clone(), visit.clone(), visit).await;
        let onward = match &*fetched {
            Ok(loaded) if loaded.members.is_empty() => side.beyond(&loaded.page),
            Ok(_) | Err(_) => None,
        };
        let is_new_here = |next: &Visit| {
            let mut earlier = passed.iter();
            earlier.all(|url| url != next.url() && url.origin() == next.url().origin())
        };
        match onward {
            Some(next) if is_new_here(&next) && passed.len() < MOST_EMPTY_PAGES => visit = next,
            Some(_) | None => return fetched,
        }
    }
}

const LOOPS: &str = "The server's link leads back to a page that is here already.";

/// The visit to the page on that side, or why it is not made.
fn visit_to(table: &Table, side: Side, client: &Client, cx: &Context) -> Result<Visit, String> {
    let (Some(edge), Some(href)) = (table.window.edge(side), table.window.link(side)) else {
        return Err("There are no more members.".to_owned());
    };
    let visit = edge.follow_page(href).map_err(|error| error.to_string())?;
    if table.window.position_of(visit.url().as_str()).is_some() {
        return Err(LOOPS.to_owned());
    }
    if visit.url().origin() != edge.url().origin() && !client.is_trusted(visit.url()) {
        let key = cx.key(match side {
            Side::Before => ResourceAction::PreviousPage,
            Side::After => ResourceAction::NextPage,
        });
        return Err(format!("That page is on another origin. {key} goes there."));
    }
    Ok(visit)
}

impl ResourcePane {
    /// The page to show in place of the one at `gone`, if `answer` says that the collection has
    /// shrunk and no longer reaches it. Asked again for that one, it gives a still earlier one.
    pub fn page_in_place_of(&self, gone: &Url, answer: &Page) -> Option<Visit> {
        let is_past_the_end = match answer.collection() {
            Some(collection) => collection.members().is_empty() && collection.next().is_none(),
            None => matches!(answer.response().status(), 404 | 410),
        };
        let window = &self.table.as_ref()?.window;
        if !is_past_the_end || window.is_empty() {
            return None;
        }
        let front = window.edge(Side::Before)?;
        let beginning = paging::beginning(front);
        let loaded = window.pages().iter().rev();
        let mut hrefs: Vec<&str> = loaded.map(|each| each.page.url().as_str()).collect();
        if beginning != *front.url() {
            hrefs.extend(window.link(Side::Before));
            hrefs.push(beginning.as_str());
        }
        let visits = hrefs.into_iter().map(|href| front.follow_page(href));
        let visits: Vec<Visit> = visits.filter_map(Result::ok).collect();
        // The last of equals, so that each answer leads further back.
        let position = visits.iter().rposition(|visit| visit.url() == gone)?;
        visits.into_iter().nth(position + 1)
    }

    /// Starts fetching a page that the table lacks, one at a time.
    pub fn load_pages(&mut self, client: &Client, cx: &Context, out: &mut Outbox<ResourceMessage>) {
        let Some(table) = &mut self.table else { return };
        if !cx.slots.may_start(Slot::Paging) {
            return;
        }
        let client = client.clone();
        if let Some(outdated) = table.window.pages().iter().find(|each| each.is_outdated) {
            let url = outdated.page.url().to_string();
            let Ok(visit) = outdated.page.follow_page(&url) else {
                return;
            };
            out.spawn(Slot::Paging, async move {
                let fetched = fetch(client, visit.clone(), visit.revalidated()).await;
                ResourceMessage::PageReread(url, fetched)
            });
        } else if let Some(wanted) = table.wanted {
            match visit_to(table, wanted.side, &client, cx) {
                Ok(visit) => out.spawn(Slot::Paging, async move {
                    let fetched = fetch_next_members(client, visit, wanted.side).await;
                    ResourceMessage::PageAdded(wanted.side, fetched)
                }),
                Err(reason) => {
                    table.wanted = None;
                    out.tell(Tone::Warning, reason);
                }
            }
        }
    }

    pub(super) fn add_page(
        &mut self,
        side: Side,
        fetched: Result<LoadedPage, String>,
        out: &mut Outbox<ResourceMessage>,
    ) {
        let Some(table) = &mut self.table else { return };
        let is_loaded = |page: &Page| table.window.position_of(page.url().as_str()).is_some();
        let (tone, reason) = match fetched {
            Err(reason) => (Tone::Error, reason),
            // Paging by cursor ends in an empty page.
            Ok(loaded) if loaded.members.is_empty() => {
                (Tone::Muted, "That page has no members.".to_owned())
            }
            Ok(loaded) if is_loaded(&loaded.page) => (Tone::Warning, LOOPS.to_owned()),
            Ok(loaded) => {
                // It would answer with a row of before.
                out.cancel(Slot::Find);
                return table.extend(side, loaded);
            }
        };
        table.wanted = None;
        out.tell(tone, reason);
    }

    /// A page that cannot be read again is dropped with all beyond it, so that no outdated row stays.
    pub(super) fn take_reread_page(&mut self, url: &str, fetched: Result<LoadedPage, String>) {
        let Some(table) = &mut self.table else { return };
        let Some(position) = table.window.position_of(url) else {
            return;
        };
        if let Ok(newer) = fetched
            && newer.page.url().as_str() == url
        {
            table.replace(newer);
            return;
        }
        let pages = table.window.pages();
        let follows_fresh = pages.iter().take(position).any(|each| !each.is_outdated);
        let kept = if follows_fresh {
            0..=position.saturating_sub(1)
        } else {
            position + 1..=pages.len()
        };
        table.change_pages(|window| window.keep(kept));
    }
}
