//! The one door to the network.
//!
//! Only methods that the layers above may call are here. The work is in `read`, `write`, `sign_in`,
//! `nonce` and `wire`, each of which adds its step to [`TransportState`].

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::Instant;

use bytes::Bytes;
use http::Method;
use url::Url;

use super::cache::{Cache, IndexSlot};
use super::clients::Clients;
use super::events::{Authorization, StreamAnswer};
use super::identity::{Identity, StandingHeaders};
use super::log::{Log, Warnings};
use super::nonce::Nonces;
use super::sign_in::{AskApproval, SignInMethod};
use super::wire::Request;
use super::{Credentials, Exchange, Fetch, Network, Response, body, headers};
use crate::Error;

/// Makes requests for one API. Clones share connections, credentials and the log.
#[derive(Clone)]
pub(crate) struct Transport(Arc<TransportState>);

pub(super) struct TransportState {
    pub network: Network,
    pub identity: Identity,
    pub clients: Clients,
    pub cache: Cache,
    pub nonces: Nonces,
    pub log: Log,
    pub warnings: Arc<Warnings>,
    /// Whether there may be kept connections.
    pub has_connected: AtomicBool,
    /// How many reads have gone to the network, and how many may.
    pub reads: AtomicU64,
    pub max_reads: AtomicU64,
    /// For work that goes on when its request is cancelled.
    pub this: Weak<Self>,
}

impl Transport {
    /// `home` is the entry point: its origin is trusted, and its userinfo counts as credentials.
    pub fn new(home: &Url, network: Network) -> Result<Self, Error> {
        let warnings = Arc::new(Warnings::default());
        let clients = Clients::new(&network)?;
        let identity = Identity::new(home, &network, clients.certificate_digest(), &warnings)?;
        Ok(Self(Arc::new_cyclic(|this| TransportState {
            this: this.clone(),
            identity,
            cache: Cache::new(&network, Arc::clone(&warnings)),
            nonces: Nonces::default(),
            log: Log::default(),
            has_connected: AtomicBool::new(false),
            reads: AtomicU64::new(0),
            max_reads: AtomicU64::new(u64::MAX),
            clients,
            warnings,
            network,
        })))
    }

    pub fn network(&self) -> &Network {
        &self.0.network
    }

    /// Reads an http(s) URL through the cache, following redirects. A 4xx or 5xx is `Ok`.
    pub async fn get(&self, url: &Url, fetch: Fetch) -> Result<Response, Error> {
        timed(self.0.get(url, &fetch)).await
    }

    /// The headers of one URL, from the server. No redirect is followed and no sign-in renewed.
    pub async fn head(&self, url: &Url) -> Result<Response, Error> {
        if self.0.network.is_offline() {
            return Err(Error::NotCached {
                url: requestable_form(url).to_string(),
            });
        }
        let request = Request {
            method: Method::HEAD,
            ..self.0.read_request(web_url(url)?).0
        };
        timed(self.0.read_once(&request, None)).await
    }

    /// Opens a stream of server-sent events. No redirect is followed and no sign-in renewed.
    pub async fn open_events(
        &self,
        url: &Url,
        last_event_id: Option<&str>,
        authorization: Authorization,
    ) -> Result<StreamAnswer, Error> {
        Box::pin(self.0.open_events(url, last_event_id, authorization)).await
    }

    /// Reads a `file:` URL. Only for one that the user named, never for one from a document.
    pub async fn read_file(&self, url: &Url) -> Result<Response, Error> {
        timed(body::read_file(url, self.0.network.max_size)).await
    }

    /// Sends a write exactly once. A safe method is sent as a read, but past the cache.
    ///
    /// `headers` replace standing ones of the same name, except a `Content-Type` or an `If-Match`
    /// that the user set for a write.
    pub async fn send(
        &self,
        method: &str,
        url: &Url,
        headers: &[(String, String)],
        body: Option<Vec<u8>>,
    ) -> Result<Response, Error> {
        timed(self.0.send(method, url, headers, body)).await
    }

