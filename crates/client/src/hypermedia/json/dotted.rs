//! Fields such as `address.city`, by which Spring and hydra-java name a value inside another.
//!
//! The dot may also be a part of a key, so it is a step only where the resource has such an object.

use serde_json::{Map, Value as Json};

use super::{fields::Fields, parts::Entries};
use crate::{
    description::openapi::LooseProperties,
    model::{Cardinality, Operation, PropertySchema, Schema, ValueType},
};

fn is_json(media_types: &[String]) -> bool {
    media_types
        .iter()
        .any(|own| own.to_lowercase().contains("json"))
}

/// For a body in JSON, gathers them in a field for their object.
pub(super) fn nest_fields(fields: &mut Fields, media_types: &[String], state: &Entries<'_>) {
    if !is_json(media_types) {
        return;
    }
    for (outer, _) in state.iter().filter(|(_, text)| text.starts_with('{')) {
        let is_inside = |name: &str| {
            let rest = name.strip_prefix(outer.as_str());
            rest.is_some_and(|rest| rest.starts_with('.')) && !state.contains_key(name)
        };
        let is_inner = |field: &PropertySchema| field.name.as_deref().is_some_and(is_inside);
        let Some(position) = fields.properties.iter().position(is_inner) else {
            continue;
        };
        // The form's own values are sent under the names that it gives them.
        let mut set_by_form = fields
            .fixed
            .iter()
            .map(|(name, _)| name)
            .chain(&fields.presets);
        let has_own_field = fields
            .properties
            .iter()
            .any(|field| field.name.as_ref() == Some(outer));
        if has_own_field || set_by_form.any(|name| is_inside(name)) {
            continue;
        }
        let inner = fields
            .properties
            .extract_if(.., |field| is_inner(field))
            .collect();
        fields
            .properties
            .insert(position, object_field(outer, inner, 0));
    }
}

/// The field `name` for the `inner` fields, whose names start with it.
fn object_field(name: &str, inner: Vec<PropertySchema>, depth: usize) -> PropertySchema {
    /// Each step is a level of recursion.
    const MAX_DEPTH: usize = 8;
    let mut waiting = inner;
    for field in &mut waiting {
        let rest = field
            .name
            .as_deref()
            .and_then(|own| own.get(name.len() + 1..));
        field.name = rest.map(str::to_owned);
    }
    let outer_of = |field: &PropertySchema| {
        let (outer, _) = field.name.as_deref()?.split_once('.')?;
        (depth < MAX_DEPTH).then(|| outer.to_owned())
    };
    let mut properties = Vec::new();
    while let Some(first) = waiting.first() {
        properties.push(match outer_of(first) {
            Some(outer) => {
                let alike =
                    waiting.extract_if(.., |field| outer_of(field).as_ref() == Some(&outer));
                object_field(&outer, alike.collect(), depth + 1)
            }
            None => waiting.remove(0),
        });
    }
    PropertySchema {
        name: Some(name.to_owned()),
        is_exact: true,
        cardinality: Cardinality::One,
        value_type: ValueType::Object(Schema::new(LooseProperties(properties))),
        ..PropertySchema::default()
    }
}

/// For a body of names and texts, moves each such value to the top of `state`, under its field's name.
pub(super) fn lift_values(state: &mut Map<String, Json>, operation: &Operation) {
    let input = &operation.input;
    if input.announced.is_none() || is_json(&input.media_types) {
        return;
    }
    let fields = input.classes.iter().flat_map(Schema::properties);
    for name in fields.filter_map(|field| field.name.as_deref()) {
        if !state.contains_key(name)
            && let Some(value) = take(state, name)
        {
            state.insert(name.to_owned(), value);
        }
    }
}

/// Takes out the value at `path`, and the objects that this leaves empty.
fn take(object: &mut Map<String, Json>, path: &str) -> Option<Json> {
    let Some((outer, rest)) = path.split_once('.') else {
        return object.shift_remove(path);
    };
    let inner = object.get_mut(outer)?.as_object_mut()?;
    let value = take(inner, rest)?;
    if inner.is_empty() {
        object.shift_remove(outer);
    }
    Some(value)
}
