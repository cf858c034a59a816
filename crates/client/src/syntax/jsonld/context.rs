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
            hoist_bases(items);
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

/// Moves each `@base` that follows a remote context to before it. The `json-ld` crate takes all that follows
/// one for remote too, where `@base` does not count, and every relative IRI would then be another resource's.
pub(super) fn hoist_bases(items: &mut Vec<Json>) {
    let mut from_first_remote = items.iter().skip_while(|item| !item.is_string());
    if !from_first_remote.any(|item| item.get("@base").is_some()) {
        return;
    }
    // A `null` undoes all that comes before it, a base too.
    items.drain(..items.iter().rposition(Json::is_null).unwrap_or(0));
    let Some(first_remote) = items.iter().position(Json::is_string) else {
        return;
    };
    let bases: Vec<Json> = items[first_remote..]
        .iter_mut()
        .filter_map(|item| item.as_object_mut()?.shift_remove("@base"))
        .map(|base| json!({"@base": base}))
        .collect();
    items.splice(first_remote..first_remote, bases);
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
