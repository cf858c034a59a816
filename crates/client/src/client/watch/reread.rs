//! Reading watched pages again, with as few and as small requests as will do.

use std::{collections::HashSet, time::Duration};

use futures_util::future::join_all;
use url::Url;

use super::{
    Revision,
    compare::{Comparison, compare, has_later_pages, is_same_reading, member_names},
    hub::Suspects,
    values::{Values, values_of},
};
use crate::{
    base::{error::Error, iri},
    client::{Client, read::off_thread},
    http::{CacheUse, Response},
    model::{Collection, ResourceChangeKind},
    page::{Page, Visit},
};

/// How often several pages are read in one go, at most, for two passes that agree.
const MAX_PASSES: usize = 3;

/// How many members that have left the pages are looked up, for one revision.
const MAX_LOOKUPS: usize = 10;

pub(super) enum ReadFailure {
    Error(Error),
    /// An answer that says nothing of what the resource is now.
    Answer(Page),
}

impl From<Error> for ReadFailure {
    fn from(error: Error) -> ReadFailure {
        ReadFailure::Error(error)
    }
}

fn is_gone(status: u16) -> bool {
    matches!(status, 404 | 410)
}

/// One reading of the pages, as they were in `known`.
pub(super) struct Reread<'a> {
    pub client: &'a Client,
    pub first: &'a Page,
    pub known: &'a [Page],
    pub max_pages: usize,
    pub suspects: &'a Suspects,
}

