//! The one-time values that hydrus wants beside Basic credentials.
//!
//! It hands one out in the `X-Authentication` header of each 401, and accepts it once, within a
//! minute. A read is simply repeated with it. A write is never repeated, so it needs one first.
//! Opening a form reads its target, so a URL that hands them out is known by then, even if the
//! user gives credentials only later.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use http::header::AUTHORIZATION;
use http::{HeaderName, HeaderValue};
use url::{Origin, Url};

use super::transport::TransportState;
use super::wire::Request;
use super::{Progress, Response};
use crate::Error;
use crate::base::sync::lock;

const HEADER: HeaderName = HeaderName::from_static("x-authentication");
const USABLE_FOR: Duration = Duration::from_secs(45);
const SEND_AGAIN: &str = "This server wants a one-time value that it gives only with a refusal. \
    Send the write again in this run";

#[derive(Default)]
pub(super) struct Nonces(Mutex<HashMap<Origin, NonceSupply>>);

/// Where the next value for an origin can come from.
#[derive(Default)]
struct NonceSupply {
    /// A URL that answers a GET with one.
    challenger: Option<Url>,
    /// One that came with a refused write, for when the user sends it again.
    spare: Option<(HeaderValue, Instant)>,
}

impl Nonces {
    fn with_supply<T>(&self, url: &Url, action: impl FnOnce(&mut NonceSupply) -> T) -> T {
        action(lock(&self.0).entry(url.origin()).or_default())
    }
}

impl TransportState {
    pub(super) async fn read_with_nonce(
        &self,
        mut request: Request,
        progress: Option<&Progress>,
    ) -> Result<Response, Error> {
        let response = self.read_once(&request, progress).await?;
        let Some(nonce) = offered_nonce(&response) else {
            return Ok(response);
        };
        let url = &request.url;
        self.nonces
            .with_supply(url, |supply| supply.challenger = Some(url.clone()));
        if !is_signed(&request) {
            return Ok(response);
        }
        request.headers.insert(HEADER, nonce);
        self.read_once(&request, progress).await
    }

    pub(super) async fn write_with_nonce(&self, mut request: Request) -> Result<Response, Error> {
        if is_signed(&request)
            && let Some(nonce) = self.unused_nonce(&request.url).await
        {
            request.headers.insert(HEADER, nonce);
        }
        let response = self.write_once(&request).await?;
        if let Some(nonce) = offered_nonce(&response) {
            if is_signed(&request) && !request.headers.contains_key(HEADER) {
                self.warnings.add(SEND_AGAIN.to_owned());
            }
            let spare = Some((nonce, Instant::now()));
            self.nonces.with_supply(&request.url, |supply| {
                supply.spare = spare;
                supply.challenger.get_or_insert_with(|| request.url.clone());
            });
        }
        Ok(response)
    }

    async fn unused_nonce(&self, url: &Url) -> Option<HeaderValue> {
        let take = |supply: &mut NonceSupply| (supply.spare.take(), supply.challenger.clone());
        match self.nonces.with_supply(url, take) {
            (Some((nonce, received)), _) if received.elapsed() < USABLE_FOR => Some(nonce),
            (_, challenger) => {
                let (request, _) = self.read_request(challenger?);
                offered_nonce(&self.read_once(&request, None).await.ok()?)
            }
        }
    }
}

fn is_signed(request: &Request) -> bool {
    request.headers.contains_key(AUTHORIZATION)
}

fn offered_nonce(response: &Response) -> Option<HeaderValue> {
    if response.status() != 401 {
        return None;
    }
    let mut nonce = HeaderValue::try_from(response.header(HEADER.as_str())?).ok()?;
    nonce.set_sensitive(true);
    Some(nonce)
}
