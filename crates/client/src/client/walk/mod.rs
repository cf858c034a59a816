//! Every member of a collection, once and in order, a page at a time.
//!
//! Only the server's links decide which pages are read. Since `next` may never end, two more things
//! end a walk: a loop, and a run of pages with nothing new.

mod ahead;
mod batch;
mod seen;
mod start;

use std::{fmt, sync::Arc, time::Duration};

use ahead::{Load, Loaded, Loads, apparent_next, page_key, predict};
pub use batch::{Batch, WalkError};
use seen::Seen;
use start::{earlier_first_page, numbered_previous_page, unreached_pages};

use super::{Client, read::Depth};
use crate::{
    base::{error::Error, iri, notice::Notices},
    http::{CacheUse, Response},
    model::Collection,
    page::{Content, MemberTexts, Page, Visit},
};

const MAX_BARREN_PAGES: usize = 10;
/// As many requests as a web browser makes to one host.
const MAX_AT_ONCE: u64 = 6;
/// How much text the pages that are asked for ahead may be expected to have.
const BYTES_AHEAD: u64 = 8 << 20;

/// A walk through the pages of a collection. See [`Client::walk`].
pub struct Walk {
    client: Client,
    /// The page that the walk was begun from. What describes it describes the others too.
    start: Page,
    /// The page that was handed out last.
    current: Option<Page>,
    depth: Depth,
    limit: u64,
    loads: Loads,
    /// It stops once a prediction has been wrong or has failed.
    predicts: bool,
    pages: Seen,
    bodies: Seen,
    ids: Seen,
    page_count: u64,
    count: u64,
    repeats: u64,
    barren_pages: usize,
    is_over: bool,
    late_start: Option<String>,
    early_end: Option<String>,
}

impl fmt::Debug for Walk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk")
            .field("start", &self.start)
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}

impl Client {
    /// A walk through the collection that `page` is a page of, from its first page.
    ///
    /// It keeps one page and a dozen bytes for each member. Where the server describes its page
    /// numbers, several pages are asked for at once. It stays on the origin of `page` and the trusted
    /// ones, leaves the disk cache alone unless offline, and waits out a 429 or 503 as
    /// [`Client::wait_when_busy`] describes, for up to [`Client::LONGEST_WAIT`].
    pub fn walk(&self, page: &Page) -> Walk {
        Walk {
            client: self.clone(),
            start: page.clone(),
            current: None,
            depth: Depth::Skim,
            limit: u64::MAX,
            loads: Loads::new(),
            predicts: true,
            pages: Seen::default(),
            bodies: Seen::default(),
            ids: Seen::default(),
            page_count: 0,
            count: 0,
            repeats: 0,
            barren_pages: 0,
            is_over: false,
            late_start: None,
            early_end: None,
        }
    }
}

impl Walk {
    /// Ends after so many members, and asks for no page beyond them.
    #[must_use]
    pub fn limit(self, limit: u64) -> Walk {
        Walk { limit, ..self }
    }

    /// Gets each page as [`Client::open`] does: through the cache, on any origin, and with all its notices.
    #[must_use]
    pub fn opening_pages(self) -> Walk {
        Walk {
            depth: Depth::Whole,
            ..self
        }
    }

    /// How many members have been handed out.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How many members were left out because they had been listed before.
    pub fn repeats(&self) -> u64 {
        self.repeats
    }

    /// Why the walk began after the collection's first page, as a sentence.
    pub fn late_start(&self) -> Option<&str> {
        self.late_start.as_deref()
    }

    /// Why the walk ended although its last page has a `next` link, as a sentence.
    pub fn early_end(&self) -> Option<&str> {
        self.early_end.as_deref()
    }

    /// Whether the page at `href` has been read.
    pub fn has_read(&self, href: &str) -> bool {
        iri::to_url(href).is_ok_and(|url| self.pages.contains(page_key(&url)))
    }

    /// Says that the last page had something new for the caller, although it may have had no new member.
    pub fn note_progress(&mut self) {
        self.barren_pages = 0;
    }

