//! Freshness and storability, as `http-cache-semantics` decides them.
//!
//! Its policy is made anew from the stored headers and never saved: saved, it would hold the
//! request's credentials.

use std::time::{Duration, SystemTime};

use http::header::{AGE, CACHE_CONTROL, DATE, EXPIRES, PRAGMA, VARY};
use http::{HeaderMap, HeaderValue, StatusCode};
use http_cache_semantics::{CacheOptions, CachePolicy};

use crate::http::dates;
use crate::http::headers::{self, Pairs};

/// An API's data is fresh only for as long as its server says: nothing is guessed.
const OPTIONS: CacheOptions = CacheOptions {
    shared: false,
    cache_heuristic: 0.0,
    immutable_min_time_to_live: Duration::ZERO,
    ignore_cargo_cult: false,
};

/// Keeps sums with a lifetime from overflowing.
const LONGEST_LIFETIME: Duration = Duration::from_secs(365 * 24 * 3600);

pub(super) struct Policy {
    rules: CachePolicy,
    request: http::Request<()>,
    received: SystemTime,
}

impl Policy {
    pub fn new(asked: &HeaderMap, status: u16, answered: &Pairs, received: SystemTime) -> Self {
        let mut request = http::Request::new(());
        *request.headers_mut() = caching_headers(&headers::revealed(asked));
        let mut response = http::Response::new(());
        *response.headers_mut() = caching_headers(answered);
        // The library goes by `Age` alone, but an old `Date` makes an answer old too (RFC 9111, 4.2.3).
        let dated = headers::values(answered, "date")
            .next()
            .and_then(dates::parse_system_time);
        let apparent = dated
            .and_then(|date| received.duration_since(date).ok())
            .unwrap_or_default();
        let apparent = apparent.as_secs().min(u32::MAX.into());
        let stated = response
            .headers()
            .get(AGE)
            .and_then(|age| age.to_str().ok()?.parse().ok())
            .unwrap_or(0);
        response
            .headers_mut()
            .insert(AGE, apparent.max(stated).into());
        *response.status_mut() = match status {
            // Kept like a permanent redirect, to be replayed offline. Without an explicit
            // lifetime it is never fresh.
            302 | 303 | 307 => StatusCode::MOVED_PERMANENTLY,
            other => StatusCode::from_u16(other).unwrap_or(StatusCode::BAD_GATEWAY),
        };
        Self {
            rules: CachePolicy::new_options(&request, &response, received, OPTIONS),
            request,
            received,
        }
    }

    pub fn is_worth_keeping(&self) -> bool {
        self.rules.is_storable()
    }

    /// What is left of its lifetime, if it may be used without asking the server.
    pub fn fresh_for(&self) -> Option<Duration> {
        let now = SystemTime::now();
        let verdict = self.rules.before_request(&self.request, now);
        // After the clock was set back, its age is unknown.
        if !verdict.satisfies_without_revalidation() || self.received > now {
            return None;
        }
        let left = self.rules.time_to_live(now).min(LONGEST_LIFETIME);
        (!left.is_zero()).then_some(left)
    }

    pub fn age(&self) -> Duration {
        self.rules.age(SystemTime::now())
    }
}

/// The headers that bear on caching, in the form that the library can take: it knows directives
/// in lower case only, and overflows on a huge `Age`.
fn caching_headers(pairs: &Pairs) -> HeaderMap {
    let mut map = HeaderMap::new();
    for name in [AGE, CACHE_CONTROL, DATE, EXPIRES, PRAGMA, VARY] {
        for value in headers::values(pairs, name.as_str()) {
            let value = match name.as_str() {
                "age" if !value.is_empty() && value.bytes().all(|each| each.is_ascii_digit()) => {
                    value.parse().unwrap_or(u32::MAX).to_string()
                }
                "age" => continue,
                "date" | "expires" => value.to_owned(),
                _ => value.to_ascii_lowercase(),
            };
            if let Ok(value) = HeaderValue::from_bytes(value.as_bytes()) {
                map.append(&name, value);
            }
        }
    }
    map
}
