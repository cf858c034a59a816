//! Loads what a body refers to before it is read: its contexts, and with the same means its documentation.

use std::{
    collections::HashSet,
    sync::{Arc, atomic::Ordering},
};

use futures_util::future::{BoxFuture, join_all};
use url::Url;

use super::{
    Client,
    read::{is_json_type, link_target, off_thread},
    shared_loads::Loaded,
};
use crate::{
    base::{error::Error, iri, json, sync::lock},
    http::{CacheUse, Fetch, Response},
    syntax::jsonld::{self, Contexts, MAX_REMOTE_CONTEXTS, Mentions, RemoteContext, Source},
};

/// Far more than the terms of a context need, and few enough for all of a document's contexts to be in memory.
const MAX_CONTEXT_VALUES: usize = 200_000;

const CONTEXT_TYPES: &str = "application/ld+json, application/json;q=0.5, */*;q=0.1";

pub(super) const CONTEXT_REL: &str = "http://www.w3.org/ns/json-ld#context";

impl Client {
    /// Loads every context that a document needs, side by side. `references` are all that its `text` may name.
    pub(super) async fn load_contexts(
        &self,
        response: &Response,
        text: &Arc<String>,
        source: &Source,
        references: Vec<String>,
    ) -> Result<Contexts, Error> {
        let url = response.url();
        let own = match &self.0.settings.context {
            Some(own) if self.is_own_api(url) => Some(own.to_string()),
            _ => None,
        };
        // JSON-LD ignores the header on its own media type; a body with no context still needs it.
        let is_self_contained = response.media_type() == Some("application/ld+json")
            && source.json.get("@context").is_some();
        let by_header = match link_target(response, CONTEXT_REL) {
            Some(target) if !is_self_contained => Some(iri::encode(&target).into_owned()),
            _ => None,
        };
        let external = own.clone().or(by_header);
        let root = lock(&self.0.scope).clone();
        let mut contexts = Contexts {
            root,
            external: external.clone(),
            ..Contexts::default()
        };
        let is_local = url.scheme() == "file";
        let mut wanted: Vec<(String, bool)> = external
            .map(|url| (url, own.is_some()))
            .into_iter()
            .collect();
        // Most documents name contexts only at their top, where none can be inside a JSON literal.
        let at_top = source
            .json
            .get("@context")
            .map_or(&[][..], json::one_or_many)
            .iter()
            .filter_map(|entry| entry.as_str());
        let at_top: HashSet<String> = at_top
            .map(|entry| iri::encode(&iri::resolve(url.as_str(), entry)).into_owned())
            .collect();
        let (certain, doubtful): (Vec<String>, Vec<String>) =
            references.into_iter().partition(|context| {
                at_top.contains(context) || jsonld::builtin::context(context).is_some()
            });
        wanted.extend(certain.into_iter().map(|context| (context, is_local)));
        self.load_with_their_own(url, wanted, &mut contexts).await?;

        let mut mentions = Mentions::new(text.clone(), url.as_str());
        let mut has_more = !doubtful.is_empty();
        while has_more {
            let loaded = contexts.clone();
            let level;
            (level, mentions) =
                off_thread(url, move || (mentions.next_level(&loaded), mentions)).await?;
            has_more = !level.is_empty();
            self.load_with_their_own(
                url,
                level
                    .into_iter()
                    .map(|context| (context, is_local))
                    .collect(),
                &mut contexts,
            )
            .await?;
        }
        Ok(contexts)
    }