    /// The next page's new members, or `None` after the last page and after an error.
    pub async fn next(&mut self) -> Result<Option<Batch>, WalkError> {
        if self.is_over {
            return Ok(None);
        }
        let page = self.next_page().await;
        let Ok(Some(page)) = page else {
            self.is_over = true;
            self.loads.clear();
            return page.map(|_| None);
        };
        self.page_count += 1;
        self.pages.insert(page_key(page.url()));
        self.ask_ahead(&page);
        // As in `finish`.
        tokio::task::yield_now().await;
        Ok(Some(self.take_members(page).await?))
    }

    async fn next_page(&mut self) -> Result<Option<Page>, WalkError> {
        let Some(current) = self.current.clone() else {
            return self.first_page().await.map(Some);
        };
        let Some(collection) = current.collection() else {
            return Ok(None);
        };
        let Some(next) = collection.next().filter(|_| self.count < self.limit) else {
            return Ok(None);
        };
        self.early_end = self.reason_to_stop(&current, collection, next);
        if self.early_end.is_some() {
            return Ok(None);
        }
        let page = self.get(next).await;
        if page.is_err() && self.may_be_past_the_end(&current, collection) {
            self.early_end = Some(past_the_end(next));
            return Ok(None);
        }
        page.map(Some)
    }

    async fn first_page(&mut self) -> Result<Page, WalkError> {
        if !self.start.is_complete() {
            self.start = self.client.describe(&self.start).await?;
        }
        let start = self.start.clone();
        if start.problem().is_some() {
            return Err(WalkError::Refused(start));
        }
        if let Some(first) = start.collection().and_then(earlier_first_page) {
            return self.get(first).await;
        }
        match self.depth {
            Depth::Whole => Ok(start),
            Depth::Skim => {
                let start = skim(&self.client, &start, start.response().clone()).await?;
                let earliest = self.go_back_from(start).await?;
                self.late_start = unreached_pages(&earliest);
                Ok(earliest)
            }
        }
    }

    /// Without a link to the first page, numbered `previous` links lead there.
    async fn go_back_from(&mut self, mut page: Page) -> Result<Page, WalkError> {
        while let Some(previous) = page.collection().and_then(numbered_previous_page) {
            let earlier = self.finish(self.load(self.visit(previous)?, false)).await?;
            match earlier.response().status() {
                // Some servers link from page 1 to a page 0 that they do not have.
                400 | 404 | 410 | 422 => break,
                _ if earlier.problem().is_some() => return Err(WalkError::Refused(earlier)),
                _ => check_is_a_page(&earlier, self.depth)?,
            }
            // A redirect may have led forward again, and an empty page may have no way on.
            let leads_on = earlier
                .collection()
                .is_some_and(|earlier| earlier.next().is_some());
            if earlier.url().as_str() != self.visit(previous)?.url.as_str() || !leads_on {
                break;
            }
            page = earlier;
        }
        Ok(page)
    }

    /// Cursor paging ends in an empty page, whose `next` may fail or lead on for ever.
    /// But a server that filters after paging has empty pages in the middle too.
    fn may_be_past_the_end(&self, page: &Page, collection: &Collection) -> bool {
        self.barren_pages > 0
            && page.others().is_empty()
            && collection.members().is_empty()
            && collection.total().is_none()
            && collection.last().is_none()
    }

    fn reason_to_stop(&self, page: &Page, collection: &Collection, next: &str) -> Option<String> {
        let has_tried_enough = self.depth == Depth::Whole || self.barren_pages >= MAX_BARREN_PAGES;
        if self.has_read(next) {
            Some(format!(
                "The pages loop: next leads back to {next}. Each was read once."
            ))
        } else if has_tried_enough && self.may_be_past_the_end(page, collection) {
            Some(past_the_end(next))
        } else if self.barren_pages >= MAX_BARREN_PAGES {
            Some(format!(
                "Stopped before {next}: {MAX_BARREN_PAGES} pages in a row had nothing new."
            ))
        } else {
            None
        }
    }

