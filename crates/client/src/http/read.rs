//! A read: a GET through the cache, or another safe method past it, along redirects.

use std::time::{Duration, Instant};

use bytes::Bytes;
use http::header::{CACHE_CONTROL, CONTENT_TYPE};
use http::{HeaderValue, Method};
use url::Url;

use super::cache::{Key, StoredResponse, Validation, Wanted};
use super::failure::too_large;
use super::log::trace_cache;
use super::transport::{TransportState, web_url};
use super::wire::Request;
use super::{CacheState, Progress, Response, headers};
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
    /// It is for a context or a description, which even a confined client loads from anywhere.
    pub is_auxiliary: bool,
    /// Somebody is waiting to see the answer, so a large one is given before it is in the cache.
    pub is_urgent: bool,
    /// The longest `Retry-After` to wait out, in place of the client's own.
    pub longest_wait: Option<Duration>,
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
    /// The server is asked, and the cache is neither read nor written.
    Bypass,
}

impl TransportState {
    pub(super) async fn get(&self, url: &Url, fetch: &Fetch) -> Result<Response, Error> {
        let first = web_url(url)?;
        let mut url = first.clone();
        // The answer is only as fresh as the redirects that led to it.
        let mut fresh_for = Some(Duration::MAX);
        for step in 0..=MAX_REDIRECTS {
            if !fetch.is_auxiliary {
                self.check_confinement(&url)?;
            }
            let own_headers = if step == 0 { &fetch.headers[..] } else { &[] };
            let mut response = self.get_step(url, fetch, own_headers).await?;
            fresh_for = fresh_for.min(response.fresh_for);
            let target = response
                .redirect()
                .map(|location| redirect_target(response.url(), location))
                .transpose()?;
            if let Some(target) = target
                && (!fetch.stays_on_origin || target.origin() == first.origin())
            {
                url = target;
            } else if response.body().len() as u64 > self.network.max_size {
                // It was cached under a higher limit.
                return Err(too_large(response.url(), self.network.max_size));
            } else {
                response.fresh_for = fresh_for;
                return Ok(response);
            }
        }
        Err(too_many_redirects(&first))
    }

    /// Sends HEAD, OPTIONS or another safe method. The cache neither answers it nor learns from it.
    ///
    /// `own_headers` and `body` are for the first URL only, so a redirect of a request with a body
    /// is its answer.
    pub(super) async fn send_safe(
        &self,
        method: Method,
        url: Url,
        own_headers: &[(String, String)],
        body: Bytes,
    ) -> Result<Response, Error> {
        if self.network.is_offline() {
            return Err(Error::HeldBack {
                reason: format!("{method} needs the network, and offline mode is on"),
            });
        }
        let has_body = !body.is_empty();
        let mut request = Request {
            method,
            body,
            ..self.read_request(url.clone()).0
        };
        request.headers.extend(headers::parse_all(own_headers)?);
        for _ in 0..=MAX_REDIRECTS {
            self.check_confinement(&request.url)?;
            let mut method = request.method.clone();
            let response = self.read_signed(request, None).await?;
            let (Some(location), false) = (response.redirect(), has_body) else {
                return Ok(response);
            };
            if response.status() == 303 && method != Method::HEAD {
                method = Method::GET;
            }
            request = Request {
                method,
                ..self
                    .read_request(redirect_target(response.url(), location)?)
                    .0
            };
        }
        Err(too_many_redirects(&url))
    }

    /// Each step gets the headers for its own origin, which keeps credentials at home.
    pub(super) fn read_request(&self, url: Url) -> (Request, Key) {
        let standing = self.identity.standing_headers(&url);
        let mut key = Key::new(&url, &standing.identity);
        if let Some(media_type) = &self.network.accept {
            // Each format keeps its own copy, also where the server forgets `Vary: Accept`.
            key = key.narrowed(format!("format: {media_type}").as_bytes());
        }
        let mut headers = standing.headers;
        // A GET has no body, and hydra-box ignores the query of one that claims a type.
        headers.remove(CONTENT_TYPE);
        headers::remove_write_conditions(&mut headers);
        let request = Request {
            method: Method::GET,
            url,
            headers,
            body: Bytes::new(),
            caller: standing.caller,
        };
        (request, key)
    }

