//! Watching a page: hearing from a Mercure hub that it has changed, or else asking now and then.
//!
//! An update from a hub is only a signal, and the page is then read from the API. An update may be a
//! patch, is the same for every user, has no `ETag`, does not say where in a collection it belongs,
//! and may come from another party. A page that was read has none of these faults, so it can be shown
//! and edited like any other. It also makes a missed update harmless: the pages are read whenever a
//! subscription begins.

mod compare;
mod hub;
mod reread;
mod topics;
mod values;

use std::time::Duration;

use tokio::time::{Instant, sleep_until};
use url::Url;

use self::{
    hub::{HubState, Subscription, Suspects, backoff, is_passing},
    reread::{ReadFailure, Reread},
    topics::Topics,
};
use super::{Client, read::link_target};
use crate::{
    base::{error::Error, iri},
    model::{Collection, ResourceChange},
    page::{Page, Visit},
};

/// However many updates come, the API gets this much rest between two readings.
const LEAST_REST: Duration = Duration::from_millis(200);

/// A hub can be quicker than a cache or a replica, so an update that shows nothing is checked again.
const SECOND_LOOK: Duration = Duration::from_secs(1);

/// What a [`Watch`] has to tell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum WatchEvent {
    /// The pages are up to date, and the hub will tell of their changes.
    Subscribed,
    /// The pages are read at the interval, with the reason if that is for want of a working hub.
    Polling(Option<Error>),
    /// The hub or the API does not answer, and is tried again. Changes meanwhile are told later.
    Interrupted(Error),
    /// The API refuses the page, as with a 401. It is tried again if the watch goes on.
    Refused(Page),
    /// The server's answer is no longer the same.
    Revised(Revision),
}

/// The watched pages as they are now, and how they differ from the last reading.
#[derive(Clone, Debug)]
pub struct Revision {
    pages: Vec<Page>,
    changes: Vec<ResourceChange>,
}

impl Revision {
    /// The pages, as the API answered them. That of a deleted resource is its 404 or 410.
    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    /// The resources that differ. There are none if only the order or the controls do.
    pub fn changes(&self) -> &[ResourceChange] {
        &self.changes
    }
}

/// The last event that was told of how the watch is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Subscribed,
    Polling,
    Interrupted,
}

/// Follows the changes of a page. See [`Client::watch`].
///
/// Nothing is requested before the first [`next`](Watch::next), or after it is dropped.
#[must_use]
pub struct Watch {
    client: Client,
    /// The page that it began with, which names the hub.
    first: Page,
    pages: Vec<Page>,
    max_pages: usize,
    interval: Option<Duration>,
    any_origin: bool,

    has_begun: bool,
    subscription: Option<Subscription>,
    hub_state: HubState,
    suspects: Suspects,
    /// The pages have been read since the hub began to tell of them.
    has_caught_up: bool,
    told: Option<Condition>,
    last_read: Instant,
    /// No reading starts before this.
    rest_until: Instant,
    second_look: Option<Instant>,
    /// Why the last reading failed, and how many in a row did so before it.
    failure: Option<(Error, u32)>,
}

impl std::fmt::Debug for Watch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Watch").field(&self.first).finish()
    }
}

impl Page {
    /// The Mercure hub that the response links to.
    pub fn hub(&self) -> Option<Url> {
        let hub = link_target(self.response(), "mercure")?;
        Some(Visit::link(&hub).ok()?.url)
    }

    /// Whether it is a page of a collection that has pages before it.
    ///
    /// Cursor paging gives the first page a `previous` link too: its own URL, with a cursor added.
    pub fn is_later_page(&self) -> bool {
        let previous = self.collection().and_then(Collection::previous);
        let Some(Ok(previous)) = previous.map(iri::to_url) else {
            return false;
        };
        let is_kept = |pair| previous.query_pairs().any(|other| other == pair);
        let has_next = self.collection().and_then(Collection::next).is_some();
        !has_next || previous.path() != self.url().path() || !self.url().query_pairs().all(is_kept)
    }

    /// Whether it can be read again, which the answer to a write cannot.
    pub fn can_be_watched(&self) -> bool {
        self.parsed().statuses.is_none() && self.problem().is_none()
    }
}

