//! Waiting for a server that answers a read with 429 or 503 and says when to come back.

use std::{sync::Arc, time::Duration};

use url::Url;

use super::Client;
use crate::{
    base::{error::Error, sync::lock},
    http::{CacheState, CacheUse, Fetch, Response},
};

/// How often one read is repeated.
const MAX_RETRIES: usize = 5;
/// `Retry-After: 0` must not become a burst of requests.
const SHORTEST_WAIT: Duration = Duration::from_millis(100);

type Observer = Arc<dyn Fn(&Response, Duration) + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct Waiting {
    longest: Option<Duration>,
    observer: Option<Observer>,
}

impl Client {
    /// The longest `Retry-After` that a [`Walk`](crate::Walk) waits out.
    pub const LONGEST_WAIT: Duration = Duration::from_secs(60);

    /// From now on, a GET that is answered with 429 or 503 and a `Retry-After` of at most `longest`
    /// is repeated after that time, up to five times. A write is never repeated.
    ///
    /// `on_wait` is told of each answer that is waited out, and of the time.
    pub fn wait_when_busy(
        &self,
        longest: Duration,
        on_wait: impl Fn(&Response, Duration) + Send + Sync + 'static,
    ) {
        *lock(&self.0.waiting) = Waiting {
            longest: Some(longest),
            observer: Some(Arc::new(on_wait)),
        };
    }

    pub(super) async fn get_when_ready(
        &self,
        url: &Url,
        mut fetch: Fetch,
    ) -> Result<Response, Error> {
        let longest = fetch.longest_wait.or(lock(&self.0.waiting).longest);
        let mut response = self.0.transport.get(url, fetch.clone()).await?;
        let Some(longest) = longest.filter(|longest| !longest.is_zero()) else {
            return Ok(response);
        };
        for _ in 0..MAX_RETRIES {
            if !self.wait_out(&response, longest).await {
                break;
            }
            // A refusal may have been cached.
            if fetch.cache == CacheUse::Normal {
                fetch.cache = CacheUse::Revalidate;
            }
            response = self.0.transport.get(url, fetch.clone()).await?;
        }
        Ok(response)
    }

    /// Waits as long as `response` asks, if it asks for no more than `longest`. Says whether it did.
    pub(super) async fn wait_out(&self, response: &Response, longest: Duration) -> bool {
        if !matches!(response.status(), 429 | 503) || response.cache_state() == CacheState::Stale {
            return false;
        }
        let Some(delay) = response.retry_delay().filter(|delay| *delay <= longest) else {
            return false;
        };
        let delay = delay.max(SHORTEST_WAIT);
        let observer = lock(&self.0.waiting).observer.clone();
        if let Some(observer) = observer {
            observer(response, delay);
        }
        tokio::time::sleep(delay).await;
        true
    }
}
