//! Finds an API's OpenAPI document: by the user's word, by a link, or where a known server keeps it.

use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::{
    Client,
    read::{link_target, off_thread},
    shared_loads::Loaded,
};
use crate::{
    base::{Repair, iri, notice::Notices, sync::lock},
    description::{
        Description,
        hydra::HydraApi,
        openapi::{Contents, OpenApi},
    },
    http::{IndexSlot, Response},
};

const ACCEPTED: &str =
    "application/vnd.openapi+json, application/json;q=0.9, application/yaml;q=0.5, */*;q=0.1";

/// What a document turned out to be: `None` if no OpenAPI, and an error if a broken one.
pub(super) type Reading = Result<Option<Arc<OpenApi>>, String>;

/// An error here is a document that did not arrive. Only that is worth asking for again.
type Found = Result<Reading, String>;

impl Client {
    /// Starts the load as soon as a response shows where the document is, so that it runs beside the others.
    pub(super) fn start_loading_openapi(&self, response: &Response) {
        if let Some(url) = self.linked_openapi(response) {
            drop(self.openapi_at(&url));
        } else if let Some(documentation) = self.announced_documentation(response)
            && looks_like_api_platform(response, &documentation)
        {
            drop(self.openapi_beside(&documentation));
        }
    }

    /// The document that the user gave in place of the documentation, if it is OpenAPI.
    pub(super) async fn own_openapi(
        &self,
        response: &Response,
    ) -> Result<Option<Arc<OpenApi>>, String> {
        let Some(own) = &self.0.settings.documentation else {
            return Ok(None);
        };
        if !self.is_own_api(response.url()) {
            return Ok(None);
        }
        match self.given_openapi(own.as_str()).await {
            Ok(read) => read.map_err(|cause| format!("{own} ({cause})")),
            // A document that did not arrive is reported when it is asked for as Hydra documentation.
            Err(_) => Ok(None),
        }
    }

    /// The document for the API that `response` is from. Without one, or with a broken one, all else works.
    pub(super) async fn find_openapi(
        &self,
        response: &Response,
        api: &HydraApi,
        notices: &mut Notices,
    ) -> Option<Arc<OpenApi>> {
        let (url, found) = match (self.linked_openapi(response), &api.documentation) {
            (Some(url), documentation) => {
                // The relation may also name the Hydra documentation, which describes the service too.
                let is_hydra = documentation
                    .as_ref()
                    .is_some_and(|known| iri::same_resource(known.url(), &url));
                match self.openapi_at(&url).await {
                    Ok(Ok(None)) if !is_hydra => (url, Err("it is not OpenAPI".to_owned())),
                    found => (url, found),
                }
            }
            (None, Some(documentation))
                if api.quirks().has_openapi_beside && iri::is_http(documentation.url()) =>
            {
                (
                    documentation.url().to_owned(),
                    self.openapi_beside(documentation.url()).await,
                )
            }
            _ => return None,
        };
        found.flatten().unwrap_or_else(|cause| {
            notices.add(Repair::OpenApiUnavailable, &format!("{url} ({cause})"));
            None
        })
    }

    /// As a `service-desc` link names it, on this response or an earlier one from its origin.
    pub(super) fn linked_openapi(&self, response: &Response) -> Option<String> {
        let origin = iri::origin(response.url().as_str());
        let mut known = lock(&self.0.service_descriptions);
        if let Some(url) = link_target(response, "service-desc").filter(|url| iri::is_http(url)) {
            known.insert(origin.to_owned(), url);
        }
        known.get(origin).cloned()
    }

    pub(super) fn openapi_at(&self, url: &str) -> BoxFuture<'static, Found> {
        let (client, address) = (self.clone(), iri::without_fragment(url).to_owned());
        self.0.openapi.get(url, || async move {
            client
                .read_openapi(client.get_or_cached(&address, Some(ACCEPTED)).await?)
                .await
        })
    }

    /// It is asked for as Hydra documentation is, since one URL may serve both and then Hydra is meant.
    fn given_openapi(&self, url: &str) -> BoxFuture<'static, Found> {
        let (client, address) = (self.clone(), iri::without_fragment(url).to_owned());
        self.0.openapi.get(&format!("given {url}"), || async move {
            let mut response = client.get_or_cached(&address, None).await?;
            if response.status() == 406 {
                response = client.get_or_cached(&address, Some(ACCEPTED)).await?;
            }
            client.read_openapi(response).await
        })
    }

    /// API Platform serves it under the name of its Hydra documentation: with its own suffix from 3.2, and as JSON before.
    pub(super) fn openapi_beside(&self, documentation: &str) -> BoxFuture<'static, Found> {
        let (client, name) = (
            self.clone(),
            iri::without_query(documentation)
                .trim_end_matches(".jsonld")
                .to_owned(),
        );
        self.0
            .openapi
            .get(&format!("beside {name}"), || async move {
                for suffix in [".jsonopenapi", ".json?spec_version=3"] {
                    let response = match client
                        .get_or_cached(&format!("{name}{suffix}"), Some(ACCEPTED))
                        .await
                    {
                        Err(_) if client.network().is_offline() => continue,
                        other => other?,
                    };
                    match response.status() {
                        200 | 500.. => return client.read_openapi(response).await,
                        // Nothing promised it, and an application may turn it off.
                        _ => {}
                    }
                }
                Ok((Ok(None), None))
            })
    }

    async fn read_openapi(&self, response: Response) -> Loaded<Reading> {
        if response.status() >= 300 {
            return Err(format!("{} {}", response.status(), response.reason()));
        }
        let (url, lifetime) = (response.url().clone(), response.fresh_for());
        let slot = IndexSlot::of(&response, "openapi");
        let stored = match &slot {
            Some(slot) => self.0.transport.find_index(slot).await,
            None => None,
        };
        let (may_be_stored, home) = (slot.is_some(), self.home().clone());
        let work = move || {
            let mut new_index = None;
            let mut contents = stored.and_then(|stored| serde_json::from_slice(&stored).ok());
            if contents.is_none()
                && let Some(decoded) = response.decode()
            {
                contents = Contents::find(decoded.text, response.body())?;
                if may_be_stored && let Some(contents) = &contents {
                    new_index = serde_json::to_vec(contents).ok();
                }
            }
            let api = contents.map(|contents| {
                OpenApi::new(response.shared_body(), contents, response.url().as_str())
                    .for_home(&home)
            });
            Ok((api.map(Arc::new), new_index))
        };
        let (api, new_index) = match off_thread(&url, work)
            .await
            .map_err(|error| error.to_string())?
        {
            Ok(read) => read,
            Err(cause) => return Ok((Err(cause), lifetime)),
        };
        if let Some((slot, index)) = slot.zip(new_index) {
            self.0.transport.store_index(slot, index).await;
        }
        Ok((Ok(api), lifetime))
    }
}

/// Its documentation has not arrived yet, but no other server names both that and its contexts so.
fn looks_like_api_platform(response: &Response, documentation: &str) -> bool {
    let start = &response.body()[..response.body().len().min(200)];
    is_api_platform_documentation(documentation)
        && memchr::memmem::find(start, b"/contexts").is_some()
}

pub(super) fn is_api_platform_documentation(url: &str) -> bool {
    iri::is_http(url) && url.ends_with("/docs.jsonld")
}
