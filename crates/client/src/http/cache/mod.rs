//! A private HTTP cache on disk (RFC 9111), which doubles as the store for offline use.

mod entry;
mod folder;
mod index;
mod last_user;
mod pending;
mod policy;

use std::io;
use std::path::Path;
use std::sync::Arc;

use futures_util::{FutureExt, future::OptionFuture};
use tokio::task::spawn_blocking;
use url::Url;

use self::entry::Head;
use self::folder::Folder;
use self::index::index_key;
use self::pending::Pending;
use super::log::{Warnings, trace_cache};
use super::wire::Request;
use super::{Network, Response};

pub(super) use self::entry::{StoredResponse, Validation};
pub(super) use self::folder::Key;
pub(crate) use self::index::IndexSlot;

/// A smaller body is stored in less than a millisecond, which is not worth doing in the background.
const LARGE_BODY: usize = 512 << 10;

/// Removes the cached responses in `dir`, and nothing else. Returns the number of bytes freed.
///
/// # Errors
/// If the folder cannot be read or an entry cannot be removed. A missing folder is an empty cache.
pub fn clear_cache(dir: &Path) -> io::Result<u64> {
    Folder::new(dir, 0).clear()
}

/// Which stored copies are worth reading.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Any,
    /// One that is fresh, or that the server can confirm.
    Reusable,
}

pub(super) struct Cache {
    folder: Option<Arc<Folder>>,
    insecure: bool,
    warnings: Arc<Warnings>,
    pending: Pending,
}

impl Cache {
    pub fn new(network: &Network, warnings: Arc<Warnings>) -> Self {
        let dir = network.cache_dir.as_deref();
        Self {
            folder: dir.map(|dir| Arc::new(Folder::new(dir, network.cache_size))),
            insecure: network.is_insecure(),
            warnings,
            pending: Pending::default(),
        }
    }

    pub async fn find(
        &self,
        key: &Key,
        request: &Request,
        wanted: Wanted,
    ) -> Option<StoredResponse> {
        let folder = Arc::clone(self.folder.as_ref()?);
        self.pending.wait_for(|other| other == key).await;
        let by_language = language_key(key, request);
        let (key, request, insecure) = (key.clone(), request.clone(), self.insecure);
        let suits = move |head: &Head| {
            // What came over an unchecked connection must not stand in for a checked one.
            let reusable = || (insecure || !head.unverified) && head.is_reusable(&request);
            // Online, such a copy will do only if today's header could not have brought a better format.
            let is_inherited = || {
                (wanted == Wanted::Any || head.is_json_ld()) && head.is_from_first_release(&request)
            };
            (head.is_variant_for(&request) || is_inherited())
                && (wanted == Wanted::Any || reusable())
        };
        let reading = spawn_blocking(move || {
            [&key, &by_language]
                .iter()
                .find_map(|name| StoredResponse::read(folder.open(name).ok()?, key.clone(), &suits))
        });
        reading.await.ok()?
    }

    /// Stores a response if that is allowed, and returns it with its lifetime filled in.
    ///
    /// With `is_urgent`, a large one is returned while it is still being written.
    pub async fn store(
        &self,
        key: &Key,
        request: &Request,
        mut response: Response,
        is_urgent: bool,
    ) -> Response {
        let unverified = self.insecure && request.url.scheme() == "https";
        let entry = StoredResponse::new(key.clone(), request, &response, unverified);
        let policy = entry.policy(request);
        response.fresh_for = policy.fresh_for();
        self.pending.wait_for(|other| other == key).await;
        let varies = response
            .header_list("vary")
            .iter()
            .any(|name| name.eq_ignore_ascii_case("accept-language"));
        let (plain, by_language) = (key.clone(), language_key(key, request));
        if policy.is_worth_keeping() && response.status() < 500 {
            response.stored_as = Some(key.clone());
            match response.fresh_for {
                Some(left) => trace_cache(
                    &request.url,
                    &format!("may be stored, and is fresh for {} s", left.as_secs()),
                ),
                None => trace_cache(
                    &request.url,
                    "may be stored, but must be confirmed before each use",
                ),
            }
            let store = move |folder: &Folder| {
                // The plain name is looked up first, so an older answer there would hide this one.
                if varies {
                    folder.remove(&plain)?;
                }
                folder.store(
                    if varies { &by_language } else { &plain },
                    &entry.to_parts()?,
                )
            };
            let storing = self.change_folder(store);
            if is_urgent && response.body().len() >= LARGE_BODY {
                self.pending.add(key.clone(), storing);
            } else {
                storing.await;
            }
        } else if supersedes(response.status()) {
            trace_cache(
                &request.url,
                "may not be stored, and any earlier copy is dropped",
            );
            self.forget(key, request).await;
        } else {
            trace_cache(&request.url, "got an answer that is not stored");
        }
        response
    }

    /// Removes the copy that `request` would find.
    pub async fn forget(&self, key: &Key, request: &Request) {
        self.pending.wait_for(|other| other == key).await;
        let names = [index_key(key), key.clone(), language_key(key, request)];
        self.change_folder(move |folder| {
            names
                .iter()
                .map(|name| folder.remove(name))
                .fold(Ok(()), Result::and)
        })
        .await;
    }

    /// Forgets these URLs for every identity.
    pub async fn invalidate(&self, urls: Vec<Url>) {
        for url in &urls {
            trace_cache(url, "is dropped for all credentials");
        }
        self.pending.wait_for(|_| true).await;
        self.change_folder(move |folder| urls.iter().try_for_each(|url| folder.remove_url(url)))
            .await;
    }

    /// Starts `action` at once. The future only waits for its end.
    fn change_folder<F>(&self, action: F) -> impl Future<Output = ()> + Send + use<F>
    where
        F: FnOnce(&Folder) -> io::Result<()> + Send + 'static,
    {
        let warnings = Arc::clone(&self.warnings);
        let change = move |folder: &Folder| {
            if let Err(error) = action(folder) {
                // The kind alone, since the full text names a different file each time.
                warnings.once(format!(
                    "The cache in {} cannot be written ({}), so pages are not kept for offline use",
                    folder.path().display(),
                    error.kind()
                ));
            }
        };
        let task = self
            .folder
            .clone()
            .map(|folder| spawn_blocking(move || change(&folder)));
        OptionFuture::from(task).map(drop)
    }
}

/// Whether an answer says what the resource now is, or that it is no more. Other errors may pass.
fn supersedes(status: u16) -> bool {
    status != 304 && matches!(status, ..400 | 404 | 410 | 451)
}

/// The name under which an answer that varies by language is kept, so that each language has its own copy.
fn language_key(key: &Key, request: &Request) -> Key {
    key.narrowed(
        request
            .headers
            .get(http::header::ACCEPT_LANGUAGE)
            .map_or(&[], |value| value.as_bytes()),
    )
}
