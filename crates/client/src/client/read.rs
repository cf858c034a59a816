//! From a response to a document: decoding, parsing and loading its contexts.

use std::sync::{Arc, atomic::Ordering};

use std::time::{Duration, Instant};

use futures_util::future::{BoxFuture, join_all};
use url::Url;

use super::{Client, held::Loaded};
use crate::{
    Error,
    base::iri,
    base::notice::Notices,
    base::sync::lock,
    document::{Document, Setting},
    html,
    http::{CacheUse, Fetch, Response},
    hydra::{Arrival, Detached, Status},
    jsonld::{self, Contexts, MAX_REMOTE_CONTEXTS, Remote, Source},
    page::{Body, Reading},
    repair::Repair,
};

const CONTEXT_REL: &str = "http://www.w3.org/ns/json-ld#context";

/// Runs work that may take long, off the threads that serve the network and the caller.
pub(super) async fn compute<T: Send + 'static>(
    url: &Url,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Error> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| Error::Unreadable { url: url.to_string(), cause: error.to_string() })
}

/// The absolute targets of a response's `Link` headers with this relation.
pub(super) fn linked(response: &Response, rel: &str) -> Option<String> {
    let link = response.links().into_iter().find(|link| link.has_rel(rel))?;
    Some(iri::resolve(response.url().as_str(), &link.target))
}

fn is_json_type(response: &Response) -> bool {
    response.media_type().is_some_and(|media_type| media_type.ends_with("json"))
}

/// A body that has been decoded and, if it is JSON, parsed.
struct Parsed {
    text: Option<String>,
    source: Option<Source>,
    references: Vec<String>,
    notices: Notices,
}

/// `strict` makes broken JSON an error. An error page or the answer to a write is shown whatever it is.
fn parse(response: &Response, strict: bool) -> Result<Parsed, Error> {
    let mut parsed = Parsed { text: None, source: None, references: Vec::new(), notices: Notices::default() };
    let Some(decoded) = response.decode() else {
        // An encoding that was understood has been taken off, and its header with it.
        if let Some(encoding) = response.header("content-encoding").filter(|_| strict && is_json_type(response)) {
            return Err(Error::Unreadable {
                url: response.url().to_string(),
                cause: format!("its Content-Encoding, {encoding}, is not supported"),
            });
        }
        return Ok(parsed);
    };
    decoded.remark.iter().for_each(|remark| parsed.notices.add(Repair::Encoding, remark));
    let (url, start) = (response.url(), decoded.text.trim_start());
    let is_file = url.scheme() == "file";
    let is_declared = (is_json_type(response) || is_file) && !start.is_empty();
    if is_declared || start.starts_with(['{', '[']) {
        match Source::read(&decoded.text, url.as_str(), true) {
            Ok(source) => {
                if !is_declared {
                    parsed.notices.add(Repair::MediaType, response.media_type().unwrap_or("none"));
                }
                parsed.references = jsonld::references(&decoded.text, url.as_str());
                parsed.source = Some(source);
            }
            Err(error) if strict && (is_declared || matches!(error, Error::Limit { .. })) => return Err(error),
            Err(_) => {}
        }
    }
    parsed.text = Some(decoded.text);
    Ok(parsed)
}

impl Client {
    /// Reads the answer to a GET or, given the operation's `statuses`, to a write.
    pub(super) async fn read(
        &self,
        response: Response,
        arrival: Arrival,
        statuses: Option<Vec<Status>>,
    ) -> Result<Reading, Error> {
        self.read_within(None, response, arrival, statuses).await
    }

    /// As [`Client::read`], but provisionally, with the keys as written, if the contexts take longer than `patience`.
    pub(super) async fn read_within(
        &self,
        patience: Option<Duration>,
        response: Response,
        arrival: Arrival,
        statuses: Option<Vec<Status>>,
    ) -> Result<Reading, Error> {
        let mut is_provisional = false;
        let (url, answer) = (response.url().clone(), response.clone());
        let asked_at = Instant::now().checked_sub(response.elapsed()).unwrap_or_else(Instant::now);
        let strict = statuses.is_none() && response.status() < 400;
        let Parsed { text, source, references, notices } = compute(&url, move || parse(&answer, strict)).await??;
        let is_text = text.is_some();
        let text = Arc::new(text.unwrap_or_default());
        let body = match source {
            Some(source) => {
                let loading = self.contexts(&response, &source, references.clone());
                let loaded = match patience.filter(|_| strict) {
                    Some(patience) => tokio::time::timeout(patience, loading).await.ok(),
                    None => Some(loading.await),
                };
                is_provisional = loaded.is_none();
                let contexts = match loaded {
                    Some(Err(error)) if strict => return Err(error),
                    Some(other) => other.unwrap_or_default(),
                    // Under a root of its own, so that nothing processed without them is kept.
                    None => {
                        let built_in = references
                            .into_iter()
                            .filter_map(|url| jsonld::builtin::context(&url).map(|context| (url, context)));
                        Contexts { remote: built_in.collect(), ..Contexts::default() }
                    }
                };
                let named_by = |header| response.header(header).map(|target| iri::resolve(url.as_str(), target));
                // A write's URL names its target, and the answer is often about something else.
                let own = if statuses.is_none() { Some(url.to_string()) } else { named_by("location") };
                let names = own.into_iter().chain(named_by("content-location")).collect();
                let setting = Setting { base: url.to_string(), names, contexts, languages: self.0.languages.clone() };
                let text = text.clone();
                compute(&url, move || {
                    let document = Document::read(text, source, setting);
                    let detached = Detached::find(&document);
                    Body::Data(Arc::new(document), detached)
                })
                .await?
            }
            None if !is_text && !response.body().is_empty() => Body::Binary,
            None if text.trim().is_empty() => Body::Empty,
            None if response
                .media_type()
                .map_or(text.trim_start().starts_with('<'), |media_type| media_type.contains("html")) =>
            {
                let text = text.clone();
                Body::Html(compute(&url, move || html::read(&text)).await?)
            }
            None => Body::Text,
        };
        Ok(Reading { response, text, body, notices, arrival, asked_at, is_provisional, statuses })
    }

