//! Loading the pages that the table's cursor moves into, and reading again those that a reload has outdated.

use hydra_ld_client::{Client, Page, Visit};

use super::{
    ResourceAction, ResourceMessage, ResourcePane,
    table::{LoadedPage, Side, Table},
};
use crate::{
    message::Outbox,
    task::Slot,
    ui::{Context, prose::Tone},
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
                    let fetched = fetch(client, visit.clone(), visit).await;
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
