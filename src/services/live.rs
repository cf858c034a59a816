//! Keeping the page on screen up to date.
//!
//! One task watches that page, and does all the work that grows with the page or with the number
//! of updates. The loop gets finished pages, a few times a second at most, and only swaps them in.
//! Of a table's pages only those near the screen are watched; the others catch up when they get there.

use std::{
    collections::HashSet,
    sync::Arc,
    time::{Duration, Instant},
};

use futures_util::{Stream, stream};
use hydra_ld_client::{Client, Page, ResourceChange, ResourceChangeKind, Url, Watch, WatchEvent};
use url::{Origin, Position};

use super::page_panes::PagePanes;
use crate::{
    config::Config,
    message::Outbox,
    task::Slot,
    ui::{
        Context,
        actions::PageAction,
        prose::{Piece, Tone},
    },
    wording::{self, with_advice},
};

/// A page that is only passed through is not worth a subscription.
const SETTLING_TIME: Duration = Duration::from_millis(150);

/// Marks that end closer together than this go in one frame.
const FADE_STEP: Duration = Duration::from_millis(500);

/// The most changes that one refresh carries to the loop.
const MAX_CHANGES: usize = 1000;

/// Their results belong to the page as it was when they began, so a refresh waits for them.
const PAGE_TASKS: [Slot; 9] = [
    Slot::Navigation,
    Slot::Description,
    Slot::Write,
    Slot::Form,
    Slot::Find,
    Slot::Arrangement,
    Slot::Paging,
    Slot::Picture,
    Slot::Raw,
];

/// A newer state of the pages on screen.
pub struct Refresh {
    pub pages: Vec<Page>,
    pub changes: Vec<ResourceChange>,
}

pub enum LiveMessage {
    Subscribed,
    /// With what is wrong with the hub, if there is one.
    Polling(Option<String>),
    Interrupted,
    /// The watch has ended, for this reason.
    Ended(String),
    Refreshed(Refresh),
    /// It is time for some marks to end. They are in the [`Context`], so `App` ends them.
    Faded,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Condition {
    #[default]
    Connecting,
    Subscribed,
    Polling,
    Interrupted,
}

pub struct Live {
    /// Whether hubs are used.
    is_on: bool,
    interval: Duration,
    /// The hubs on other origins that the user has asked for.
    allowed_hubs: HashSet<Origin>,
    /// The resources for which the user has asked, and which are therefore polled if need be.
    asked_for: HashSet<String>,

    /// The pages for which it was last decided whether to watch them.
    shown: Vec<Page>,
    condition: Condition,
    /// It came while it could not be shown.
    waiting: Option<Refresh>,
}

/// All the pages and searches of a collection are one resource here.
fn resource_of(url: &Url) -> &str {
    &url[..Position::AfterPath]
}

fn is_same_reading(a: &Page, b: &Page) -> bool {
    Arc::ptr_eq(a.source(), b.source()) && a.is_complete() == b.is_complete()
}

impl Live {
    pub fn new(config: &Config) -> Live {
        Live {
            is_on: config.live(),
            interval: config.poll_interval(),
            allowed_hubs: HashSet::new(),
            asked_for: HashSet::new(),
            shown: Vec::new(),
            condition: Condition::default(),
            waiting: None,
        }
    }

    pub fn update(
        &mut self,
        message: LiveMessage,
        client: Option<&Client>,
        out: &mut Outbox<LiveMessage>,
    ) {
        match message {
            LiveMessage::Subscribed => {
                self.condition = Condition::Subscribed;
                out.warn(client.map(Client::take_warnings).unwrap_or_default());
            }
            LiveMessage::Polling(trouble) => {
                self.condition = Condition::Polling;
                if let Some(trouble) = trouble {
                    out.tell(Tone::Warning, format!("Polling instead: {trouble}"));
                }
            }
            LiveMessage::Interrupted => self.condition = Condition::Interrupted,
            LiveMessage::Ended(reason) => {
                // A hub that will not have us would otherwise be complained of on every page.
                if self
                    .shown
                    .first()
                    .is_some_and(|page| self.is_asked_for(page))
                {
                    out.tell(Tone::Warning, format!("No longer live: {reason}"));
                }
            }
            LiveMessage::Refreshed(mut refresh) => {
                if let Some(earlier) = self.waiting.take() {
                    let changes = &mut refresh.changes;
                    changes.splice(..0, earlier.changes);
                    changes.drain(..changes.len().saturating_sub(MAX_CHANGES));
                }
                self.waiting = Some(refresh);
            }
            LiveMessage::Faded => {}
        }
    }

