//! What a sign-in gave, and how long it lasts.

use std::time::{Duration, SystemTime};

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::Value;

use crate::http::credentials::Secret;
use crate::http::{Credentials, Response, dates};

/// A token is given up this long before its end, or a tenth of its life if that is less, so that
/// it does not expire on the way.
const MARGIN: Duration = Duration::from_secs(10);

#[derive(Clone, Default)]
pub(super) struct Grant {
    /// `None` when a cookie does the job.
    pub token: Option<Secret>,
    pub refresh_token: Option<Secret>,
    /// By the wall clock, which also runs while the computer sleeps.
    pub expires: Option<SystemTime>,
}

impl Grant {
    /// `seconds` is the lifetime that `answer` stated. Without one, a JWT tells its own.
    ///
    /// `None` if the token cannot stand in a header.
    pub fn new(token: &str, seconds: Option<u64>, answer: &Response) -> Option<Self> {
        if token.trim().is_empty() || Credentials::bearer(token).to_header().is_err() {
            return None;
        }
        let lifetime = seconds
            .map(Duration::from_secs)
            .or_else(|| jwt_lifetime(token, answer));
        let usable = lifetime.map(|lifetime| lifetime - MARGIN.min(lifetime / 10));
        Some(Self {
            token: Some(Secret::new(token.to_owned())),
            refresh_token: None,
            expires: usable.and_then(|usable| SystemTime::now().checked_add(usable)),
        })
    }

    pub fn has_expired(&self) -> bool {
        self.expires.is_some_and(|end| end <= SystemTime::now())
    }
}

/// Counted by the server's clock, which may differ from ours.
fn jwt_lifetime(token: &str, answer: &Response) -> Option<Duration> {
    let end = Duration::try_from_secs_f64(jwt_claim(token, "exp")?.as_f64()?).ok()?;
    let now = answer
        .header("date")
        .and_then(dates::parse_system_time)
        .unwrap_or_else(SystemTime::now);
    Some(end.saturating_sub(now.duration_since(SystemTime::UNIX_EPOCH).ok()?))
}

/// Whether `text` is three parts of Base64, of which the first is a JSON object.
pub(super) fn is_jwt(text: &str) -> bool {
    let is_allowed = |each: char| each.is_ascii_alphanumeric() || "-_.=".contains(each);
    text.starts_with("eyJ") && text.split('.').count() == 3 && text.chars().all(is_allowed)
}

/// A claim of a JWT. The signature is not checked: the token came straight from its issuer, and its
/// claims decide only when it is renewed and where pages are cached.
pub(super) fn jwt_claim(token: &str, name: &str) -> Option<Value> {
    let payload = BASE64_URL_SAFE_NO_PAD
        .decode(token.split('.').nth(1)?.trim_end_matches('='))
        .ok()?;
    serde_json::from_slice::<Value>(&payload)
        .ok()?
        .get(name)
        .cloned()
}