    /// The standing headers for a URL, named as on the wire. Secrets are masked unless `reveal`.
    pub fn headers_for(&self, url: &Url, reveal: bool) -> Vec<(String, String)> {
        let StandingHeaders {
            headers: mut standing,
            caller,
            ..
        } = self.0.identity.standing_headers(url);
        if let Some(account) = &caller.account {
            account.sign(&mut standing);
        }
        if let Some(cookies) = &caller.cookies {
            cookies.add_to(&mut standing, url);
        }
        let pairs = if reveal {
            headers::revealed(&standing)
        } else {
            headers::masked(&standing)
        };
        let capitalised = |(name, value): (String, String)| (title_case(&name), value);
        pairs.into_iter().map(capitalised).collect()
    }

    /// What an earlier run stored in `slot`, if that still holds.
    pub async fn find_index(&self, slot: &IndexSlot) -> Option<Bytes> {
        self.0.cache.find_index(slot).await
    }

    pub async fn store_index(&self, slot: IndexSlot, index: Vec<u8>) {
        self.0.cache.store_index(slot, index).await;
    }

    /// Whether credentials go to this URL.
    pub fn is_trusted(&self, url: &Url) -> bool {
        self.0.identity.is_trusted(url)
    }

    /// Gets a token or a cookie, which replaces the credentials.
    pub async fn sign_in(&self, method: SignInMethod, ask: AskApproval<'_>) -> Result<(), Error> {
        Box::pin(self.0.sign_in(method, ask)).await
    }

    /// Replaces the credentials, and with them the cookies and the part of the cache that is seen.
    pub fn set_credentials(&self, credentials: Credentials) {
        if let Err(error) = self.0.identity.set_credentials(&credentials) {
            let warning = format!("The credentials were not changed: {error}");
            self.0.warnings.add(warning);
        }
    }

    /// Tells the user of something, once in a run.
    pub fn warn(&self, warning: String) {
        self.0.warnings.once(warning);
    }

    pub fn reads(&self) -> u64 {
        self.0.reads.load(Relaxed)
    }

    pub fn limit_reads(&self, max_reads: u64) {
        self.0.max_reads.store(max_reads, Relaxed);
    }

    /// The latest requests of this run, oldest first.
    pub fn log(&self) -> Vec<Exchange> {
        self.0.log.exchanges()
    }

    /// Trouble that did not stop a request, since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        self.0.warnings.take()
    }
}

async fn timed(work: impl Future<Output = Result<Response, Error>>) -> Result<Response, Error> {
    let started = Instant::now();
    // Boxed, so that the futures of callers stay small.
    let mut response = Box::pin(work).await?;
    response.elapsed = started.elapsed();
    Ok(response)
}

fn title_case(name: &str) -> String {
    let mut starts_word = true;
    let convert = |each: char| {
        let capital = std::mem::replace(&mut starts_word, each == '-');
        if capital {
            each.to_ascii_uppercase()
        } else {
            each
        }
    };
    name.chars().map(convert).collect()
}

/// A URL without the parts that are never sent, stored or shown: userinfo and fragment.
pub(super) fn requestable_form(url: &Url) -> Url {
    let mut url = url.clone();
    // These fail only for a URL that cannot have userinfo.
    let _ = url.set_password(None);
    let _ = url.set_username("");
    url.set_fragment(None);
    url
}

/// The requestable form of an http(s) URL. Other schemes are refused, so that no server can have
/// a local file read.
pub(super) fn web_url(url: &Url) -> Result<Url, Error> {
    let url = requestable_form(url);
    match url.scheme() {
        "http" | "https" => Ok(url),
        scheme => Err(Error::InvalidUrl {
            reason: format!("only http: and https: URLs are fetched, not {scheme}:"),
            url: url.to_string(),
        }),
    }
}
