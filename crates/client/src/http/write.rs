//! A write: sent once, then the cache is told and the result is fetched.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, IF_MATCH};
use http::{HeaderValue, Method};
use url::Url;

use super::identity::StandingHeaders;
use super::read::redirect_target;
use super::sign_in_page::is_turned_away;
use super::transport::{TransportState, web_url};
use super::wire::Request;
use super::{CacheUse, Fetch, Response, headers};
use crate::Error;
use crate::base::method::is_safe_method;

impl TransportState {
    pub(super) async fn send(
        &self,
        method: &str,
        url: &Url,
        headers: &[(String, String)],
        body: Option<Vec<u8>>,
    ) -> Result<Response, Error> {
        let parsed = Method::try_from(method).map_err(|_| Error::Settings {
            reason: format!("{method:?} is not an HTTP method"),
        })?;
        let body = Bytes::from(body.unwrap_or_default());
        if is_safe_method(method) {
            return self.send_safe(parsed, web_url(url)?, headers, body).await;
        }
        self.check_writable()?;
        let url = web_url(url)?;
        self.check_confinement(&url)?;
        let request = self.write_request(parsed, url.clone(), headers, body)?;
        let outcome = self.write_signed(request).await;
        self.cache.invalidate(outdated_urls(&url, &outcome)).await;
        Ok(self.follow_write_redirect(outcome?).await)
    }

    fn check_writable(&self) -> Result<(), Error> {
        let reason = if self.network.is_offline() {
            "writes need the network, and offline mode is on"
        } else if self.network.is_read_only() {
            "read-only mode is on"
        } else {
            return Ok(());
        };
        Err(Error::HeldBack {
            reason: reason.to_owned(),
        })
    }

    fn write_request(
        &self,
        method: Method,
        url: Url,
        own_headers: &[(String, String)],
        body: Bytes,
    ) -> Result<Request, Error> {
        let mut own = headers::parse_all(own_headers)?;
        let StandingHeaders {
            mut headers,
            caller,
            ..
        } = self.identity.standing_headers(&url);
        // The form's values for these are defaults. A user who names a version means that one.
        for name in [CONTENT_TYPE, IF_MATCH] {
            if headers.contains_key(&name) {
                own.remove(name);
            }
        }
        headers.extend(own);
        if body.is_empty() && matches!(method, Method::POST | Method::PUT | Method::PATCH) {
            // Some servers answer 411 to these methods without a length.
            headers.insert(CONTENT_LENGTH, HeaderValue::from(0));
        }
        Ok(Request {
            method,
            url,
            headers,
            body,
            caller,
        })
    }

    /// Fetches the page that the answer to a write points to. If that fails, the answer stands.
    async fn follow_write_redirect(&self, answer: Response) -> Response {
        let status = answer.status();
        let Some(location) = answer.redirect() else {
            return answer;
        };
        let target = redirect_target(answer.url(), location);
        if let (301 | 307 | 308, Ok(target)) = (status, &target) {
            self.warnings.add(format!(
                "The server answered {status} and pointed to {target}. \
                 The write was not sent there, and may not have taken effect"
            ));
        }
        if matches!(status, 301 | 307 | 308) {
            return answer;
        }
        let fetch = Fetch {
            cache: CacheUse::Revalidate,
            ..Fetch::default()
        };
        let trouble = match async { self.get(&target?, &fetch).await }.await {
            Ok(page) if page.status() < 400 && !is_result(&answer, &page) => {
                self.warnings.add(format!(
                    "The server answered {status} and pointed to {}. The write may not have taken effect",
                    page.url()
                ));
                return answer;
            }
            Ok(page) if page.status() < 400 => return page,
            Ok(page) => format!("{} answered {}", page.url(), page.status()),
            Err(error) => error.to_string(),
        };
        self.warnings.add(format!(
            "The write was answered with {status}, but the page it points to failed: {trouble}"
        ));
        answer
    }
}

/// The URLs whose cached copies can no longer be relied on.
fn outdated_urls(target: &Url, outcome: &Result<Response, Error>) -> Vec<Url> {
    let response = match outcome {
        Ok(response) => response,
        Err(Error::OutcomeUnknown { .. }) => return vec![target.clone()],
        Err(_) => return Vec::new(),
    };
    match response.status() {
        // The resource is not as we knew it, or the write may have got halfway.
        404 | 409 | 410 | 412 | 500.. => vec![target.clone()],
        400.. => Vec::new(),
        _ => ["location", "content-location"]
            .into_iter()
            .filter_map(|name| redirect_target(target, response.header(name)?).ok())
            // RFC 9111, 4.4: one origin may not evict another's responses.
            .filter(|named| named.origin() == target.origin())
            .chain([target.clone()])
            // A query may only say how to write, as `?version=2` does.
            .chain(
                target
                    .query()
                    .and_then(|_| target.join(target.path()).ok())
                    .filter(|bare| bare.origin() == target.origin()),
            )
            .collect(),
    }
}

/// Whether the page that a write was redirected to is its result. An expired session is sent to a
/// sign-in page instead, mostly by a 302, and that page's 200 says nothing of the write.
fn is_result(answer: &Response, page: &Response) -> bool {
    let media_type = page.media_type().unwrap_or_default();
    !media_type.contains("html")
        && !is_turned_away(answer.url(), page.url())
        && (answer.status() == 303
            || page.url() == answer.url()
            || media_type == "application/ld+json")
}
