//! The cookies of one user for one run. They are never written anywhere.
//!
//! `cookie_store` applies RFC 6265. Cookies ignore ports and may name a parent domain, so the
//! callers add the narrower rule that only trusted origins are sent any.

use std::sync::Mutex;

use cookie_store::CookieStore;
use http::header::COOKIE;
use http::{HeaderMap, HeaderValue};
use sha2::{Digest, Sha256};
use url::Url;

use super::{Response, headers};
use crate::base::sync::lock;

#[derive(Default)]
pub(super) struct CookieJar {
    store: Mutex<CookieStore>,
    after_write: Mutex<Option<[u8; 32]>>,
}

impl CookieJar {
    pub fn keep(&self, response: &Response) {
        for cookie in set_cookies(response) {
            // RFC 6265 has a malformed or foreign cookie ignored.
            let _ = lock(&self.store).parse(cookie, response.url());
        }
    }

    /// As [`keep`](Self::keep), and notes that the user may be someone else from now on.
    pub fn keep_from_write(&self, response: &Response) {
        self.keep(response);
        let cookies: Vec<&str> = set_cookies(response).collect();
        if !cookies.is_empty() {
            let mut latest = lock(&self.after_write);
            let earlier = Sha256::new_with_prefix(latest.unwrap_or_default());
            *latest = Some(earlier.chain_update(cookies.join("\n")).finalize().into());
        }
    }

    /// A digest of the cookies that writes have set. Any write may have been a sign-in.
    pub fn set_by_writes(&self) -> Option<[u8; 32]> {
        *lock(&self.after_write)
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.store).iter_unexpired().next().is_none()
    }

    pub fn has_any_for(&self, url: &Url) -> bool {
        !lock(&self.store).matches(url).is_empty()
    }

    /// Adds the cookies for `url` to the `Cookie` header. One that is named there already stays.
    pub fn add_to(&self, headers: &mut HeaderMap, url: &Url) {
        let store = lock(&self.store);
        let mut kept = store.matches(url);
        if kept.is_empty() {
            return;
        }
        // RFC 6265, 5.4 puts longer paths first. Names make the order the same each time.
        kept.sort_by_key(|cookie| {
            (
                std::cmp::Reverse(cookie.path.len()),
                cookie.name().to_owned(),
            )
        });

        let pairs = headers::revealed(headers);
        let given = headers::values(&pairs, COOKIE.as_str()).flat_map(|line| line.split(';'));
        let mut cookies: Vec<String> = given.map(|cookie| cookie.trim().to_owned()).collect();
        kept.retain(|cookie| {
            !cookies
                .iter()
                .any(|given| given.split('=').next() == Some(cookie.name()))
        });
        cookies.extend(
            kept.iter()
                .map(|cookie| format!("{}={}", cookie.name(), cookie.value())),
        );
        if let Ok(mut value) = HeaderValue::from_bytes(cookies.join("; ").as_bytes()) {
            value.set_sensitive(true);
            headers.insert(COOKIE, value);
        }
    }
}

pub(super) fn set_cookies(response: &Response) -> impl Iterator<Item = &str> {
    headers::values(response.pairs(), "set-cookie")
}
