//! What `Link` headers (RFC 8288) add to a body that has no vocabulary of its own: its pages, and its other links.

use crate::{base::iri, http::Response, model::Link};

/// The relations that are for the client, and lead to nothing that a user would browse.
const PLUMBING: [&str; 9] = [
    "self",
    "service-desc",
    "mercure",
    "preload",
    "preconnect",
    "dns-prefetch",
    "modulepreload",
    "http://www.w3.org/ns/json-ld#context",
    hydra!("apiDocumentation"),
];

/// The links to the other pages of a list.
#[derive(Default)]
pub(crate) struct Paging {
    pub first: Option<String>,
    pub previous: Option<String>,
    pub next: Option<String>,
    pub last: Option<String>,
}

impl Paging {
    pub(crate) fn of(response: &Response) -> Paging {
        let mut paging = Paging::default();
        paging.complete_from(response);
        paging
    }

    /// Takes from the headers the links that it lacks.
    pub(crate) fn complete_from(&mut self, response: &Response) {
        for link in response.links() {
            for rel in &link.rels {
                self.offer(rel, || iri::resolve(response.url().as_str(), &link.target));
            }
        }
    }

    /// Takes a link if `rel` is a relation of paging, and the first of its kind.
    pub(crate) fn offer(&mut self, rel: &str, href: impl FnOnce() -> String) {
        if let Some(slot @ None) = self.slot(rel) {
            *slot = Some(href()).filter(|href| iri::is_http(href));
        }
    }

    fn slot(&mut self, rel: &str) -> Option<&mut Option<String>> {
        match rel.to_ascii_lowercase().as_str() {
            "first" => Some(&mut self.first),
            "prev" | "previous" => Some(&mut self.previous),
            "next" => Some(&mut self.next),
            "last" => Some(&mut self.last),
            _ => None,
        }
    }

    pub(crate) fn is_relation(rel: &str) -> bool {
        Paging::default().slot(rel).is_some()
    }

    pub(crate) fn is_paged(&self) -> bool {
        [&self.first, &self.previous, &self.next, &self.last]
            .iter()
            .any(|link| link.is_some())
    }
}

/// The links of a response, one for each relation. A collection presents its paging links itself.
pub(crate) fn links(response: &Response, is_collection: bool) -> Vec<Link> {
    let mut links = Vec::new();
    for link in response.links() {
        let href = iri::resolve(response.url().as_str(), &link.target);
        for rel in link.rels {
            let is_plumbing = PLUMBING.iter().any(|own| own.eq_ignore_ascii_case(&rel));
            let is_presented = is_collection && Paging::is_relation(&rel);
            if iri::is_followable(&href) && !is_plumbing && !is_presented {
                links.push(Link {
                    iri: iri::has_scheme(&rel).then(|| rel.clone()),
                    name: rel,
                    href: href.clone(),
                });
            }
        }
    }
    links
}
