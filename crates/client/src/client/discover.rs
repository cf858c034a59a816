//! Finds what describes a page: the documentation, the entry point, and classes at their own URLs.

use std::sync::Arc;

use futures_util::future::{BoxFuture, join_all};

use super::{Client, held::Loaded, read::linked};
use crate::{
    Page,
    base::iri,
    base::notice::Notices,
    base::sync::lock,
    http::Response,
    hydra::{About, Api, Arrival, Collection, Documentation},
    page::{Body, Reading},
    repair::Repair,
};

/// How many documents are fetched at a time for what a page leaves undescribed, and how often.
const DEREFERENCED_AT_ONCE: usize = 8;
const ROUNDS: usize = 4;

impl Client {
    /// The documentation that the user or the response's headers name.
    pub(super) fn announced(&self, response: &Response) -> Option<String> {
        let own =
            self.0.settings.documentation.as_ref().filter(|_| self.is_home(response.url())).map(|url| url.to_string());
        own.or_else(|| linked(response, hydra!("apiDocumentation")).filter(|url| iri::is_http(url)))
    }

    /// The documentation for a page: as announced, named in the body, or last seen on the same origin.
    fn documentation_url(&self, reading: &Reading) -> Option<String> {
        let url = reading.response.url().as_str();
        let in_body = || match &reading.body {
            Body::Data(document, _) => {
                document.root.nodes(hydra!("apiDocumentation")).find_map(|node| node.href().map(str::to_owned))
            }
            Body::Html(html) => {
                let (_, href) = html
                    .links
                    .iter()
                    .find(|(rel, _)| rel.split_whitespace().any(|rel| rel == hydra!("apiDocumentation")))?;
                Some(iri::resolve(url, href)).filter(|href| iri::is_http(href))
            }
            _ => None,
        };
        let found = self.announced(&reading.response).or_else(in_body);
        let mut known = lock(&self.0.documented);
        known.extend(found.map(|found| (iri::origin(url).to_owned(), found)));
        known.get(iri::origin(url)).cloned()
    }

    /// The document at `url`, loaded once. The caller has decided that a `file:` URL is allowed.
    pub(super) fn description(&self, url: &str) -> BoxFuture<'static, Result<Arc<Documentation>, String>> {
        let (client, url) = (self.clone(), iri::without_fragment(url));
        let address = url.to_owned();
        self.0.descriptions.get(url, || async move { client.load_description(&address).await })
    }

    async fn load_description(&self, url: &str) -> Loaded<Arc<Documentation>> {
        let response = self.support(url).await?;
        let (lifetime, found_at) = (response.fresh_for(), response.url().clone());
        let reading = self.read(response, Arrival::default(), None).await.map_err(|error| error.to_string())?;
        let document = reading.document().ok_or("it is not JSON")?.clone();
        let index = tokio::task::spawn_blocking(move || Documentation::new(found_at.as_str(), document));
        Ok((Arc::new(index.await.map_err(|error| error.to_string())?), lifetime))
    }

    /// The documentation of a page, and the entry point if that may have operations for it.
    pub(super) async fn discover(&self, reading: &Reading) -> (Api, Notices) {
        let (mut api, mut notices) = (Api::default(), Notices::default());
        let document = reading.document();
        if let Some(own) = document.filter(|document| document.root.is_a(hydra!("ApiDocumentation"))) {
            api.documentation = Some(Arc::new(Documentation::new(reading.response.url().as_str(), own.clone())));
        } else if let Some(url) = self.documentation_url(reading) {
            match self.description(&url).await {
                Ok(documentation) => api.documentation = Some(documentation),
                Err(cause) => notices.add(Repair::DocumentationUnavailable, &format!("{url} ({cause})")),
            }
        }
        let links_matter = api.documentation.as_ref().is_some_and(|documentation| documentation.describes_links);
        if links_matter && document.is_some_and(|document| Collection::is_evident(&document.root)) {
            self.add_entry(&mut api, reading).await;
        }
        (api, notices)
    }

    pub(super) async fn add_entry(&self, api: &mut Api, reading: &Reading) {
        let here = reading.response.url().as_str();
        let Some(url) = api.documentation.as_ref().and_then(|documentation| documentation.entrypoint()) else {
            return;
        };
        if iri::same_resource(&url, here) {
            api.entry = reading.document().cloned();
        } else if api.entry.is_none() && iri::same_origin(&url, here) {
            api.entry = self.description(&url).await.ok().map(|entry| entry.document.clone());
        }
    }

    /// Fetches, from the page's own origin, what `wanted` finds undescribed. Says whether anything came.
    pub(super) async fn dereference(&self, api: &mut Api, page: &Page, wanted: impl Fn(&Api) -> Vec<String>) -> bool {
        let here = page.url().as_str();
        let mut tried: Vec<String> = api
            .documents()
            .map(|known| known.url().to_owned())
            .chain([iri::without_fragment(here).to_owned()])
            .collect();
        let before = api.documents().count();
        for _ in 0..ROUNDS {
            let mut loads = Vec::new();
            for iri in wanted(api).iter().filter(|iri| iri::is_followable(iri) && iri::same_origin(iri, here)) {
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

/// The IRIs among these classes, their superclasses and (`with_ranges`) their properties' ranges that nothing describes.
pub(super) fn undescribed(api: &Api, classes: impl IntoIterator<Item = About>, with_ranges: bool) -> Vec<String> {
    let mut lineage =
        api.lineage(classes.into_iter().map(|class| class.0.first().map(|node| api.about(node)).unwrap_or_default()));
    if with_ranges {
        let ranges: Vec<_> = api
            .supported(&lineage)
            .iter()
            .filter(|supported| supported.is_writable())
            .flat_map(|supported| supported.ranges())
            .collect();
        lineage.extend(api.lineage(ranges.iter().map(|range| api.about(range))));
    }
    lineage.iter().filter(|class| !class.is_described()).filter_map(|class| class.iri().map(str::to_owned)).collect()
}

/// What a page names but nothing describes: its types, its templates, and the classes its operations expect.
pub(super) fn gaps(api: &Api, page: &Page) -> Vec<String> {
    let types: Vec<&str> = page.root().into_iter().flat_map(|root| root.types()).collect();
    let unknown = types
        .iter()
        .copied()
        .chain(page.undescribed().iter().map(String::as_str))
        .filter(|iri| !api.lookup(iri).is_described());
    let mut seen = std::collections::HashSet::new();
    let expected = page
        .operations()
        .iter()
        .flat_map(|operation| &operation.expects)
        .filter(|class| seen.insert(class.0.first().cloned()))
        .cloned();
    let known = types.iter().map(|class| api.lookup(class));
    unknown.map(str::to_owned).chain(undescribed(api, known, false)).chain(undescribed(api, expected, true)).collect()
}