    /// One URL, without its redirects: from the cache if that may answer, and else from the server.
    async fn get_step(
        &self,
        url: Url,
        fetch: &Fetch,
        own_headers: &[(String, String)],
    ) -> Result<Response, Error> {
        let (mut request, mut key) = self.read_request(url);
        for (name, value) in own_headers {
            // It may be a key, so the answer is not for requests without it.
            key = key.narrowed(format!("{name}: {value}").as_bytes());
        }
        request.headers.extend(headers::parse_all(own_headers)?);
        if fetch.cache == CacheUse::Only || self.network.is_offline() {
            return self.get_from_cache(&request, &key).await;
        }
        if fetch.cache == CacheUse::Bypass {
            return self.get_from_server(request, fetch).await;
        }
        let started = Instant::now();
        let Some(stored) = self.cache.find(&key, &request, Wanted::Reusable).await else {
            trace_cache(&request.url, "has no copy that can be reused");
            let answer = self.get_from_server(request.clone(), fetch).await?;
            return Ok(self
                .cache
                .store(&key, &request, answer, fetch.is_urgent)
                .await);
        };
        if fetch.cache == CacheUse::Normal && stored.is_fresh(&request) {
            trace_cache(&request.url, "is fresh, so the server is not asked");
            let response = stored.to_response(&request, CacheState::Fresh);
            self.log.record(&request, Ok(&response), started.elapsed());
            return Ok(response);
        }
        self.revalidate(stored, &request, &key, fetch).await
    }

    /// Asks the server whether a stored copy still holds.
    ///
    /// A 304 about another version must not lend its `ETag` to the old body: an update made from
    /// that body would pass `If-Match` and overwrite what it never saw.
    async fn revalidate(
        &self,
        stored: StoredResponse,
        request: &Request,
        key: &Key,
        fetch: &Fetch,
    ) -> Result<Response, Error> {
        trace_cache(&request.url, "has a copy, about which the server is asked");
        let mut conditional = request.clone();
        headers::remove_read_conditions(&mut conditional.headers);
        let mut unconditional = conditional.clone();
        conditional.headers.extend(stored.conditions());
        let answer = self.get_from_server(conditional, fetch).await?;
        let response = match answer.status() {
            304 => match stored.judge(&answer) {
                Validation::Confirmed if stored.is_left_alone_by(&answer, request) => {
                    let mut response = stored.confirmed_by(&answer);
                    response.stored_as = Some(key.clone());
                    return Ok(response);
                }
                Validation::Confirmed => stored.confirmed_by(&answer),
                Validation::Equivalent => {
                    return Ok(stored.to_response(request, CacheState::Revalidated));
                }
                Validation::Contradicted => {
                    trace_cache(
                        &request.url,
                        "is dropped, since the 304 is about another version",
                    );
                    self.cache.forget(key, request).await;
                    unconditional
                        .headers
                        .insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
                    self.get_from_server(unconditional, fetch).await?
                }
            },
            // A stale copy stays for offline use, but a fresh one would be shown as if nothing had happened.
            401 | 403 if stored.is_fresh(request) => {
                trace_cache(&request.url, "is dropped, since the server now refuses it");
                self.cache.forget(key, request).await;
                return Ok(answer);
            }
            _ => answer,
        };
        Ok(self
            .cache
            .store(key, request, response, fetch.is_urgent)
            .await)
    }

    async fn get_from_server(
        &self,
        mut request: Request,
        fetch: &Fetch,
    ) -> Result<Response, Error> {
        if fetch.cache == CacheUse::Revalidate {
            // Caches on the way are to ask the server too.
            request
                .headers
                .entry(CACHE_CONTROL)
                .or_insert(HeaderValue::from_static("max-age=0"));
        }
        self.read_signed(request, fetch.progress.as_ref()).await
    }

    async fn get_from_cache(&self, request: &Request, key: &Key) -> Result<Response, Error> {
        let started = Instant::now();
        let outcome = match self.cache.find(key, request, Wanted::Any).await {
            Some(stored) => Ok(stored.to_response(request, CacheState::Stale)),
            None => Err(Error::NotCached {
                url: request.url.to_string(),
            }),
        };
        self.log
            .record(request, outcome.as_ref(), started.elapsed());
        outcome
    }
}

fn too_many_redirects(url: &Url) -> Error {
    Error::Limit {
        url: url.to_string(),
        limit: format!("{MAX_REDIRECTS} redirects"),
    }
}

pub(super) fn redirect_target(from: &Url, location: &str) -> Result<Url, Error> {
    let target = from.join(location).map_err(|error| Error::InvalidUrl {
        url: from.to_string(),
        reason: format!("it redirects to an invalid URL ({error})"),
    })?;
    web_url(&target)
}