    /// The page that a link of the server names.
    async fn get(&mut self, href: &str) -> Result<Page, WalkError> {
        let visit = self.visit(href)?;
        let is_wanted = |load: &Load| page_key(&load.url) == page_key(&visit.url);
        if self.loads.front().is_some_and(|load| !is_wanted(load)) {
            self.stop_predicting();
        }
        let load = match self.loads.pop_front() {
            Some(load) => load,
            None => self.load(visit.clone(), false),
        };
        let is_predicted = load.is_predicted;
        let mut outcome = self.finish(load).await;
        if is_predicted && !matches!(&outcome, Ok(page) if page.problem().is_none()) {
            // The server may not bear several requests at once, so this one is made again, alone.
            self.stop_predicting();
            if let Ok(page) = &outcome {
                let refusal = page.response();
                self.client.wait_out(refusal, Client::LONGEST_WAIT).await;
            }
            outcome = self.finish(self.load(visit.clone(), false)).await;
        }
        let page = outcome?;
        if page.problem().is_some() {
            return Err(WalkError::Refused(page));
        }
        check_is_a_page(&page, self.depth)?;
        self.pages.insert(page_key(&visit.url));
        Ok(page)
    }

    fn stop_predicting(&mut self) {
        self.predicts = false;
        self.loads.clear();
    }

    fn visit(&self, href: &str) -> Result<Visit, Error> {
        let mut visit = self.start.follow_page(href)?;
        visit.fetch.longest_wait = Some(Client::LONGEST_WAIT);
        if self.depth == Depth::Whole {
            return Ok(visit);
        }
        if visit.url.origin() != self.start.url().origin() && !self.client.is_trusted(&visit.url) {
            return Err(Error::InvalidUrl {
                url: visit.url.to_string(),
                reason: "this page of the collection is on another origin, which is not trusted"
                    .to_owned(),
            });
        }
        visit.fetch.stays_on_origin = true;
        visit.fetch.cache = CacheUse::Bypass;
        Ok(visit)
    }

    fn load(&self, mut visit: Visit, is_predicted: bool) -> Load {
        if is_predicted {
            visit.fetch.longest_wait = Some(Duration::ZERO);
        }
        let (client, start, depth) = (self.client.clone(), self.start.clone(), self.depth);
        Load {
            url: visit.url.clone(),
            is_predicted,
            task: tokio::spawn(async move {
                if depth == Depth::Whole {
                    return client.open(visit).await.map(Loaded::Page);
                }
                let response = client.download(visit).await?;
                if is_predicted {
                    return skim(&client, &start, response).await.map(Loaded::Page);
                }
                Ok(Loaded::Unread(response))
            }),
        }
    }

    async fn finish(&mut self, mut load: Load) -> Result<Page, Error> {
        let response = match load.finished().await? {
            Loaded::Page(page) => return Ok(page),
            Loaded::Unread(response) => response,
        };
        if let Some(visit) = self.visit_before_reading(&response) {
            self.loads.push_back(self.load(visit, false));
            // On a single thread, the request leaves only once this task gives way.
            tokio::task::yield_now().await;
        }
        skim(&self.client, &self.start, response).await
    }

    /// The page after `response`, if its text names one in the way that led to it from the page before.
    fn visit_before_reading(&self, response: &Response) -> Option<Visit> {
        let goes_on = self.limit == u64::MAX && self.barren_pages == 0 && response.status() == 200;
        if !goes_on || !self.predicts || !self.loads.is_empty() {
            return None;
        }
        let was_right = apparent_next(self.current.as_ref()?.response())? == *response.url();
        let next = apparent_next(response)?;
        if !was_right || next == *response.url() || self.has_read(next.as_str()) {
            return None;
        }
        self.visit(next.as_str()).ok()
    }

