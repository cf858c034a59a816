//! A complete answer.
//!
//! Pages, the cache and the log all hold one, so its parts are shared and a clone is cheap.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use http::StatusCode;
use jiff::Timestamp;
use url::Url;

use super::cache::Key;
use super::decode::{self, Decoded};
use super::headers::{self, Pairs};
use super::link::{LinkHeader, parse_links};
use super::{dates, file_name};
use crate::base::secret::mask_secrets;

/// Where a response came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CacheState {
    /// The server sent it just now.
    Network,
    /// From the cache, within the lifetime that the server gave it.
    Fresh,
    /// From the cache, after the server confirmed it.
    Revalidated,
    /// From the cache, not confirmed.
    Stale,
}

impl fmt::Display for CacheState {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Network => "network",
            Self::Fresh => "fresh",
            Self::Revalidated => "revalidated",
            Self::Stale => "stale",
        })
    }
}

/// An answer with its whole body, decompressed. Cloning it copies no data.
#[derive(Clone)]
pub struct Response {
    head: Arc<Head>,
    pub(super) body: Bytes,
    pub(super) elapsed: Duration,
    pub(super) cache_state: CacheState,
    pub(super) age: Option<Duration>,
    pub(super) fresh_for: Option<Duration>,
    /// Its name in the cache, if it is kept there.
    pub(super) stored_as: Option<Key>,
}

struct Head {
    url: Url,
    status: u16,
    headers: Pairs,
    media_type: Option<String>,
}

impl Response {
    /// A response as if the server had just sent it.
    pub(crate) fn new(url: Url, status: u16, headers: Pairs, body: impl Into<Bytes>) -> Self {
        let media_type = headers::values(&headers, "content-type")
            .next()
            .and_then(|value| value.split([';', ',']).next())
            .map(|essence| essence.trim().to_ascii_lowercase())
            .filter(|essence| !essence.is_empty());
        Self {
            head: Arc::new(Head {
                url,
                status,
                headers,
                media_type,
            }),
            body: body.into(),
            elapsed: Duration::ZERO,
            cache_state: CacheState::Network,
            age: None,
            fresh_for: None,
            stored_as: None,
        }
    }

    /// The URL that answered, after any redirects, without userinfo or fragment.
    pub fn url(&self) -> &Url {
        &self.head.url
    }

    /// The status code.
    pub fn status(&self) -> u16 {
        self.head.status
    }

    /// The standard phrase for the status, such as "Not Found"; empty if there is none.
    pub fn reason(&self) -> &str {
        let status = StatusCode::from_u16(self.status()).ok();
        status
            .and_then(|status| status.canonical_reason())
            .unwrap_or_default()
    }

    /// All headers, with their names in lower case. Cookies are not masked here.
    pub fn headers(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.pairs().iter();
        pairs.map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The first value of a header, whatever the case of `name`.
    pub fn header(&self, name: &str) -> Option<&str> {
        headers::values(self.pairs(), name).next()
    }

    /// The comma-separated items of a header such as `Allow`, over all its occurrences.
    pub fn header_list(&self, name: &str) -> Vec<&str> {
        headers::list(self.pairs(), name)
    }

    /// The `Content-Type`, in lower case and without parameters.
    pub fn media_type(&self) -> Option<&str> {
        self.head.media_type.as_deref()
    }

    /// The body as it was received, after decompression.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// How long it took to get, redirects included.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Whether it came from the server or from the cache.
    pub fn cache_state(&self) -> CacheState {
        self.cache_state
    }

    /// For a response from the cache, how long ago the server last sent or confirmed it.
    pub fn age(&self) -> Option<Duration> {
        self.age
    }

    /// `Retry-After`, worded to follow "try again": "in 30 seconds" or "now".
    pub fn retry_after(&self) -> Option<String> {
        Some(dates::retry_after(
            self.header("retry-after")?,
            self.server_time(),
        ))
    }

    /// How long `Retry-After` asks to wait, counted from the answer. `None` if it is missing or unreadable.
    pub fn retry_delay(&self) -> Option<Duration> {
        dates::retry_delay(self.header("retry-after")?, self.server_time())
    }

    /// A date to retry at is counted from the server's clock, which may differ from ours.
    fn server_time(&self) -> Timestamp {
        self.header("date")
            .and_then(dates::parse)
            .unwrap_or_else(Timestamp::now)
    }

    /// When the resource will be withdrawn, or was due to be, if `Sunset` gives a time.
    pub fn sunset_at(&self) -> Option<SystemTime> {
        dates::parse_system_time(self.header("sunset")?)
    }

    /// When the resource will be or was deprecated, if `Deprecation` gives a time.
    ///
    /// It may say only `true`, which [`deprecation`](Self::deprecation) reports.
    pub fn deprecated_at(&self) -> Option<SystemTime> {
        dates::parse_system_time(self.header("deprecation")?)
    }

    /// What the `Sunset` header announces, as a sentence without a full stop.
    pub fn sunset(&self) -> Option<String> {
        Some(dates::sunset(self.header("sunset")?, Timestamp::now()))
    }

    /// What the `Deprecation` header announces, as a sentence without a full stop.
    pub fn deprecation(&self) -> Option<String> {
        dates::deprecation(self.header("deprecation")?, Timestamp::now())
    }

    /// A name to save the body under, from `Content-Disposition` or the URL.
    ///
    /// It is never empty, and has no path, no control or bidirectional characters and no leading
    /// dot or dash.
    pub fn suggested_file_name(&self) -> String {
        let disposition = self.header("content-disposition");
        file_name::suggest(disposition, self.url(), self.media_type())
    }

    /// What is left of the lifetime that the server gave it, up to a year.
    pub(crate) fn fresh_for(&self) -> Option<Duration> {
        self.fresh_for
    }

    /// The links of this resource in the `Link` headers.
    pub(crate) fn links(&self) -> Vec<LinkHeader> {
        let values = headers::values(self.pairs(), "link");
        values
            .flat_map(parse_links)
            .filter(|link| link.is_about(self.url()))
            .collect()
    }

    /// The body as text, or `None` if it is binary.
    pub(crate) fn decode(&self) -> Option<Decoded> {
        let content_type = self.header("content-type");
        let charset = content_type.and_then(|value| headers::parameter(value, "charset"));
        decode::decode(&self.body, self.media_type(), charset.as_deref())
    }

    pub(crate) fn shared_body(&self) -> Bytes {
        self.body.clone()
    }

    pub(super) fn pairs(&self) -> &Pairs {
        &self.head.headers
    }

    /// Where a redirect leads, if that is a URL that may be requested.
    pub(crate) fn redirect_target(&self) -> Option<Url> {
        super::read::redirect_target(self.url(), self.redirect()?).ok()
    }

    /// Where a redirect leads, as written.
    pub(super) fn redirect(&self) -> Option<&str> {
        match self.status() {
            301 | 302 | 303 | 307 | 308 => self.header("location"),
            _ => None,
        }
    }
}

/// Leaves out the headers, which may hold cookies, and the body, which may be huge.
impl fmt::Debug for Response {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Response")
            .field("url", &mask_secrets(self.url().as_str()))
            .field("status", &self.status())
            .field("size", &self.body.len())
            .field("cache_state", &self.cache_state)
            .finish_non_exhaustive()
    }
}
