//! The client: gets pages, and keeps the contexts and documentation that they share.

mod busy;
mod contexts;
mod descriptions;
mod discover;
mod forms;
#[cfg(fuzzing)]
pub mod fuzzing;
mod inspect;
mod json_formats;
mod openapi;
mod options;
mod read;
mod settings;
mod shared_loads;
mod sign_in;
mod suggest;
mod walk;
mod watch;
mod writes;

use std::{
    collections::HashMap,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use discover::gaps;
use futures_util::FutureExt;
pub use inspect::Fault;
use read::{Depth, off_thread};
pub use settings::Settings;
use shared_loads::SharedLoadCache;
use url::Url;
pub use walk::{Batch, Walk, WalkError};
pub use watch::{Revision, Watch, WatchEvent};

use crate::{
    base::{error::Error, notice::Notices, secret::is_secret_parameter, sync::lock},
    description::hydra::{DocumentationIndex, HydraApi},
    http::{CredentialMask, Credentials, Exchange, Fetch, Network, Progress, Response, Transport},
    model::{ClassInfo, LinkProvenance},
    page::{Page, ParsedResponse, Visit},
    syntax::jsonld::{RemoteContext, Scope},
};

/// A context that comes sooner than this is waited for, so that a page is not drawn twice in a blink.
const CONTEXT_PATIENCE: Duration = Duration::from_millis(40);

struct Shared {
    home: Url,
    settings: Settings,
    languages: Arc<[String]>,
    transport: Transport,
    contexts: SharedLoadCache<Arc<RemoteContext>>,
    descriptions: SharedLoadCache<Arc<DocumentationIndex>>,
    openapi: SharedLoadCache<openapi::Reading>,
    /// The root under which processed contexts are kept.
    scope: Mutex<Arc<Scope>>,
    /// The documentation that each origin last linked to.
    documented: Mutex<HashMap<String, String>>,
    /// The same for OpenAPI.
    service_descriptions: Mutex<HashMap<String, String>>,
    was_refreshed: AtomicBool,
    last_write: Mutex<Option<Instant>>,
    waiting: Mutex<busy::Waiting>,
}

/// A client for one API. Clones are cheap and share connections, contexts and documentation.
///
/// Its methods must be called within a tokio runtime.
#[derive(Clone)]
pub struct Client(Arc<Shared>);

impl std::fmt::Debug for Client {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Client")
            .field("home", &self.home().as_str())
            .finish_non_exhaustive()
    }
}

/// Clients are equal when one is a clone of the other.
impl PartialEq for Client {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Client {
    /// A client whose credentials go to the origin of `home`, the API's entry point.
    pub fn new(home: &Url, settings: Settings) -> Result<Client, Error> {
        Ok(Client(Arc::new(Shared {
            transport: Transport::new(home, settings.network.clone())?,
            home: Visit::new(home.clone()).url,
            languages: settings.languages.as_slice().into(),
            settings,
            contexts: SharedLoadCache::default(),
            descriptions: SharedLoadCache::default(),
            scope: Mutex::default(),
            documented: Mutex::default(),
            service_descriptions: Mutex::default(),
            openapi: SharedLoadCache::default(),
            was_refreshed: AtomicBool::new(false),
            last_write: Mutex::default(),
            waiting: Mutex::default(),
        })))
    }

    /// The entry point that it was made for.
    pub fn home(&self) -> &Url {
        &self.0.home
    }

    /// Its network options.
    pub fn network(&self) -> &Network {
        self.0.transport.network()
    }

    /// Whether `url` is on the entry point's origin or on one that is trusted with its credentials.
    pub fn is_trusted(&self, url: &Url) -> bool {
        self.0.transport.is_trusted(url)
    }

    fn is_own_api(&self, url: &Url) -> bool {
        url.scheme() == "file" || self.is_trusted(url)
    }