    /// Adds the `wanted` contexts of the document at `url`, and all that they name. Each comes with whether what
    /// named it may name a local file.
    async fn load_with_their_own(
        &self,
        url: &Url,
        mut wanted: Vec<(String, bool)>,
        contexts: &mut Contexts,
    ) -> Result<(), Error> {
        let mut fetched = contexts
            .remote
            .keys()
            .filter(|context| jsonld::builtin::context(context).is_none())
            .count();
        while !wanted.is_empty() {
            let mut loads = indexmap::IndexMap::new();
            for (context, may_be_file) in wanted
                .drain(..)
                .filter(|(context, _)| !contexts.remote.contains_key(context))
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
                let remote = loaded
                    .unwrap_or_else(|cause| Arc::new(RemoteContext::failed(&context, &cause)));
                wanted.extend(
                    remote
                        .references
                        .iter()
                        .map(|inner| (inner.clone(), context.starts_with("file:"))),
                );
                contexts.remote.insert(context, remote);
            }
        }
        Ok(())
    }

    pub(super) fn context(
        &self,
        url: &str,
        may_be_file: bool,
    ) -> BoxFuture<'static, Result<Arc<RemoteContext>, String>> {
        if let Some(built_in) = jsonld::builtin::context(url) {
            return Box::pin(std::future::ready(Ok(built_in)));
        }
        let is_allowed = iri::is_http(url) || (may_be_file && url.starts_with("file:"));
        if !is_allowed {
            return Box::pin(std::future::ready(Err(
                "only http and https contexts are loaded".to_owned(),
            )));
        }
        let (client, address) = (self.clone(), url.to_owned());
        self.0
            .contexts
            .get(url, || async move { client.load_context(&address).await })
    }

    async fn load_context(&self, url: &str) -> Loaded<Arc<RemoteContext>> {
        // A vocabulary often has its context at its own URL, and would answer in the format that the user prefers.
        let accept = self.network().accept.as_ref().map(|_| CONTEXT_TYPES);
        let response = self.fetch_auxiliary_document(url, accept).await?;
        let lifetime = response.fresh_for();
        let read = move || {
            let text = response.decode().ok_or("it is not text")?.text;
            json::check_depth(&text, "it").map_err(|error| error.to_string())?;
            json::check_values(&text, "it", MAX_CONTEXT_VALUES)
                .map_err(|error| error.to_string())?;
            RemoteContext::read(&text, response.url().as_str())
        };
        let remote = tokio::task::spawn_blocking(read)
            .await
            .map_err(|error| error.to_string())??;
        Ok((Arc::new(remote), lifetime))
    }

    /// Gets a context or documentation: from the cache if the network fails, and by way of
    /// `rel="alternate"` if the URL is a web page. The caller has decided that a `file:` URL is allowed.
    pub(super) async fn fetch_auxiliary_document(
        &self,
        url: &str,
        accept: Option<&str>,
    ) -> Result<Response, String> {
        let mut response = self.get_or_cached(url, accept).await?;
        let is_alternate = |link: &&crate::http::LinkHeader| {
            link.has_rel("alternate")
                && link
                    .media_type
                    .as_deref()
                    .is_some_and(|media_type| media_type.ends_with("json"))
        };
        let alternate = response
            .links()
            .iter()
            .find(is_alternate)
            .map(|link| iri::resolve(response.url().as_str(), &link.target));
        if let Some(alternate) =
            alternate.filter(|alternate| iri::is_http(alternate) && !is_json_type(&response))
        {
            response = self.get_or_cached(&alternate, accept).await?;
        }
        match response.status() {
            ..300 => Ok(response),
            status => Err(format!("{status} {}", response.reason())),
        }
    }

    pub(super) async fn get_or_cached(
        &self,
        url: &str,
        accept: Option<&str>,
    ) -> Result<Response, String> {
        let url = iri::to_url(url).map_err(|error| error.to_string())?;
        let headers: Vec<(String, String)> = accept
            .map(|types| ("Accept".to_owned(), types.to_owned()))
            .into_iter()
            .collect();
        let with = |cache| Fetch {
            cache,
            headers: headers.clone(),
            is_auxiliary: true,
            ..Fetch::default()
        };
        let cache = if self.0.was_refreshed.load(Ordering::Relaxed) {
            CacheUse::Revalidate
        } else {
            CacheUse::Normal
        };
        let cause = match self.get(&url, with(cache)).await {
            Err(Error::Network { cause, .. }) => cause,
            Err(error @ Error::Timeout { .. }) => error.to_string(),
            other => return other.map_err(|error| error.to_string()),
        };
        let copy = self
            .get(&url, with(CacheUse::Only))
            .await
            .map_err(|_| cause.clone())?;
        self.0.transport.warn(format!(
            "The cached copy of {url} is used, unconfirmed: {cause}"
        ));
        Ok(copy)
    }
}