    fn is_asked_for(&self, page: &Page) -> bool {
        self.asked_for.contains(resource_of(page.url()))
    }

    /// Starts or stops watching when other pages, or other readings of them, have come on screen.
    /// Says whether those are of another resource.
    pub fn follow(
        &mut self,
        client: &Client,
        panes: &PagePanes,
        out: &mut Outbox<LiveMessage>,
    ) -> bool {
        let is_shown = |page: &&Page| self.shown.iter().any(|shown| is_same_reading(shown, page));
        let loaded = panes.resource.loaded_pages();
        if panes.resource.pages_in_view(0).iter().all(is_shown)
            && loaded.into_iter().filter(is_shown).count() == self.shown.len()
        {
            return false;
        }
        let earlier = self.shown.first().map(|page| resource_of(page.url()));
        let has_moved = earlier != Some(resource_of(panes.page().url()));
        let near = panes.resource.pages_in_view(1);
        self.shown = near.into_iter().cloned().collect();
        self.restart(client, out);
        has_moved
    }

    fn restart(&mut self, client: &Client, out: &mut Outbox<LiveMessage>) {
        self.waiting = None;
        self.condition = Condition::Connecting;
        match self.watch(client) {
            Some(watch) => out.stream(Slot::Live, messages(watch)),
            None => out.cancel(Slot::Live),
        }
    }

    fn watch(&self, client: &Client) -> Option<Watch> {
        let (page, later) = self.shown.split_first()?;
        if !page.is_complete() || obstacle(client, page).is_some() {
            return None;
        }
        let mut watch = client.watch(page).with_next_pages(later, self.shown.len());
        let hub = page.hub();
        if hub.is_some() && !self.is_on {
            return None;
        }
        if hub.is_some_and(|hub| self.allowed_hubs.contains(&hub.origin())) {
            watch = watch.with_any_hub();
        }
        if self.is_asked_for(page) {
            watch = watch.or_poll(self.interval);
        }
        watch.has_source().then_some(watch)
    }

    /// The user's key: stops a page that is live, and starts one that is not.
    pub fn toggle(
        &mut self,
        client: &Client,
        page: &Page,
        cx: &Context,
        out: &mut Outbox<LiveMessage>,
    ) {
        let (resource, hub) = (resource_of(page.url()), page.hub());
        let key = cx.key(PageAction::Live);
        if cx.slots.is_running(Slot::Live) {
            self.asked_for.remove(resource);
            self.is_on &= hub.is_none();
            out.tell(Tone::Muted, format!("No longer live. {key} resumes."));
        } else if let Some(obstacle) = obstacle(client, page) {
            return out.tell(Tone::Warning, obstacle);
        } else {
            self.asked_for.insert(resource.to_owned());
            self.is_on |= hub.is_some();
            self.allowed_hubs.extend(hub.as_ref().map(Url::origin));
            let how = match hub {
                Some(hub) if client.is_trusted(&hub) => "Live".to_owned(),
                Some(hub) => format!(
                    "Live through {}, which gets no credentials",
                    hub.origin().ascii_serialization()
                ),
                None => format!("No hub, so asking every {} s", self.interval.as_secs_f64()),
            };
            out.tell(Tone::Muted, format!("{how}. {key} stops."));
        }
        self.restart(client, out);
    }