    /// Uses these credentials from now on. Documentation is fetched again, since it may differ by user.
    pub fn set_credentials(&self, credentials: Credentials) {
        self.0.transport.set_credentials(credentials);
        self.refresh();
    }

    /// Forgets contexts and documentation, so that the next page asks for them again.
    pub fn refresh(&self) {
        self.0.was_refreshed.store(true, Ordering::Relaxed);
        self.forget_what_was_loaded();
    }

    fn forget_what_was_loaded(&self) {
        self.0.contexts.clear();
        self.0.descriptions.clear();
        self.0.openapi.clear();
        self.forget_processed_contexts();
    }

    fn forget_processed_contexts(&self) {
        *lock(&self.0.scope) = Arc::default();
    }

    /// The latest requests, oldest first, with credentials masked.
    pub fn log(&self) -> Vec<Exchange> {
        self.0.transport.log()
    }

    /// How many reads it has sent. Redirects, repeats, contexts and documentation count; the cache's answers do not.
    pub fn reads(&self) -> u64 {
        self.0.transport.reads()
    }

    /// Makes every read fail with [`Error::Limit`] once it has sent so many [in all](Client::reads).
    pub fn limit_reads(&self, max_reads: u64) {
        self.0.transport.limit_reads(max_reads);
    }

    /// The credentials that a request to `url` would carry now: in headers, in cookies and in the entry point's query.
    pub fn credential_mask(&self, url: &Url) -> CredentialMask {
        let masked = self.0.transport.headers_for(url, false);
        let mut headers = self.0.transport.headers_for(url, true);
        headers.retain(|header| !masked.contains(header));
        let parameters = self.home().query_pairs();
        let parameters = parameters.filter(|(name, _)| is_secret_parameter(name));
        CredentialMask::new(
            &headers,
            parameters.map(|(_, value)| value.into()).collect(),
        )
    }

    /// What has gone wrong on this machine since the last call, such as a cache that cannot be written.
    pub fn take_warnings(&self) -> Vec<String> {
        self.0.transport.take_warnings()
    }

    async fn get(&self, url: &Url, fetch: Fetch) -> Result<Response, Error> {
        match url.scheme() {
            "file" if fetch.is_auxiliary || !self.network().is_confined => {
                self.0.transport.read_file(url).await
            }
            _ => self.get_when_ready(url, fetch).await,
        }
    }

    /// Gets a response and does not read it.
    pub async fn download(&self, visit: impl Into<Visit>) -> Result<Response, Error> {
        let visit = visit.into();
        self.get(&visit.url, visit.fetch).await
    }

    async fn get_and_read(
        &self,
        visit: Visit,
        patience: Option<Duration>,
    ) -> Result<Arc<ParsedResponse>, Error> {
        self.0.descriptions.expire();
        self.0.openapi.expire();
        if self.0.contexts.expire() {
            self.forget_processed_contexts();
        }
        let response = self.get(&visit.url, visit.fetch).await?;
        // Started now, the documentation loads beside the page's contexts.
        // What the user gave may be OpenAPI, and is looked at first.
        if self.0.settings.documentation.is_none()
            && let Some(url) = self.announced_documentation(&response)
        {
            drop(self.description(&url));
        }
        self.start_loading_openapi(&response);
        let provenance = LinkProvenance {
            fragment: visit.url.fragment().map(str::to_owned),
            ..visit.provenance
        };
        Ok(Arc::new(
            self.read_within(patience, Depth::Whole, response, provenance, None)
                .await?,
        ))
    }

    /// Gets a page with all that describes it. A 4xx or 5xx answer is a page too.
    pub async fn open(&self, visit: impl Into<Visit>) -> Result<Page, Error> {
        self.finish(self.get_and_read(visit.into(), None).await?)
            .await
    }