impl Reread<'_> {
    /// `None` if every answer is as before.
    pub async fn revision(&self) -> Result<Option<Revision>, ReadFailure> {
        let pages = match self.only_named_pages().await? {
            Some(pages) => pages,
            None => self.all_pages().await?,
        };
        let mut pairs = pages.iter().zip(self.known);
        if pages.len() == self.known.len() && pairs.all(|(new, old)| is_same_reading(new, old)) {
            return Ok(None);
        }
        let (before, after) = (self.known.to_vec(), pages.clone());
        let named = self.suspects.named.clone();
        let mut comparison =
            off_thread(self.first.url(), move || compare(&before, &after, &named)).await?;
        self.look_up_departed(&mut comparison).await;
        let changes = comparison.changes;
        Ok(Some(Revision { pages, changes }))
    }

    /// Where updates named only known members, their pages alone are read. `None` if that will not do.
    async fn only_named_pages(&self) -> Result<Option<Vec<Page>>, ReadFailure> {
        if self.known.len() == 1 || self.suspects.is_open {
            return Ok(None);
        }
        let names = self.names_by_page(self.known).await?;
        let mut unplaced = self.suspects.named.clone();
        let mut named_pages = Vec::new();
        for (index, members) in names.iter().enumerate() {
            let count_before = unplaced.len();
            for member in members {
                unplaced.remove(member);
            }
            if unplaced.len() < count_before {
                named_pages.push(index);
            }
        }
        if !unplaced.is_empty() {
            return Ok(None);
        }
        let mut pages = self.known.to_vec();
        for (index, page) in pages.iter_mut().enumerate() {
            if named_pages.contains(&index) {
                *page = self.page(page.url(), Some(page)).await?;
            }
        }
        // A member that came, went or moved has shifted those of other pages.
        Ok((self.names_by_page(&pages).await? == names).then_some(pages))
    }

    /// A member that moves to a page which has just been read would seem deleted. So a pass that
    /// finds other members than the last is made again.
    async fn all_pages(&self) -> Result<Vec<Page>, ReadFailure> {
        let mut earlier = self.known.to_vec();
        let mut passes = 0;
        loop {
            let first = self.page(self.first.url(), earlier.first()).await?;
            self.check_is_no_stand_in(&first)?;
            let mut pages = vec![first];
            self.add_next_pages(&mut pages, &earlier).await?;
            passes += 1;
            if pages.len() == 1
                || passes == MAX_PASSES
                || self.names_by_page(&pages).await? == self.names_by_page(&earlier).await?
            {
                return Ok(pages);
            }
            earlier = pages;
        }
    }

    /// A page for signing in or for maintenance may come with a 200. It must not pass for the loss of all values.
    fn check_is_no_stand_in(&self, page: &Page) -> Result<(), Error> {
        let Some(root) = self.first.root() else {
            return Ok(());
        };
        let is_stand_in = match page.root() {
            _ if page.problem().is_some() || page.response().body().is_empty() => false,
            None => true,
            Some(_) if self.first.collection().is_none() || page.collection().is_some() => false,
            // A collection that has lost its last member may no longer show that it is one.
            Some(new_root) => new_root.name() != root.name() || page.is_plain_json(),
        };
        if !is_stand_in {
            return Ok(());
        }
        Err(Error::Unreadable {
            url: self.first.url().to_string(),
            cause: "it answered with something else than the resource".to_owned(),
        })
    }

    /// Follows `next` from the last of `pages`, while it stays on their origin and leads on.
    pub async fn add_next_pages(
        &self,
        pages: &mut Vec<Page>,
        earlier: &[Page],
    ) -> Result<(), ReadFailure> {
        while pages.len() < self.max_pages
            && has_later_pages(pages)
            && let Some(next) = pages
                .last()
                .and_then(Page::collection)
                .and_then(Collection::next)
        {
            let url = Visit::link(next)?.url;
            let is_elsewhere = url.origin() != self.first.url().origin();
            if (is_elsewhere && !self.client.is_trusted(&url))
                || pages.iter().any(|page| *page.url() == url)
            {
                break;
            }
            let page = self.page(&url, earlier.get(pages.len())).await?;
            if page.collection().is_none() {
                break;
            }
            pages.push(page);
        }
        Ok(())
    }

    async fn names_by_page(&self, pages: &[Page]) -> Result<Vec<HashSet<String>>, Error> {
        let pages = pages.to_vec();
        let keys = |page: &Page| {
            let names = member_names(page).into_iter().flatten();
            names.map(|name| iri::resource_key(&name)).collect()
        };
        off_thread(self.first.url(), move || pages.iter().map(keys).collect()).await
    }

    /// The page at `url`, which is `earlier` itself if the server says the same again.
    async fn page(&self, url: &Url, earlier: Option<&Page>) -> Result<Page, ReadFailure> {
        let response = self.download(url, earlier).await?;
        if let Some(earlier) = earlier
            && is_same_answer(earlier.response(), &response)
        {
            return Ok(earlier.clone());
        }
        let status = response.status();
        let provenance = self.first.parsed().provenance.clone();
        let parsed = self.client.read(response, provenance, None).await?;
        let page = self.client.finish(parsed.into()).await?;
        if status < 300 || is_gone(status) {
            Ok(page)
        } else {
            Err(ReadFailure::Answer(page))
        }
    }

    async fn download(&self, url: &Url, earlier: Option<&Page>) -> Result<Response, Error> {
        let has_only_a_date = earlier.map(Page::response).is_some_and(|response| {
            response.header("etag").is_none() && response.header("last-modified").is_some()
        });
        let mut visit = Visit::new(url.clone()).revalidated();
        if has_only_a_date && self.suspects.has_updates {
            // A date cannot tell two versions of one second apart, and the hub says that there is a new one.
            visit.fetch.cache = CacheUse::Bypass;
        }
        // The watch does its own waiting, and tells of it.
        visit.fetch.longest_wait = Some(Duration::ZERO);
        self.client.download(visit).await
    }

    /// Asks what became of members that have left: they were deleted, were changed so that they
    /// belong elsewhere, or were only pushed to another page.
    async fn look_up_departed(&self, comparison: &mut Comparison) {
        let mut departed = std::mem::take(&mut comparison.departed);
        departed
            .sort_by_cached_key(|(id, _)| !self.suspects.named.contains(&iri::resource_key(id)));
        departed.truncate(MAX_LOOKUPS);
        let pages = join_all(departed.iter().map(|(id, _)| self.look_up(id))).await;
        for ((id, before), page) in departed.iter().zip(pages) {
            let Some(page) = page else { continue };
            if is_gone(page.response().status()) {
                comparison.add(ResourceChangeKind::Deleted, id, before, &Values::new());
            } else if let (Some(node), None) = (page.root(), page.problem()) {
                // A row and its resource may embed different things, so only plain values compare.
                let (mut before, mut after) = (before.clone(), values_of(&page, node));
                after.retain(|key, value| {
                    let is_plain =
                        |value: &serde_json::Value| !value.is_object() && !value.is_array();
                    is_plain(value) && before.get(key).is_some_and(is_plain)
                });
                before.retain(|key, _| after.contains_key(key));
                comparison.add(ResourceChangeKind::Changed, id, &before, &after);
            }
        }
    }

    async fn look_up(&self, member: &str) -> Option<Page> {
        let mut visit = self.first.follow_member(member).ok()?.revalidated();
        visit.fetch.stays_on_origin = true;
        if visit.url().origin() != self.first.url().origin() {
            return None;
        }
        self.client.open(visit).await.ok()
    }
}

/// A new `ETag` on the same body counts, since a write must be able to name it.
fn is_same_answer(earlier: &Response, now: &Response) -> bool {
    let is_still_gone = is_gone(earlier.status()) && is_gone(now.status());
    is_still_gone
        || (earlier.url() == now.url()
            && earlier.status() == now.status()
            && earlier.header("etag") == now.header("etag")
            && earlier.body() == now.body())
}