    /// Asks for the page after `page` and, where they can be predicted, for some after that.
    /// The members of `page` are yet to be counted: that is done while the server works.
    fn ask_ahead(&mut self, page: &Page) {
        let Some(collection) = page.collection() else {
            return;
        };
        // Whether a page without news leads on is for the caller to say.
        let on_page = collection.members().len() as u64;
        if on_page == 0 || self.barren_pages > 0 || self.count + on_page >= self.limit {
            return;
        }
        let next = collection.next().filter(|next| !self.has_read(next));
        let Some(Ok(next)) = next.map(|next| self.visit(next)) else {
            return;
        };
        let is_next = |load: &Load| page_key(&load.url) == page_key(&next.url);
        if self.loads.front().is_some_and(|load| !is_next(load)) {
            self.stop_predicting();
        }
        if self.loads.is_empty() {
            self.loads.push_back(self.load(next.clone(), false));
        }
        let last = collection.last().and_then(|last| iri::to_url(last).ok());
        let last = last.as_ref().map(page_key);
        for ahead in self.loads.len() as u64..self.pages_to_have_on_the_way(page, collection) {
            if self.loads.back().map(|load| page_key(&load.url)) == last {
                break;
            }
            let url = predict(collection, &next.url, self.page_count + 1, ahead);
            let Some(Ok(visit)) = url.map(|url| self.visit(url.as_str())) else {
                break;
            };
            self.loads.push_back(self.load(visit, true));
        }
    }

    fn pages_to_have_on_the_way(&self, page: &Page, collection: &Collection) -> u64 {
        if !self.predicts {
            return 1;
        }
        let on_page = collection.members().len() as u64;
        let listed = self.count + self.repeats + on_page;
        let by_total = collection
            .total()
            .map_or(u64::MAX, |total| total.saturating_sub(listed));
        let members_left = by_total.min(self.limit - self.count - on_page);
        let pages_left = members_left.div_ceil(on_page.max(1));
        let by_size = BYTES_AHEAD / page.response().body().len().max(1) as u64;
        MAX_AT_ONCE.min(pages_left).min(by_size)
    }

    async fn take_members(&mut self, page: Page) -> Result<Batch, Error> {
        let to_read = page.clone();
        let read_ids = move || {
            let texts = MemberTexts::of(&to_read);
            let ids = texts
                .iter()
                .flat_map(|texts| (0..texts.members().len()).map(|index| texts.id(index)));
            let ids: Vec<Option<String>> = ids.collect();
            (texts, ids)
        };
        let (texts, ids) = self.depth.run(page.response(), read_ids).await?;
        // Only their page tells members without an identifier apart, and one page may have several URLs.
        let is_nameless = |id: &Option<String>| id.as_deref().is_none_or(iri::is_anonymous);
        let is_new_page =
            !ids.iter().any(is_nameless) || self.bodies.insert(page.response().body());
        let mut members = Vec::with_capacity(ids.len());
        for (index, id) in ids.into_iter().enumerate() {
            if self.count == self.limit {
                break;
            }
            let is_new = if is_nameless(&id) {
                is_new_page
            } else {
                self.ids.insert(&id)
            };
            if is_new {
                self.count += 1;
                members.push((index, id));
            } else {
                self.repeats += 1;
            }
        }
        self.barren_pages = if members.is_empty() {
            self.barren_pages + 1
        } else {
            0
        };
        self.current = Some(page.clone());
        Ok(Batch {
            page,
            texts,
            members,
        })
    }
}

fn past_the_end(next: &str) -> String {
    format!("Stopped before {next}: the page is empty, and nothing says that more follow.")
}

/// A page whose members stay text, described as `like` is.
async fn skim(client: &Client, like: &Page, response: Response) -> Result<Page, Error> {
    let provenance = like.parsed().provenance.clone();
    let parsed = client.read_within(None, Depth::Skim, response.clone(), provenance, None);
    let (parsed, api) = (Arc::new(parsed.await?), like.api().clone());
    let assemble = move || Page::new(parsed, api, &Notices::default(), true);
    Depth::Skim.run(&response, assemble).await
}

/// A sign-in page in the middle of a collection must not pass for its end. Nor must the blank 200 of a script
/// that has died, unless the caller shows each page as it came.
fn check_is_a_page(page: &Page, depth: Depth) -> Result<(), Error> {
    let status = page.response().status();
    let is_end =
        matches!(page.content(), Content::Empty) && (status == 204 || depth == Depth::Whole);
    let cause = match (status, page.location()) {
        (300.., Some(target)) => format!("it redirects to {target}, on another origin"),
        (..300, _) if page.collection().is_some() || is_end => return Ok(()),
        _ => "it is linked to as a page of the collection, but is none".to_owned(),
    };
    Err(Error::Unreadable {
        url: page.url().to_string(),
        cause,
    })
}