    /// The refresh that is waiting, if it can take the place of the page now.
    pub fn take_refresh(&mut self, cx: &Context) -> Option<Refresh> {
        if PAGE_TASKS.iter().any(|slot| cx.slots.is_running(*slot)) {
            return None;
        }
        let refresh = self.waiting.take()?;
        self.shown.clone_from(&refresh.pages);
        Some(refresh)
    }

    /// Has the loop woken when the next mark ends. With no marks there is no timer.
    pub fn schedule_fading(&self, cx: &Context, out: &mut Outbox<LiveMessage>) {
        if !cx.slots.is_running(Slot::Fade)
            && let Some(expiry) = cx.recent_changes.next_expiry()
        {
            let due = expiry.max(Instant::now() + FADE_STEP);
            out.spawn(Slot::Fade, async move {
                tokio::time::sleep_until(due.into()).await;
                LiveMessage::Faded
            });
        }
    }

    /// For the status line. A page with no hub says nothing unless it is polled.
    pub fn status(&self, cx: &Context) -> Option<Piece> {
        let page = self.shown.first().filter(|page| page.is_complete())?;
        if !cx.slots.is_running(Slot::Live) {
            let could_be_live = page.can_be_watched() && page.hub().is_some();
            let text = format!("not live ({})", cx.key(PageAction::Live));
            return could_be_live.then_some((text, Tone::Muted));
        }
        let (mut text, tone) = match self.condition {
            Condition::Connecting => ("○ live".to_owned(), Tone::Muted),
            Condition::Subscribed => ("● live".to_owned(), Tone::Success),
            Condition::Polling => (
                format!("● every {} s", self.interval.as_secs_f64()),
                Tone::Success,
            ),
            Condition::Interrupted => ("○ reconnecting".to_owned(), Tone::Warning),
        };
        // Rows that have gone leave no other trace.
        for (kind, sign) in [
            (ResourceChangeKind::Created, '+'),
            (ResourceChangeKind::Deleted, '−'),
        ] {
            let count = cx.recent_changes.count(kind);
            if count > 0 && page.collection().is_some() {
                text += &format!(" {sign}{count}");
            }
        }
        Some((text, tone))
    }
}

fn obstacle(client: &Client, page: &Page) -> Option<&'static str> {
    if client.network().is_offline() {
        Some("Nothing is live in offline mode.")
    } else if page.can_be_watched() {
        None
    } else {
        Some("This answer cannot be watched. Reload it first.")
    }
}

/// What a watch has to say, until it fails or is refused.
fn messages(watch: Watch) -> impl Stream<Item = LiveMessage> {
    stream::unfold((Some(watch), true), |(watch, is_first)| async move {
        let mut watch = watch?;
        if is_first {
            tokio::time::sleep(SETTLING_TIME).await;
        }
        let message = next_message(&mut watch).await;
        let goes_on = !matches!(message, LiveMessage::Ended(_));
        Some((message, (goes_on.then_some(watch), false)))
    })
}

async fn next_message(watch: &mut Watch) -> LiveMessage {
    loop {
        return match watch.next().await {
            Ok(WatchEvent::Subscribed) => LiveMessage::Subscribed,
            Ok(WatchEvent::Polling(trouble)) => LiveMessage::Polling(trouble.map(with_advice)),
            Ok(WatchEvent::Interrupted(_)) => LiveMessage::Interrupted,
            Ok(WatchEvent::Refused(answer)) => {
                let status = wording::status(answer.response());
                LiveMessage::Ended(format!("the server answered {status}"))
            }
            Ok(WatchEvent::Revised(revision)) => LiveMessage::Refreshed(Refresh {
                pages: revision.pages().to_vec(),
                changes: Vec::from_iter(revision.changes().iter().take(MAX_CHANGES).cloned()),
            }),
            Ok(_) => continue,
            Err(error) => LiveMessage::Ended(with_advice(error)),
        };
    }
}
