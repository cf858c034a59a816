//! A link from a resource.

/// A link of a page's resource.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub(crate) name: String,
    pub(crate) iri: Option<String>,
    pub(crate) href: String,
}

impl Link {
    /// The key as written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The IRI of the key.
    pub fn iri(&self) -> Option<&str> {
        self.iri.as_deref()
    }

    /// Where it leads.
    pub fn href(&self) -> &str {
        &self.href
    }
}
