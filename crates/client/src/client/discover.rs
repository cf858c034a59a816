//! Finds what describes a page: the documentation, the entry point, and classes at their own URLs.

use std::sync::Arc;

use futures_util::future::join_all;

use super::{Client, read::link_target};
use crate::{
    base::{Repair, iri, notice::Notices, sync::lock},
    description::hydra::{DocumentationIndex, HydraApi},
    http::{Fetch, Response},
    hypermedia::hydra::is_evident_collection,
    page::{Body, Page, ParsedResponse},
};

/// How many documents are fetched at a time for what a page leaves undescribed, and how often.
const DEREFERENCED_AT_ONCE: usize = 8;
const ROUNDS: usize = 4;
/// How many paths above a URL that refuses GET are asked for the documentation.
const PARENTS_ASKED: usize = 4;

impl Client {
    /// The documentation that the response's headers name.
    pub(super) fn announced_documentation(&self, response: &Response) -> Option<String> {
        link_target(response, hydra!("apiDocumentation")).filter(|url| iri::is_http(url))
    }

    /// The documentation for a page: as announced, named in the body, or last seen on the same origin.
    fn documentation_url(&self, parsed: &ParsedResponse) -> Option<String> {
        let url = parsed.response.url().as_str();
        let in_body = || match &parsed.body {
            Body::Data { hypermedia, .. } => hypermedia
                .document()
                .root
                .nodes(hydra!("apiDocumentation"))
                .find_map(|node| node.href().map(str::to_owned)),
            Body::Html(html) => {
                let (_, href) = html.links.iter().find(|(rel, _)| {
                    rel.split_whitespace()
                        .any(|rel| rel == hydra!("apiDocumentation"))
                })?;
                Some(iri::resolve(url, href)).filter(|href| iri::is_http(href))
            }
            _ => None,
        };
        let found = self
            .announced_documentation(&parsed.response)
            .or_else(in_body);
        let mut known = lock(&self.0.documented);
        known.extend(found.map(|found| (iri::origin(url).to_owned(), found)));
        known.get(iri::origin(url)).cloned()
    }

    /// As [`Self::documentation_url`]. A 405 often comes from a router that knows nothing of Hydra and has no
    /// `Link` header, so then the paths above it are asked, the nearest first.
    async fn find_documentation(
        &self,
        parsed: &ParsedResponse,
        has_own_openapi: bool,
    ) -> Option<String> {
        if let Some(own) = &self.0.settings.documentation
            && !has_own_openapi
            && self.is_own_api(parsed.response.url())
        {
            return Some(own.to_string());
        }
        let known = self.documentation_url(parsed);
        if known.is_some() || !parsed.refuses_get() {
            return known;
        }
        let mut url = parsed.response.url().clone();
        url.set_query(None);
        for _ in 0..PARENTS_ASKED {
            if url.path() == "/" {
                break;
            }
            url.path_segments_mut().ok()?.pop_if_empty().pop();
            let parent = self
                .get(
                    &url,
                    Fetch {
                        stays_on_origin: true,
                        ..Fetch::default()
                    },
                )
                .await
                .ok()?;
            if let Some(found) = self.announced_documentation(&parent) {
                return Some(found);
            }
        }
        None
    }

    /// The documentation of a page, and the entry point if that may have operations for it.
    pub(super) async fn discover(&self, parsed: &ParsedResponse) -> (HydraApi, Notices) {
        let (mut api, mut notices) = (HydraApi::default(), Notices::default());
        let document = parsed.document();
        match self.own_openapi(&parsed.response).await {
            Ok(own) => api.openapi = own,
            Err(cause) => notices.add(Repair::OpenApiUnavailable, &cause),
        }
        let has_own_openapi = api.openapi.is_some() || notices.has(Repair::OpenApiUnavailable);
        if let Some(own) =
            document.filter(|document| document.root.is_a(hydra!("ApiDocumentation")))
        {
            api.documentation = Some(Arc::new(DocumentationIndex::new(
                parsed.response.url().as_str(),
                own.clone(),
            )));
        } else if let Some(url) = self.find_documentation(parsed, has_own_openapi).await {
            match self.description(&url).await {
                Ok(documentation) => api.documentation = Some(documentation),
                Err(cause) => notices.add(
                    Repair::DocumentationUnavailable,
                    &format!("{url} ({cause})"),
                ),
            }
        }
        let links_matter = api
            .documentation
            .as_ref()
            .is_some_and(|documentation| documentation.describes_links);
        let is_collection = document.is_some_and(|document| is_evident_collection(&document.root));
        if (links_matter && is_collection) || parsed.refuses_get() {
            self.add_entry_point(&mut api, parsed).await;
        }
        if api.openapi.is_none() {
            api.openapi = self
                .find_openapi(&parsed.response, &api, &mut notices)
                .await;
        }
        (api, notices)
    }

    pub(super) async fn add_entry_point(&self, api: &mut HydraApi, parsed: &ParsedResponse) {
        let here = parsed.response.url().as_str();
        let Some(url) = api
            .documentation
            .as_ref()
            .and_then(|documentation| documentation.summary.entrypoint())
        else {
            return;
        };
        if iri::same_resource(&url, here) {
            api.entry = parsed.document().cloned();
        } else if api.entry.is_none() && iri::same_origin(&url, here) {
            api.entry = self
                .description(&url)
                .await
                .ok()
                .map(|entry| entry.document.clone());
        }
    }

    /// Fetches, from the page's own origin, what `wanted` finds undescribed. Says whether anything came.
    pub(super) async fn dereference(
        &self,
        api: &mut HydraApi,
        page: &Page,
        wanted: impl Fn(&HydraApi) -> Vec<String>,
    ) -> bool {
        let here = page.url().as_str();
        let mut tried: Vec<String> = api
            .documents()
            .map(|known| known.url().to_owned())
            .chain([iri::without_fragment(here).to_owned()])
            .collect();
        let before = api.documents().count();
        for _ in 0..ROUNDS {
            let mut loads = Vec::new();
            for iri in wanted(api)
                .iter()
                .filter(|iri| iri::is_followable(iri) && iri::same_origin(iri, here))
            {
                let url = iri::without_fragment(iri);
                if loads.len() < DEREFERENCED_AT_ONCE && !tried.iter().any(|known| known == url) {
                    tried.push(url.to_owned());
                    loads.push(self.description(url));
                }
            }
            if loads.is_empty() {
                break;
            }
            for found in join_all(loads).await.into_iter().flatten() {
                match api.documentation {
                    None if found.is_whole() => api.documentation = Some(found),
                    _ => api.dereferenced.push(found),
                }
            }
        }
        api.documents().count() > before
    }
}

/// What a page names but nothing describes: its types, its templates, and the classes its operations expect.
pub(super) fn gaps(api: &HydraApi, page: &Page) -> Vec<String> {
    let types: Vec<&str> = page
        .root()
        .into_iter()
        .flat_map(|root| root.types())
        .collect();
    [
        api.undescribed_types(&types, page.undescribed()),
        api.undescribed_input(page.operations()),
    ]
    .concat()
}
