//! The JSON-LD context of every resource.

use serde_json::{Value, json};

use super::{Field, Kind, NAMESPACE, classes};

pub const CONTEXT_PATH: &str = "/context";

pub fn context() -> Value {
    let mut terms = prefixes();
    for class in classes::ALL {
        terms[class.name] = json!(class.iri());
    }
    for field in classes::ALL.iter().flat_map(|class| class.fields) {
        terms[field.key] = definition(field);
    }
    json!({ "@context": on_top_of_hydra(terms) })
}

/// The prefixes that the Hydra context lacks.
pub(super) fn prefixes() -> Value {
    json!({
        "lib": NAMESPACE,
        "dcterms": "http://purl.org/dc/terms/",
        "sh": "http://www.w3.org/ns/shacl#",
    })
}

pub(super) fn on_top_of_hydra(terms: Value) -> Value {
    json!(["http://www.w3.org/ns/hydra/context.jsonld", terms])
}

fn definition(field: &Field) -> Value {
    match field.kind {
        Kind::Reference(_) | Kind::Link(_) | Kind::Enumeration(_) => {
            json!({ "@id": field.iri, "@type": "@id" })
        }
        Kind::Decimal { .. } | Kind::Date | Kind::DateTime | Kind::Time => {
            json!({ "@id": field.iri, "@type": field.kind.range() })
        }
        _ => json!(field.iri),
    }
}
