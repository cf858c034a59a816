//! The contexts that are never fetched, as term tables.

use std::sync::{Arc, LazyLock};

use super::RemoteContext;
use serde_json::{Map, Value as Json, json};

use crate::base::vocab::PREFIXES;

/// Classes, individuals and properties whose values need no coercion.
const PLAIN: &str = "ApiDocumentation Class SupportedProperty Operation Status Error Resource Collection \
    PartialCollectionView Link TemplatedLink IriTemplate IriTemplateMapping Rfc6570Template VariableRepresentation \
    BasicRepresentation ExplicitRepresentation HeaderSpecification BaseUriSource Rfc3986 LinkContext \
    UnsupportedOperation Available Unavailable Unauthorized Forbidden \
    apiDocumentation title description required readable writable writeable method statusCode collection \
    memberAssertion manages search freetextQuery totalItems template mapping variable pageReference \
    headerName possibleValue";
const LINKS: &str = "entrypoint supportedProperty supportedOperation possibleStatus member view \
    first last next previous extension forbiddenOperation";
const TERMS: &str = "supportedClass property expects returns subject object variableRepresentation \
    resolveRelativeTo resolveRelativeUsing";

static HYDRA: LazyLock<Arc<RemoteContext>> = LazyLock::new(|| RemoteContext::complete(hydra()));
static ERROR: LazyLock<Arc<RemoteContext>> = LazyLock::new(|| RemoteContext::complete(error()));

/// The built-in context at `url`, if it is one of ours.
pub(crate) fn context(url: &str) -> Option<Arc<RemoteContext>> {
    let address = url
        .strip_prefix("http://")
        .or_else(|| url.strip_prefix("https://"))?;
    match address
        .strip_prefix("www.w3.org/ns/hydra/")?
        .trim_end_matches('#')
    {
        "context.jsonld" | "core" | "core.jsonld" => Some(HYDRA.clone()),
        "error" | "error.jsonld" => Some(ERROR.clone()),
        _ => None,
    }
}

fn typed(iri: &str, coercion: &str) -> Json {
    json!({"@id": iri, "@type": coercion})
}

fn hydra() -> Json {
    let own = |name: &str| [hydra!(""), name].concat();
    let mut terms = Map::new();
    let mut define = |name: &str, definition: Json| terms.insert(name.to_owned(), definition);
    for (prefix, namespace) in PREFIXES
        .iter()
        .filter(|(prefix, _)| !["sh", "dcterms"].contains(prefix))
    {
        define(prefix, json!(namespace));
    }
    define("dc", json!(dcterms!("")));
    define("vs", json!("http://www.w3.org/2003/06/sw-vocab-status/ns#"));
    define("cc", json!("http://creativecommons.org/ns#"));
    for name in PLAIN.split_whitespace() {
        define(name, json!(own(name)));
    }
    for (names, coercion) in [
        (LINKS, "@id"),
        (TERMS, "@vocab"),
        ("offset limit pageIndex", xsd!("nonNegativeInteger")),
        ("expectsHeader returnsHeader name", xsd!("string")),
        ("closedSet", xsd!("boolean")),
    ] {
        for name in names.split_whitespace() {
            define(name, typed(&own(name), coercion));
        }
    }
    for (names, namespace, coercion) in [
        ("domain range subClassOf subPropertyOf", rdfs!(""), "@vocab"),
        ("isDefinedBy seeAlso", rdfs!(""), "@id"),
        ("domainIncludes rangeIncludes", schema!(""), "@id"),
    ] {
        for name in names.split_whitespace() {
            define(name, typed(&[namespace, name].concat(), coercion));
        }
    }
    define("label", json!(rdfs!("label")));
    define("comment", json!(rdfs!("comment")));
    define("defines", json!({"@reverse": rdfs!("isDefinedBy")}));
    // Scoped, so that data keys named `availability` and `reason` keep their own meaning.
    define(
        "operation",
        json!({"@id": own("operation"), "@context": {"availability": typed(&own("availability"), "@vocab")}}),
    );
    define(
        "retractedOperation",
        json!({"@id": own("retractedOperation"), "@type": "@id", "@context": {"reason": typed(&own("reason"), "@vocab")}}),
    );
    Json::Object(terms)
}

fn error() -> Json {
    json!({
        "hydra": hydra!(""),
        "rdfs": rdfs!(""),
        "type": "@type",
        "instance": typed(rdfs!("seeAlso"), "@id"),
        "title": rdfs!("label"),
        "detail": rdfs!("comment"),
        "status": hydra!("statusCode"),
    })
}