    /// Gets a page without waiting for documentation that is not loaded yet.
    ///
    /// Nor does it wait long for a remote context: the page then has its keys as written, and no operations.
    /// If the page is not [complete](Page::is_complete), [`Client::describe`] finishes it.
    pub async fn fetch(&self, visit: impl Into<Visit>) -> Result<Page, Error> {
        let mut visit = visit.into();
        visit.fetch.is_urgent = true;
        let parsed = self.get_and_read(visit, Some(CONTEXT_PATIENCE)).await?;
        // Polling once starts the loads, and finishes only if all of them are in memory already.
        let (Some((api, notices)), false) =
            (self.discover(&parsed).now_or_never(), parsed.is_provisional)
        else {
            return self
                .assemble(&parsed, HydraApi::default(), Default::default(), false)
                .await;
        };
        let page = self
            .assemble(&parsed, api.clone(), notices.clone(), true)
            .await?;
        let mut wider = page.api().clone();
        match self
            .dereference(&mut wider, &page, |api| gaps(api, &page))
            .now_or_never()
        {
            Some(false) => Ok(page),
            Some(true) => self.finish(parsed).await,
            None => self.assemble(&parsed, api, notices, false).await,
        }
    }

    /// The same page with all that describes it.
    pub async fn describe(&self, page: &Page) -> Result<Page, Error> {
        let first = page.parsed();
        if !first.is_provisional {
            return self.finish(first.clone()).await;
        }
        let parsed = self
            .read(first.response.clone(), first.provenance.clone(), None)
            .await?;
        self.finish(Arc::new(ParsedResponse {
            asked_at: first.asked_at,
            ..parsed
        }))
        .await
    }

    /// The title of the resource at a link, read without its documentation.
    ///
    /// A download of more than a megabyte is given up, since a title is not worth it, and
    /// a redirect to another origin is not followed.
    pub async fn title(&self, href: &str) -> Result<Option<String>, Error> {
        const WORTHWHILE: u64 = 1 << 20;
        let progress = Progress::default();
        let grows_too_large = async {
            while progress.total().unwrap_or(0).max(progress.received()) <= WORTHWHILE {
                tokio::time::sleep(Duration::from_millis(5)).await;
            }
        };
        let mut visit = Visit::link(href)?.with_progress(progress.clone());
        visit.fetch.stays_on_origin = true;
        let response = tokio::select! {
            response = self.download(visit) => response?,
            () = grows_too_large => return Ok(None),
        };
        if response.body().len() as u64 > WORTHWHILE {
            return Ok(None);
        }
        let parsed = self.read(response, Default::default(), None).await?;
        if parsed.response.status() >= 300 {
            return Ok(None);
        }
        Ok(parsed.document().and_then(|document| document.root.title()))
    }

    /// Every class that the page's documentation describes, with its collection where it has one.
    pub async fn classes(&self, page: &Page) -> Result<Vec<ClassInfo>, Error> {
        let mut api = page.api().clone();
        self.add_entry_point(&mut api, page.parsed()).await;
        off_thread(page.url(), move || api.class_infos()).await
    }

    async fn assemble(
        &self,
        parsed: &Arc<ParsedResponse>,
        api: HydraApi,
        notices: Notices,
        complete: bool,
    ) -> Result<Page, Error> {
        let owned = parsed.clone();
        off_thread(parsed.response.url(), move || {
            Page::new(owned, api, &notices, complete)
        })
        .await
    }

    async fn finish(&self, parsed: Arc<ParsedResponse>) -> Result<Page, Error> {
        let (api, notices) = self.discover(&parsed).await;
        let mut page = self.assemble(&parsed, api, notices.clone(), true).await?;
        // A class that was fetched may bring operations, which expect further classes.
        for _ in 0..2 {
            let mut api = page.api().clone();
            if page.problem().is_some()
                || !self
                    .dereference(&mut api, &page, |api| gaps(api, &page))
                    .await
            {
                break;
            }
            page = self.assemble(&parsed, api, notices.clone(), true).await?;
        }
        Ok(page)
    }
}
