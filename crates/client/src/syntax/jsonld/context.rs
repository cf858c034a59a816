//! Contexts as JSON: the repairs made before the `json-ld` crate sees one, and the terms that the client writes.

use serde_json::{Map, Value as Json, json};

use crate::{
    base::{Repair, iri, notice::Notices},
    graph::{Coercion, Container, Key},
};

/// Unwraps documents that stand where a context belongs, and makes references absolute,
/// so that the result means the same wherever it is used.
pub(crate) fn prepare(context: &mut Json, base: &str, notices: &mut Notices) {
    match context {
        Json::String(reference) => {
            *reference = iri::encode(&iri::resolve(base, reference)).into_owned()
        }
        Json::Array(items) => {
            for item in items.iter_mut() {
                prepare(item, base, notices);
            }
            // An unwrapped item may itself be a list.
            if items.iter().any(Json::is_array) {
                *items = std::mem::take(items)
                    .into_iter()
                    .flat_map(entries)
                    .collect();
            }
        }
        Json::Object(definition) => {
            if let Some(inner) = definition.shift_remove("@context") {
                notices.add(Repair::WrappedContext, "");
                *context = inner;
                return prepare(context, base, notices);
            }
            for (term, value) in definition {
                if term == "@import" {
                    prepare(value, base, notices);
                } else if let Some(scoped) = scoped_context(value) {
                    prepare(scoped, base, notices);
                }
            }
        }
        _ => {}
    }
}

/// A definition has so few entries that looking at each is quicker than hashing a key.
fn scoped_context(definition: &mut Json) -> Option<&mut Json> {
    definition
        .as_object_mut()?
        .iter_mut()
        .find_map(|(key, value)| (key == "@context").then_some(value))
}

/// The entries of a context, whether it has one or several.
pub(crate) fn entries(context: Json) -> Vec<Json> {
    match context {
        Json::Array(items) => items,
        other => vec![other],
    }
}

/// What to use for a context that could not be loaded, and the repair to report.
pub(crate) fn stand_in(url: &str) -> (Json, Repair) {
    match iri::origin(url).split_once("://") {
        Some((_, "schema.org" | "www.schema.org")) => (
            json!({"@vocab": schema!(""), "id": "@id", "type": "@type"}),
            Repair::SchemaOrgUnreachable,
        ),
        _ => (json!({}), Repair::ContextUnavailable),
    }
}

/// The term definition that gives a name the meaning of `key`. `None` if it has no IRI.
pub(crate) fn term_definition(key: &Key) -> Option<Json> {
    let iri = key.iri.as_deref()?;
    let coercion = match &key.coercion {
        Coercion::None => None,
        Coercion::Id => Some("@id"),
        Coercion::Vocab => Some("@vocab"),
        Coercion::Json => Some("@json"),
        Coercion::Datatype(datatype) => Some(&**datatype),
    };
    let container = match key.container {
        Container::None | Container::Set => None,
        Container::List => Some("@list"),
        Container::Language => Some("@language"),
        Container::Index => Some("@index"),
        Container::Id => Some("@id"),
        Container::Type => Some("@type"),
    };
    let language = if coercion.is_none() {
        key.language.as_deref()
    } else {
        None
    };
    let parts = [
        ("@id", Some(iri)),
        ("@type", coercion),
        ("@container", container),
        ("@language", language),
    ];
    let full: Map<String, Json> = parts
        .into_iter()
        .filter_map(|(keyword, value)| Some((keyword.to_owned(), json!(value?))))
        .collect();
    Some(if full.len() == 1 {
        json!(iri)
    } else {
        Json::Object(full)
    })
}
