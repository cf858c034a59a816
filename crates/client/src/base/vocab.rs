//! The namespaces the client understands, as macros so that IRIs are constants.

macro_rules! hydra {
    ($name:literal) => {
        concat!("http://www.w3.org/ns/hydra/core#", $name)
    };
}
macro_rules! rdf {
    ($name:literal) => {
        concat!("http://www.w3.org/1999/02/22-rdf-syntax-ns#", $name)
    };
}
macro_rules! rdfs {
    ($name:literal) => {
        concat!("http://www.w3.org/2000/01/rdf-schema#", $name)
    };
}
macro_rules! xsd {
    ($name:literal) => {
        concat!("http://www.w3.org/2001/XMLSchema#", $name)
    };
}
macro_rules! owl {
    ($name:literal) => {
        concat!("http://www.w3.org/2002/07/owl#", $name)
    };
}
macro_rules! sh {
    ($name:literal) => {
        concat!("http://www.w3.org/ns/shacl#", $name)
    };
}
macro_rules! schema {
    ($name:literal) => {
        concat!("http://schema.org/", $name)
    };
}
macro_rules! dcterms {
    ($name:literal) => {
        concat!("http://purl.org/dc/terms/", $name)
    };
}

/// Prefixes that everyone writes, whether or not they declared them.
pub(crate) const PREFIXES: [(&str, &str); 8] = [
    ("hydra", hydra!("")),
    ("rdf", rdf!("")),
    ("rdfs", rdfs!("")),
    ("xsd", xsd!("")),
    ("owl", owl!("")),
    ("sh", sh!("")),
    ("schema", schema!("")),
    ("dcterms", dcterms!("")),
];

/// The Hydra terms that take an operation back.
pub(crate) const RETRACTION_TERMS: &[&str] = &["retractedOperation", "forbiddenOperation"];

/// The Hydra terms with which a collection gives its members, its pages and its search.
pub(crate) const COLLECTION_TERMS: &[&str] = &[
    "member",
    "totalItems",
    "view",
    "search",
    "memberAssertion",
    "manages",
    "first",
    "previous",
    "next",
    "last",
];

/// The name of a Hydra term, if `iri` is one.
pub(crate) fn hydra_name(iri: &str) -> Option<&str> {
    iri.strip_prefix(hydra!(""))
}

/// The properties that name a resource for people, the most fitting first.
pub(crate) const TITLE_PROPERTIES: &[&str] = &[
    hydra!("title"),
    rdfs!("label"),
    schema!("name"),
    dcterms!("title"),
    hydra!("name"),
];

/// The properties that describe a resource to people, the most fitting first.
pub(crate) const DESCRIPTION_PROPERTIES: &[&str] = &[
    hydra!("description"),
    rdfs!("comment"),
    schema!("description"),
    dcterms!("description"),
    sh!("description"),
];
