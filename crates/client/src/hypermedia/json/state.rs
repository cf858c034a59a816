//! The state of a resource: the JSON that an update edits and sends back, with no hypermedia in it.

use serde_json::{Map, Value as Json};

use super::{
    format::Format,
    hal,
    parts::{Parts, parse},
};
use crate::model::{Cardinality, Operation, Schema};

/// The state of the resource that is written as `text`.
///
/// A relation is no part of it, unless a field of `operation` has its name: a replacement that
/// left that field empty would cut the link.
pub(super) fn read(format: Format, text: &str, operation: &Operation) -> Option<Json> {
    if format == Format::Plain {
        return Some(parse(text));
    }
    let parts = format.take_apart(text)?;
    let mut state = own_data(format, &parts);
    let fields = operation.input.classes.iter().flat_map(Schema::properties);
    for field in fields.filter(|field| !field.is_read_only) {
        if let Some(name) = field.name.as_deref()
            && !state.contains_key(name)
            && let Some(related) = related(format, &parts, name)
        {
            let is_list = field.cardinality == Cardinality::Many;
            let related = match related {
                one if is_list && !one.is_array() => Json::Array(vec![one]),
                other => other,
            };
            state.insert(name.to_owned(), related);
        }
    }
    Some(state.into())
}

fn own_data(format: Format, parts: &Parts<'_>) -> Map<String, Json> {
    let mut state = Map::new();
    for (key, text) in &parts.state {
        let mut value = parse(text);
        if format == Format::Hal {
            remove_controls(&mut value);
        }
        state.insert(key.clone(), value);
    }
    state
}

/// Takes HAL's keys out of the resources that stand among the data. An object that is not evidently one is left whole.
fn remove_controls(json: &mut Json) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(remove_controls),
        Json::Object(object) => {
            let links = object.get("_links").and_then(Json::as_object);
            let is_link = |link: &Json| link.get(0).unwrap_or(link).get("href").is_some();
            if links.is_some_and(|links| links.values().any(is_link)) {
                object.retain(|key, _| !hal::RESERVED.contains(&key.as_str()));
            }
            object.values_mut().for_each(remove_controls);
        }
        _ => {}
    }
}

/// What is under the relation `name`, with or without a prefix: URLs as written, or the data of what has none.
fn related(format: Format, parts: &Parts<'_>, name: &str) -> Option<Json> {
    let is_it = |rel: &str| rel == name || rel.split_once(':').is_some_and(|(_, own)| own == name);
    let links = parts.links.iter().filter(|link| is_it(&link.rel));
    let mut values: Vec<Json> = links
        .filter_map(|link| Some(link.reference()?.into()))
        .collect();
    let embedded = parts.embedded.iter().find(|(rel, _)| is_it(rel));
    let embedded = embedded.map(|(_, embedded)| embedded);
    // The links name all that is related, and what is embedded may be only a part.
    if values.is_empty() {
        for text in &embedded?.resources {
            values.push(match format.take_apart(text) {
                Some(inner) => match inner.self_reference() {
                    Some(reference) => reference.into(),
                    None => own_data(format, &inner).into(),
                },
                None => parse(text),
            });
        }
    }
    if values.len() == 1 && !embedded.is_some_and(|embedded| embedded.is_list) {
        values.pop()
    } else {
        Some(values.into())
    }
}
