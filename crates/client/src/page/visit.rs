//! What to open, and how.

use url::Url;

use crate::{
    base::{error::Error, iri},
    http::{CacheUse, Fetch, Progress},
    model::LinkProvenance,
};

/// A GET to make. Clones are cheap enough to keep for a reload.
#[derive(Clone)]
pub struct Visit {
    pub(crate) url: Url,
    pub(crate) fetch: Fetch,
    pub(crate) provenance: LinkProvenance,
}

impl From<Url> for Visit {
    fn from(url: Url) -> Visit {
        Visit::new(url)
    }
}

impl std::fmt::Debug for Visit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Visit").field(&self.url.as_str()).finish()
    }
}

impl Visit {
    /// A visit to an address that the user gave, which may be a local `file:` URL.
    pub fn new(mut url: Url) -> Visit {
        // Credentials in the entry point's URL have gone to the client; nothing else may show them.
        let _ = url.set_password(None).and(url.set_username(""));
        Visit {
            url,
            fetch: Fetch::default(),
            provenance: LinkProvenance::default(),
        }
    }

    /// A visit to an IRI that a server gave. Only http and https are followed.
    pub fn link(href: &str) -> Result<Visit, Error> {
        if !iri::is_http(href) {
            return Err(Error::InvalidUrl {
                url: href.to_owned(),
                reason: "only http and https links are followed".to_owned(),
            });
        }
        Ok(Visit::new(iri::to_url(href)?))
    }

    pub(crate) fn reached_by(self, provenance: LinkProvenance) -> Visit {
        Visit { provenance, ..self }
    }

    /// The URL to get.
    pub fn url(&self) -> &Url {
        &self.url
    }

    /// Asks the server even if the cache has a fresh copy.
    #[must_use]
    pub fn revalidated(mut self) -> Visit {
        self.fetch.cache = CacheUse::Revalidate;
        self
    }

    /// Takes the cached copy however old it is, and does not ask the server.
    #[must_use]
    pub fn cached(mut self) -> Visit {
        self.fetch.cache = CacheUse::Only;
        self
    }

    /// Takes a redirect to another origin for the answer, and does not follow it.
    #[must_use]
    pub fn staying_on_origin(mut self) -> Visit {
        self.fetch.stays_on_origin = true;
        self
    }

    /// Reports the download to `progress`.
    #[must_use]
    pub fn with_progress(mut self, progress: Progress) -> Visit {
        self.fetch.progress = Some(progress);
        self
    }
}
