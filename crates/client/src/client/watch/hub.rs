//! Staying subscribed to a Mercure hub, and noting which resources it says have changed.
//!
//! The listener is a task of its own, so the hub is heard while pages are read and while the caller
//! is busy. It leaves what it hears in one bounded note, however much that is.

use std::{
    collections::HashSet,
    hash::{BuildHasher, RandomState},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use serde::Deserialize;
use sse_core::SseRetryConfig;
use tokio::{sync::Notify, task::AbortHandle};
use url::Url;

use super::topics::{Protocol, Topics};
use crate::{
    base::{error::Error, iri, sync::lock},
    client::Client,
    http::{Authorization, EventStream, Response, ServerEvent, StreamAnswer},
};

/// With more names than this, it is only noted that anything may have changed.
const MAX_NAMES: usize = 1000;

const MAX_REDIRECTS: usize = 5;

const FIRST_DELAY: Duration = Duration::from_millis(500);
const LONGEST_DELAY: Duration = Duration::from_secs(30);
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(600);

/// A connection that ends sooner counts as a failure, so that a hub which hangs up is not hammered.
const STEADY: Duration = Duration::from_secs(5);

/// The wait after `failures` earlier failures in a row. It doubles, and is spread so that the
/// clients of a server that restarts do not all come back at once.
pub(super) fn backoff(first: Option<Duration>, failures: u32, asked: Option<Duration>) -> Duration {
    let config = SseRetryConfig {
        max_retries: u32::MAX,
        max_backoff_ms: LONGEST_DELAY.as_millis() as u32,
        ..SseRetryConfig::new()
    };
    let first = first.unwrap_or(FIRST_DELAY).min(LONGEST_DELAY).as_millis() as u32;
    let spread = f32::from(RandomState::new().hash_one(failures) as u8) / 255.0;
    let delay = config.calculate_backoff_with_factor(first, failures, 0.5 + spread / 2.0);
    let asked = asked.unwrap_or_default().min(LONGEST_RETRY_AFTER);
    delay.unwrap_or(LONGEST_DELAY).max(asked)
}

/// Whether a status says "not now" rather than "no".
pub(super) fn is_passing(status: u16) -> bool {
    matches!(status, 408 | 429 | 500..)
}

/// What may have changed since the pages were read.
#[derive(Clone, Debug, Default)]
pub(super) struct Suspects {
    /// The resources that updates named, as [`iri::resource_key`] gives them.
    pub named: HashSet<String>,
    /// Anything may have: an update named nothing, or nobody was listening.
    pub is_open: bool,
    pub has_updates: bool,
}

impl Suspects {
    pub fn is_empty(&self) -> bool {
        self.named.is_empty() && !self.is_open
    }

    fn add_update(&mut self, name: Option<String>) {
        self.has_updates = true;
        match name {
            Some(name) if self.named.len() < MAX_NAMES => _ = self.named.insert(name),
            _ => self.is_open = true,
        }
    }

    pub fn absorb(&mut self, other: Suspects) {
        self.is_open |= other.is_open;
        self.has_updates |= other.has_updates;
        for name in other.named {
            self.add_update(Some(name));
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) enum HubState {
    #[default]
    Connecting,
    Subscribed,
    /// It is being tried again.
    Lost(Error),
    /// It is not tried again.
    Refused(Error),
}

#[derive(Default)]
struct Inbox {
    note: Mutex<(HubState, Suspects)>,
    has_news: Notify,
}

impl Inbox {
    fn set_state(&self, state: HubState) {
        let (known, suspects) = &mut *lock(&self.note);
        // What was published while nobody listened may never be replayed.
        suspects.is_open |= matches!(state, HubState::Subscribed);
        *known = state;
        self.has_news.notify_one();
    }

    fn add_update(&self, name: Option<String>) {
        lock(&self.note).1.add_update(name);
        self.has_news.notify_one();
    }
}

/// Dropping it closes the connection.
pub(super) struct Subscription {
    pub topics: Topics,
    inbox: Arc<Inbox>,
    listener: AbortHandle,
}

impl Subscription {
    /// `base` is what the IRIs in updates are relative to.
    pub fn start(client: &Client, hub: Url, base: Url, topics: Topics, any_origin: bool) -> Self {
        let inbox = Arc::new(Inbox::default());
        let listener = Listener {
            client: client.clone(),
            hub,
            base,
            topics: topics.clone(),
            any_origin,
            inbox: inbox.clone(),
            protocol: Protocol::Topic,
            last_event_id: None,
            first_delay: None,
        };
        Subscription {
            topics,
            inbox,
            listener: tokio::spawn(listener.run()).abort_handle(),
        }
    }

    /// The state now, and what was heard since the last call.
    pub fn take(&self) -> (HubState, Suspects) {
        let (state, suspects) = &mut *lock(&self.inbox.note);
        (state.clone(), std::mem::take(suspects))
    }

    pub async fn news(&self) {
        self.inbox.has_news.notified().await;
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        self.listener.abort();
    }
}

struct Listener {
    client: Client,
    hub: Url,
    base: Url,
    topics: Topics,
    /// Whether a redirect may lead to an origin that is not trusted.
    any_origin: bool,
    inbox: Arc<Inbox>,
    protocol: Protocol,
    last_event_id: Option<String>,
    /// The hub's own wish for the wait before reconnecting.
    first_delay: Option<Duration>,
}

impl Listener {
    async fn run(mut self) {
        let mut failures = 0_u32;
        loop {
            let (mut asked_delay, mut was_steady) = (None, false);
            let error = match self.subscribe().await {
                Ok(StreamAnswer::Events(events)) => {
                    let since = Instant::now();
                    let error = self.listen(*events).await;
                    was_steady = since.elapsed() >= STEADY;
                    error
                }
                Ok(StreamAnswer::Other(answer)) if is_passing(answer.status()) => {
                    asked_delay = answer.retry_delay();
                    self.refusal(&answer)
                }
                Ok(StreamAnswer::Other(answer)) => {
                    let refusal = self.refusal(&answer);
                    return self.inbox.set_state(HubState::Refused(refusal));
                }
                Err(error) => self.without_topics(error),
            };
            if was_steady {
                failures = 0;
            }
            let delay = backoff(self.first_delay, failures, asked_delay);
            // Hubs and proxies end long connections as a matter of course, which is not worth telling.
            self.inbox.set_state(if was_steady && delay < STEADY {
                HubState::Connecting
            } else {
                HubState::Lost(error)
            });
            tokio::time::sleep(delay).await;
            failures = failures.saturating_add(1);
        }
    }

    /// Nothing says which protocol a hub speaks, but each answers the other with a 400.
    async fn subscribe(&mut self) -> Result<StreamAnswer, Error> {
        let answer = self.subscribe_in(self.protocol).await?;
        if !matches!(&answer, StreamAnswer::Other(refusal) if refusal.status() == 400) {
            return Ok(answer);
        }
        self.protocol = self.protocol.other();
        self.subscribe_in(self.protocol).await
    }

    /// A hub often has keys of its own, and refuses the API's token where it would serve a stranger.
    async fn subscribe_in(&self, protocol: Protocol) -> Result<StreamAnswer, Error> {
        let url = self.topics.subscription(&self.hub, protocol);
        let answer = self.open(url.clone(), Authorization::Sent).await?;
        let transport = &self.client.0.transport;
        let is_signed = |url: &Url| {
            let headers = transport.headers_for(url, false);
            headers.iter().any(|(name, _)| name == "Authorization")
        };
        let is_token_refused = match &answer {
            StreamAnswer::Other(refusal) => refusal.status() == 401 && is_signed(refusal.url()),
            StreamAnswer::Events(_) => false,
        };
        if !is_token_refused {
            return Ok(answer);
        }
        let answer = self.open(url, Authorization::Withheld).await?;
        if matches!(answer, StreamAnswer::Events(_)) {
            transport.warn(format!(
                "The hub at {} refuses your credentials, so private updates may be missed",
                self.hub
            ));
        }
        Ok(answer)
    }

    async fn open(&self, url: Url, authorization: Authorization) -> Result<StreamAnswer, Error> {
        let (transport, last) = (&self.client.0.transport, self.last_event_id.as_deref());
        let mut answer = transport.open_events(&url, last, authorization).await?;
        for _ in 0..MAX_REDIRECTS {
            if let StreamAnswer::Other(redirect) = &answer
                && let Some(target) = redirect.redirect_target()
                && (self.any_origin || self.client.is_trusted(&target))
            {
                answer = transport.open_events(&target, last, authorization).await?;
            }
        }
        Ok(answer)
    }

    /// Returns why it ended.
    async fn listen(&mut self, mut events: EventStream) -> Error {
        self.inbox.set_state(HubState::Subscribed);
        let error = loop {
            match events.next().await {
                Ok(Some(ServerEvent::Data(data))) => self.inbox.add_update(self.name_in(&data)),
                Ok(Some(ServerEvent::TooLarge)) => self.inbox.add_update(None),
                Ok(Some(ServerEvent::Retry(delay))) => self.first_delay = Some(delay),
                Ok(None) => {
                    break Error::Network {
                        url: self.hub.to_string(),
                        cause: "the hub closed the connection".to_owned(),
                    };
                }
                Err(error) => break self.without_topics(error),
            }
        };
        self.last_event_id = events.last_event_id();
        error
    }

    /// The resource that an update is about. An event does not name its topic.
    fn name_in(&self, data: &str) -> Option<String> {
        #[derive(Deserialize)]
        struct Update {
            #[serde(rename = "@id")]
            id: String,
        }
        const LONGEST: usize = 4096;

        let Update { id } = serde_json::from_str(data).ok()?;
        (id.len() <= LONGEST).then(|| iri::resource_key(&iri::resolve(self.base.as_str(), &id)))
    }

    fn refusal(&self, answer: &Response) -> Error {
        let status = format!("{} {}", answer.status(), answer.reason());
        let cause = match answer.redirect_target() {
            Some(target) => format!(
                "the hub redirects to {}",
                iri::without_query(target.as_str())
            ),
            None if answer.status() == 200 => format!(
                "the hub answered with {}, not with events",
                answer.media_type().unwrap_or("no media type")
            ),
            None => format!("the hub answered {}", status.trim_end()),
        };
        Error::Unreadable {
            url: self.hub.to_string(),
            cause,
        }
    }

    /// The URL of a subscription would fill a message with its topics.
    fn without_topics(&self, mut error: Error) -> Error {
        if let Error::Network { url, .. } | Error::Timeout { url, .. } = &mut error {
            *url = self.hub.to_string();
        }
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wait_grows_to_a_limit_and_heeds_the_server() {
        let seconds = |first, failures, asked| backoff(first, failures, asked).as_secs_f64();
        assert_eq!(seconds(None, 0, None), 0.5);
        assert!((2.0..=4.0).contains(&seconds(None, 3, None)));
        assert!((15.0..=30.0).contains(&seconds(None, u32::MAX - 1, None)));
        assert_eq!(seconds(Some(Duration::ZERO), 0, None), 0.2);
        assert_eq!(seconds(Some(Duration::MAX), 0, None), 30.0);
        assert_eq!(seconds(None, 0, Some(Duration::from_secs(90))), 90.0);
        assert_eq!(seconds(None, 0, Some(Duration::MAX)), 600.0);
    }

    #[test]
    fn a_flood_of_names_takes_bounded_memory() {
        let mut suspects = Suspects::default();
        for number in 0..3 * MAX_NAMES {
            suspects.add_update(Some(number.to_string()));
        }
        assert_eq!(suspects.named.len(), MAX_NAMES);
        assert!(suspects.is_open);
    }
}
