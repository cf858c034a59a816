//! The well-known namespaces, and the IRIs that belong to the API itself.
//!
//! An IRI of the API is held, stored and served as a path, such as `/docs#Book` or `/books/1`.
//! So nothing depends on the host or the port.

pub const DOCUMENTATION_PATH: &str = "/docs";

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// The prefixes of every context that is served.
pub const PREFIXES: [(&str, &str); 7] = [
    ("hydra", "http://www.w3.org/ns/hydra/core#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", XSD),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("sh", "http://www.w3.org/ns/shacl#"),
    ("schema", "http://schema.org/"),
];

/// Further namespaces that a description is read by.
const ALSO_READ: [(&str, &str); 5] = [
    ("schema", "https://schema.org/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dcterms", "http://purl.org/dc/elements/1.1/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("dash", "http://datashapes.org/dash#"),
];

/// `sh:path` for the IRI of that term.
pub fn well_known(iri: &str) -> Option<String> {
    let mut namespaces = PREFIXES.iter().chain(&ALSO_READ);
    namespaces
        .find_map(|(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?)))
}

/// The IRI of `xsd:date` and the like. Any other name stays as it is.
pub fn expand(name: &str) -> String {
    let expanded = name.split_once(':').and_then(|(prefix, rest)| {
        let (_, namespace) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
        Some([namespace, rest].concat())
    });
    expanded.unwrap_or_else(|| name.to_owned())
}

/// An IRI with one of the prefixes that are served, where one fits.
pub fn compact(iri: &str) -> String {
    let short = PREFIXES
        .iter()
        .find_map(|(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?)));
    short.unwrap_or_else(|| iri.to_owned())
}

/// The IRI of a term that the API's documentation defines.
pub fn own_term(name: &str) -> String {
    format!("{DOCUMENTATION_PATH}#{name}")
}
