//! One resource of plain JSON that comes inside another object, as in `{"data": {…}}`.
//!
//! Nothing marks an envelope, so only the fields of an operation can show that the resource is the inner object.

use serde_json::{Map, Value as Json};

use crate::{
    base::json::one_or_many,
    model::{Operation, Schema},
};

/// The usual keys for what an envelope holds.
const CONTENTS: [&str; 7] = [
    "data",
    "attributes",
    "result",
    "item",
    "record",
    "payload",
    "response",
];

/// An object with one of these is a resource itself.
const IDENTIFIERS: [&str; 4] = ["id", "_id", "uuid", "guid"];

/// The keys with which an envelope tells of the answer. A resource may have them too.
const REMARKS: [&str; 12] = [
    "meta", "metadata", "links", "included", "status", "success", "ok", "code", "message", "error",
    "errors", "warnings",
];

/// The object inside `body` that has the fields of `operation`, if `body` is only an envelope around it.
pub(crate) fn enveloped_state(body: &Json, operation: &Operation) -> Option<Json> {
    let fields = operation.input.classes.iter().flat_map(Schema::properties);
    let names: Vec<&str> = fields.filter_map(|field| field.name.as_deref()).collect();
    // A form in the body speaks of that body as it is.
    if operation.input.announced.is_some() {
        return None;
    }
    let mut state = content(body.as_object()?, &names)?;
    while let Some(inner) = content(state, &names) {
        state = inner;
    }
    let has_field = names.iter().any(|name| state.contains_key(*name));
    has_field.then(|| state.clone().into())
}

fn content<'a>(outer: &'a Map<String, Json>, names: &[&str]) -> Option<&'a Map<String, Json>> {
    let keys: Vec<&str> = outer.keys().map(String::as_str).collect();
    let mut own = keys.clone();
    own.retain(|key| !REMARKS.contains(key));
    // JSON:API keeps `id` and `type` apart from the values.
    let is_json_api = ["id", "type", "attributes"]
        .iter()
        .all(|key| own.contains(key));
    if own
        .iter()
        .any(|key| (IDENTIFIERS.contains(key) && !is_json_api) || names.contains(key))
    {
        return None;
    }
    let object_at = |key: &str| match one_or_many(outer.get(key)?) {
        [only] => only.as_object(),
        _ => None,
    };
    let is_object = |key: &&str| object_at(key).is_some();
    let usual: Vec<&str> = CONTENTS.into_iter().filter(is_object).collect();
    // Rails names the only key after the class.
    let (([key], _) | (_, [key])) = (&usual[..], &own[..]) else {
        return None;
    };
    let inner = object_at(key)?;
    // An object whose only field is one such as `status` is the resource itself.
    let is_only_outside = |key: &&str| names.contains(key) && !inner.contains_key(*key);
    let has_inner_field = names.iter().any(|name| inner.contains_key(*name));
    (has_inner_field || !keys.iter().any(is_only_outside)).then_some(inner)
}