    /// Loads every context that a document needs, side by side.
    async fn contexts(&self, response: &Response, source: &Source, references: Vec<String>) -> Result<Contexts, Error> {
        let url = response.url();
        let own = self.0.settings.context.as_ref().filter(|_| self.is_home(url)).map(Url::to_string);
        // JSON-LD ignores the header on its own media type; a body with no context still needs it.
        let is_self_contained =
            response.media_type() == Some("application/ld+json") && source.json.get("@context").is_some();
        let by_header = linked(response, CONTEXT_REL)
            .filter(|_| !is_self_contained)
            .map(|target| iri::encode(&target).into_owned());
        let external = own.clone().or(by_header);
        let root = lock(&self.0.scope).clone();
        let mut contexts = Contexts { root, external: external.clone(), ..Contexts::default() };
        // Each context, and whether what named it may name a local file.
        let is_local = url.scheme() == "file";
        let mut wanted: Vec<(String, bool)> = external
            .map(|url| (url, own.is_some()))
            .into_iter()
            .chain(references.into_iter().map(|url| (url, is_local)))
            .collect();
        let mut fetched = 0;
        while !wanted.is_empty() {
            let mut loads = indexmap::IndexMap::new();
            for (context, may_be_file) in wanted.drain(..).filter(|(context, _)| !contexts.remote.contains_key(context))
            {
                if !loads.contains_key(&context) {
                    fetched += usize::from(jsonld::builtin::context(&context).is_none());
                    if fetched > MAX_REMOTE_CONTEXTS {
                        return Err(Error::Limit {
                            url: url.to_string(),
                            limit: format!("{MAX_REMOTE_CONTEXTS} remote contexts"),
                        });
                    }
                    loads.insert(context.clone(), self.context(&context, may_be_file));
                }
            }
            let (urls, loads): (Vec<_>, Vec<_>) = loads.into_iter().unzip();
            for (context, loaded) in urls.into_iter().zip(join_all(loads).await) {
                let remote = loaded.unwrap_or_else(|cause| Arc::new(Remote::failed(&context, &cause)));
                wanted.extend(remote.references.iter().map(|inner| (inner.clone(), context.starts_with("file:"))));
                contexts.remote.insert(context, remote);
            }
        }
        Ok(contexts)
    }

    fn context(&self, url: &str, may_be_file: bool) -> BoxFuture<'static, Result<Arc<Remote>, String>> {
        let is_allowed = iri::is_http(url) || (may_be_file && url.starts_with("file:"));
        if let Some(result) = jsonld::builtin::context(url)
            .map(Ok)
            .or_else(|| (!is_allowed).then(|| Err("only http and https contexts are loaded".to_owned())))
        {
            return Box::pin(std::future::ready(result));
        }
        let (client, address) = (self.clone(), url.to_owned());
        self.0.contexts.get(url, || async move { client.load_context(&address).await })
    }

    async fn load_context(&self, url: &str) -> Loaded<Arc<Remote>> {
        let response = self.support(url).await?;
        let lifetime = response.fresh_for();
        let read = move || {
            let text = response.decode().ok_or("it is not text")?.text;
            jsonld::check_depth(&text, "it").map_err(|error| error.to_string())?;
            Remote::read(&text, response.url().as_str())
        };
        let remote = tokio::task::spawn_blocking(read).await.map_err(|error| error.to_string())??;
        Ok((Arc::new(remote), lifetime))
    }

    /// Gets a context or documentation: from the cache if the network fails, and by way of
    /// `rel="alternate"` if the URL is a web page. The caller has decided that a `file:` URL is allowed.
    pub(super) async fn support(&self, url: &str) -> Result<Response, String> {
        let mut response = self.get_or_cached(url).await?;
        let is_alternate = |link: &&crate::http::LinkHeader| {
            link.has_rel("alternate")
                && link.media_type.as_deref().is_some_and(|media_type| media_type.ends_with("json"))
        };
        let alternate =
            response.links().iter().find(is_alternate).map(|link| iri::resolve(response.url().as_str(), &link.target));
        if let Some(alternate) = alternate.filter(|alternate| iri::is_http(alternate) && !is_json_type(&response)) {
            response = self.get_or_cached(&alternate).await?;
        }
        match response.status() {
            ..300 => Ok(response),
            status => Err(format!("{status} {}", response.reason())),
        }
    }

    async fn get_or_cached(&self, url: &str) -> Result<Response, String> {
        let url = iri::to_url(url).map_err(|error| error.to_string())?;
        let with = |cache| Fetch { cache, ..Fetch::default() };
        let cache = if self.0.was_refreshed.load(Ordering::Relaxed) { CacheUse::Revalidate } else { CacheUse::Normal };
        let cause = match self.get(&url, with(cache)).await {
            Err(Error::Network { cause, .. }) => cause,
            Err(error @ Error::Timeout { .. }) => error.to_string(),
            other => return other.map_err(|error| error.to_string()),
        };
        let copy = self.get(&url, with(CacheUse::Only)).await.map_err(|_| cause.clone())?;
        self.0.transport.warn(format!("The cached copy of {url} is used, unconfirmed: {cause}"));
        Ok(copy)
    }
}
