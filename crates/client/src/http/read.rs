//! A GET: through the cache, and along redirects.

use std::time::{Duration, Instant};

use http::Method;
use http::header::CONTENT_TYPE;
use url::Url;

use super::cache::{Key, Wanted};
use super::failure::too_large;
use super::log::trace_cache;
use super::transport::{TransportState, web_url};
use super::wire::Request;
use super::{CacheState, Progress, Response};
use crate::Error;

const MAX_REDIRECTS: usize = 10;

/// How one GET is made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fetch {
    pub cache: CacheUse,
    pub progress: Option<Progress>,
    /// Headers that an operation asks for. They go to the first URL only.
    pub headers: Vec<(String, String)>,
    /// A redirect to another origin is the answer, and is not followed.
    pub stays_on_origin: bool,
    /// Somebody is waiting to see the answer, so a large one is given before it is in the cache.
    pub is_urgent: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CacheUse {
    /// A fresh copy is used, and the server is asked about any other.
    #[default]
    Normal,
    /// The server is asked even about a fresh copy.
    Revalidate,
    /// Any stored copy, however old, and no network. Offline, every GET is made so.
    Only,
}

impl TransportState {
    pub(super) async fn get(&self, url: &Url, fetch: &Fetch) -> Result<Response, Error> {
        let first = web_url(url)?;
        let mut url = first.clone();
        // The answer is only as fresh as the redirects that led to it.
        let mut fresh_for = Some(Duration::MAX);
        for step in 0..=MAX_REDIRECTS {
            let own_headers = if step == 0 { &fetch.headers[..] } else { &[] };
            let mut response = self.get_step(url, fetch, own_headers).await?;
            fresh_for = fresh_for.min(response.fresh_for);
            let target = response.redirect().map(|location| redirect_target(response.url(), location)).transpose()?;
            if let Some(target) = target.filter(|target| !fetch.stays_on_origin || target.origin() == first.origin()) {
                url = target;
            } else if response.body().len() as u64 > self.network.max_size {
                // It was cached under a higher limit.
                return Err(too_large(response.url(), self.network.max_size));
            } else {
                response.fresh_for = fresh_for;
                return Ok(response);
            }
        }
        Err(Error::Limit { url: first.to_string(), limit: format!("{MAX_REDIRECTS} redirects") })
    }

    /// Each step gets the headers for its own origin, which keeps credentials at home.
    pub(super) fn read_request(&self, url: Url) -> (Request, Key) {
        let standing = self.identity.standing_headers(&url);
        let key = Key::new(&url, &standing.identity);
        let mut headers = standing.headers;
        // A GET has no body, and hydra-box ignores the query of one that claims a type.
        headers.remove(CONTENT_TYPE);
        let request = Request { method: Method::GET, url, headers };
        (request, key)
    }

    async fn get_step(&self, url: Url, fetch: &Fetch, own_headers: &[(String, String)]) -> Result<Response, Error> {
        let (mut request, mut key) = self.read_request(url);
        for (name, value) in own_headers {
            // It may be a key, so the answer is not for requests without it.
            key = key.narrowed(format!("{name}: {value}").as_bytes());
            let (name, value) = super::headers::parse(name, value)?;
            request.headers.insert(name, value);
        }
        if fetch.cache == CacheUse::Only || self.network.is_offline() {
            return self.get_from_cache(&request, &key).await;
        }
        let started = Instant::now();
        let stored = self.cache.find(&key, &request, Wanted::Reusable).await;
        let mut conditional = request.clone();
        if let Some(stored) = &stored {
            if fetch.cache == CacheUse::Normal && stored.is_fresh(&request) {
                trace_cache(&request.url, "is fresh, so the server is not asked");
                let response = stored.to_response(&request, CacheState::Fresh);
                self.log.record(&request, Ok(&response), started.elapsed());
                return Ok(response);
            }
            trace_cache(&request.url, "has a copy, about which the server is asked");
            conditional.headers.extend(stored.conditions());
        } else {
            trace_cache(&request.url, "has no copy that can be reused");
        }
        if fetch.cache == CacheUse::Revalidate {
            // Caches on the way are to ask the server too.
            let directive = conditional.headers.entry(http::header::CACHE_CONTROL);
            directive.or_insert(http::HeaderValue::from_static("max-age=0"));
        }
        let progress = fetch.progress.as_ref();
        let answer = self.read_with_nonce(conditional, progress).await?;
        let response = match stored {
            Some(stored) if answer.status() == 304 => stored.confirmed_by(&answer),
            _ => answer,
        };
        Ok(self.cache.store(&key, &request, response, fetch.is_urgent).await)
    }

    async fn get_from_cache(&self, request: &Request, key: &Key) -> Result<Response, Error> {
        let started = Instant::now();
        let outcome = match self.cache.find(key, request, Wanted::Any).await {
            Some(stored) => Ok(stored.to_response(request, CacheState::Stale)),
            None => Err(Error::NotCached { url: request.url.to_string() }),
        };
        self.log.record(request, outcome.as_ref(), started.elapsed());
        outcome
    }
}

pub(super) fn redirect_target(from: &Url, location: &str) -> Result<Url, Error> {
    let target = from.join(location).map_err(|error| Error::InvalidUrl {
        url: from.to_string(),
        reason: format!("it redirects to an invalid URL ({error})"),
    })?;
    web_url(&target)
}