impl Client {
    /// Watches a page through its [hub](Page::hub), if both are on [trusted](Client::is_trusted) origins.
    ///
    /// ```no_run
    /// # use hydra_ld_client::{Client, Error, Page, WatchEvent};
    /// # async fn example(client: Client, page: Page) -> Result<(), Error> {
    /// let mut watch = client.watch(&page).or_poll(std::time::Duration::from_secs(5));
    /// loop {
    ///     if let WatchEvent::Revised(revision) = watch.next().await? {
    ///         println!("{:?}", revision.changes());
    ///     }
    /// }
    /// # }
    /// ```
    pub fn watch(&self, page: &Page) -> Watch {
        Watch {
            client: self.clone(),
            first: page.clone(),
            pages: vec![page.clone()],
            max_pages: 1,
            interval: None,
            any_origin: false,
            has_begun: false,
            subscription: None,
            hub_state: HubState::default(),
            suspects: Suspects::default(),
            has_caught_up: false,
            told: None,
            last_read: page.parsed().asked_at.into(),
            rest_until: Instant::now(),
            second_look: None,
            failure: None,
        }
    }
}

impl Watch {
    /// Reads the pages at this interval while there is no working hub.
    ///
    /// The requests are conditional if the client has a [cache](crate::Network::cache_dir).
    pub fn or_poll(mut self, interval: Duration) -> Watch {
        /// Longer ones could not be added to a time.
        const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);
        self.interval = Some(interval.min(LONGEST));
        self
    }

    /// Uses the hub wherever it is. On an origin that is not trusted it gets no credentials.
    pub fn with_any_hub(mut self) -> Watch {
        self.any_origin = true;
        self
    }

    /// Watches the pages of a collection that follow too, up to `limit` pages in all.
    ///
    /// `known` are the first of them, if the caller has any. The rest are read when the watch begins.
    pub fn with_next_pages(mut self, known: &[Page], limit: usize) -> Watch {
        self.pages.extend_from_slice(known);
        self.max_pages = limit.max(self.pages.len());
        self
    }

    /// Whether it has a hub that it may use, or an interval. Without either it can only fail.
    pub fn has_source(&self) -> bool {
        self.hub().is_some() || self.interval.is_some()
    }

    /// The pages as they were last read.
    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    /// Waits for the next event. Dropping the future loses none.
    ///
    /// # Errors
    /// If the page cannot be watched, or there is neither a working hub nor an interval.
    pub async fn next(&mut self) -> Result<WatchEvent, Error> {
        if !self.has_begun
            && let Some(refusal) = self.begin().await?
        {
            return Ok(WatchEvent::Refused(refusal));
        }
        loop {
            if let Some(subscription) = &self.subscription {
                let (state, heard) = subscription.take();
                self.hub_state = state;
                self.has_caught_up &= matches!(self.hub_state, HubState::Subscribed);
                self.suspects.absorb(heard);
            }
            if let (HubState::Refused(error), None) = (&self.hub_state, self.interval) {
                return Err(error.clone());
            }
            if let Some(event) = self.new_condition() {
                return Ok(event);
            }
            match self.next_reading() {
                Some(due) if due <= Instant::now() => {
                    if let Some(event) = self.read().await {
                        return Ok(event);
                    }
                }
                due => self.wait(due).await,
            }
        }
    }

    /// Completes the pages and subscribes. Returns the answer, if a further page is refused.
    async fn begin(&mut self) -> Result<Option<Page>, Error> {
        let cannot = |cause: &str| Error::Unreadable {
            url: self.first.url().to_string(),
            cause: cause.to_owned(),
        };
        if self.client.network().is_offline() {
            let reason = "watching needs the network, and offline mode is on".to_owned();
            return Err(Error::HeldBack { reason });
        } else if !self.first.can_be_watched() {
            return Err(cannot("only what a GET has shown can be watched"));
        } else if !self.has_source() {
            return Err(cannot("it names no hub that may be used"));
        }
        let mut pages = Vec::new();
        for page in &self.pages {
            // Without its documentation a page has other operations, which would pass for a change.
            pages.push(if page.is_complete() {
                page.clone()
            } else {
                self.client.describe(page).await?
            });
        }
        match self.reread().add_next_pages(&mut pages, &[]).await {
            Ok(()) => {}
            Err(ReadFailure::Answer(refusal)) => return Ok(Some(refusal)),
            Err(ReadFailure::Error(error)) => return Err(error),
        }
        self.pages = pages;
        self.has_begun = true;
        self.subscribe();
        Ok(None)
    }

    fn hub(&self) -> Option<Url> {
        let hub = self.first.hub()?;
        let is_trusted = self.client.is_trusted(&hub) && self.client.is_trusted(self.first.url());
        (is_trusted || self.any_origin).then_some(hub)
    }

    /// Subscribes, unless the present subscription covers the pages as they now are.
    fn subscribe(&mut self) {
        let (Some(hub), topics) = (self.hub(), Topics::of(&self.pages)) else {
            return;
        };
        if let Some(present) = &self.subscription
            && (present.topics.cover(&topics) || matches!(self.hub_state, HubState::Refused(_)))
        {
            return;
        }
        let base = self.first.url().clone();
        let subscription = Subscription::start(&self.client, hub, base, topics, self.any_origin);
        self.subscription = Some(subscription);
    }

    /// The event that tells how the watch is doing, if that has not been told yet.
    fn new_condition(&mut self) -> Option<WatchEvent> {
        let (condition, event) = match (&self.failure, &self.hub_state) {
            (Some((error, _)), _) => (
                Condition::Interrupted,
                WatchEvent::Interrupted(error.clone()),
            ),
            (None, _) if self.subscription.is_none() => {
                (Condition::Polling, WatchEvent::Polling(None))
            }
            (None, HubState::Subscribed) if self.has_caught_up => {
                (Condition::Subscribed, WatchEvent::Subscribed)
            }
            (None, HubState::Connecting | HubState::Subscribed) => return None,
            (None, HubState::Lost(error) | HubState::Refused(error)) => match self.interval {
                Some(_) => (Condition::Polling, WatchEvent::Polling(Some(error.clone()))),
                None => (
                    Condition::Interrupted,
                    WatchEvent::Interrupted(error.clone()),
                ),
            },
        };
        (self.told.replace(condition) != Some(condition)).then_some(event)
    }

    fn next_reading(&self) -> Option<Instant> {
        if !self.suspects.is_empty() {
            return Some(self.rest_until);
        }
        let poll = match self.hub_state {
            HubState::Subscribed => None,
            _ => self.interval.map(|interval| self.last_read + interval),
        };
        let due = poll.into_iter().chain(self.second_look).min()?;
        Some(due.max(self.rest_until))
    }

    /// Sleeps until `due` or until the hub has news. With no time set, nothing runs meanwhile.
    async fn wait(&self, due: Option<Instant>) {
        match (due, &self.subscription) {
            // More updates could not bring the reading forward, so they need not wake anybody.
            (Some(due), Some(subscription)) if self.suspects.is_empty() => {
                let _ = tokio::time::timeout_at(due, subscription.news()).await;
            }
            (Some(due), _) => sleep_until(due).await,
            (None, Some(subscription)) => subscription.news().await,
            (None, None) => std::future::pending().await,
        }
    }

    fn reread(&self) -> Reread<'_> {
        Reread {
            client: &self.client,
            first: &self.first,
            known: &self.pages,
            max_pages: self.max_pages,
            suspects: &self.suspects,
        }
    }

    async fn read(&mut self) -> Option<WatchEvent> {
        // It is the clock that asks for this reading, and it says nothing of what has changed.
        self.suspects.is_open |= self.suspects.is_empty();
        let started = Instant::now();
        let outcome = Box::pin(self.reread().revision()).await;
        self.last_read = Instant::now();
        let revision = match outcome {
            Ok(revision) => revision,
            Err(failure) => return self.note_failure(failure),
        };
        // A slow or large collection is read for at most half of the time.
        self.rest_until = self.last_read + LEAST_REST.max(self.last_read - started);
        self.failure = None;
        self.has_caught_up = matches!(self.hub_state, HubState::Subscribed);
        let shows_nothing = revision.as_ref().is_none_or(|new| new.changes.is_empty());
        let was_announced = std::mem::take(&mut self.suspects).has_updates;
        self.second_look = (was_announced && shows_nothing).then(|| self.last_read + SECOND_LOOK);
        let revision = revision?;
        self.pages.clone_from(&revision.pages);
        if self.pages.iter().all(Page::can_be_watched) {
            self.subscribe();
        }
        Some(WatchEvent::Revised(revision))
    }

    /// The suspects stay, so the reading is tried again after the rest.
    fn note_failure(&mut self, failure: ReadFailure) -> Option<WatchEvent> {
        let (error, answer) = match failure {
            ReadFailure::Error(error) => (error, None),
            ReadFailure::Answer(page) => {
                let response = page.response();
                let error = Error::Unreadable {
                    url: page.url().to_string(),
                    cause: format!("it answered {} {}", response.status(), response.reason()),
                };
                (error, Some(page))
            }
        };
        let earlier = self.failure.as_ref();
        let failures = earlier.map_or(0, |(_, count)| count.saturating_add(1));
        let asked = answer
            .as_ref()
            .and_then(|page| page.response().retry_delay());
        let mut delay = backoff(None, failures, asked);
        if !matches!(self.hub_state, HubState::Subscribed) {
            delay = delay.max(self.interval.unwrap_or_default());
        }
        self.rest_until = self.last_read + delay;
        self.failure = Some((error, failures));
        let refusal = answer.filter(|page| !is_passing(page.response().status()))?;
        Some(WatchEvent::Refused(refusal))
    }
}
