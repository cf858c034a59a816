//! What this run asked, and what it has to tell the user.
//!
//! Both are also `tracing` events. They are masked here, so that they are safe with any subscriber.
//! Requests and cache decisions are at `INFO`; headers and warnings are at `DEBUG`.

use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::sync::Mutex;
use std::time::Duration;

use url::Url;

use super::headers::{self, Pairs};
use super::wire::Request;
use super::{CacheState, Response};
use crate::Error;
use crate::base::secret::mask_secrets;
use crate::base::sync::lock;

/// How many exchanges are remembered.
pub(super) const CAPACITY: usize = 500;

/// One request and what came of it, with credentials and cookies masked.
#[derive(Clone)]
pub struct Exchange {
    method: String,
    url: String,
    status: Option<u16>,
    elapsed: Duration,
    cache_state: CacheState,
    size: u64,
    request_headers: Pairs,
    response_headers: Pairs,
    error: Option<String>,
}

impl Exchange {
    /// The request's method.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The URL that was asked for. Each step of a redirect is an exchange of its own.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The status of the answer, if there was one.
    pub fn status(&self) -> Option<u16> {
        self.status
    }

    /// The time until the answer was complete or the request failed.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Where the answer came from; [`CacheState::Network`] for a failure.
    pub fn cache_state(&self) -> CacheState {
        self.cache_state
    }

    /// The size of the answer's body in bytes, after decompression.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The request's headers, apart from those that the connection adds, such as `Host`.
    pub fn request_headers(&self) -> &[(String, String)] {
        &self.request_headers
    }

    /// The answer's headers.
    pub fn response_headers(&self) -> &[(String, String)] {
        &self.response_headers
    }

    /// Why there was no answer.
    pub fn error(&self) -> Option<&str> {
        self.error.as_deref()
    }

    /// One line, with the secrets in its URLs masked.
    fn summary(&self) -> String {
        let outcome = match self.status {
            Some(status) => format!("{status}, {}, {} bytes", self.cache_state, self.size),
            None => self.error.clone().unwrap_or_default(),
        };
        mask_secrets(&format!(
            "{} {} -> {outcome} ({} ms)",
            self.method,
            self.url,
            self.elapsed.as_millis()
        ))
    }

    fn trace(&self) {
        tracing::info!("http: {}", self.summary());
        for (direction, headers) in [('>', &self.request_headers), ('<', &self.response_headers)] {
            for (name, value) in headers {
                tracing::debug!("{direction} {name}: {}", mask_secrets(value));
            }
        }
    }
}

impl fmt::Debug for Exchange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Exchange")
            .field(&self.summary())
            .finish()
    }
}

/// Says what the cache decided about a URL.
pub(super) fn trace_cache(url: &Url, decision: &str) {
    tracing::info!("cache: {} {decision}", mask_secrets(url.as_str()));
}

/// The latest exchanges, oldest first.
#[derive(Default)]
pub(super) struct Log(Mutex<VecDeque<Exchange>>);

impl Log {
    pub fn record(&self, request: &Request, outcome: Result<&Response, &Error>, elapsed: Duration) {
        let response = outcome.ok();
        let exchange = Exchange {
            method: request.method.to_string(),
            url: request.url.to_string(),
            status: response.map(Response::status),
            elapsed,
            cache_state: match response {
                Some(response) if response.status() == 304 => CacheState::Revalidated,
                Some(response) => response.cache_state(),
                None => CacheState::Network,
            },
            size: response.map_or(0, |response| response.body().len() as u64),
            request_headers: headers::masked(&request.headers),
            response_headers: response
                .map(|response| headers::masked_answer(response.pairs(), &request.headers))
                .unwrap_or_default(),
            error: outcome.err().map(Error::to_string),
        };
        exchange.trace();
        let mut exchanges = lock(&self.0);
        if exchanges.len() == CAPACITY {
            exchanges.pop_front();
        }
        exchanges.push_back(exchange);
    }

    pub fn exchanges(&self) -> Vec<Exchange> {
        lock(&self.0).iter().cloned().collect()
    }
}

/// Trouble that did not stop a request.
#[derive(Default)]
pub(super) struct Warnings {
    waiting: Mutex<Vec<String>>,
    said: Mutex<HashSet<String>>,
}

impl Warnings {
    pub fn add(&self, warning: String) {
        tracing::debug!("warning: {}", mask_secrets(&warning));
        lock(&self.waiting).push(warning);
    }

    /// Adds a warning about a lasting condition, unless this run has given it before.
    pub fn once(&self, warning: String) {
        if lock(&self.said).insert(warning.clone()) {
            self.add(warning);
        }
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.waiting))
    }
}
