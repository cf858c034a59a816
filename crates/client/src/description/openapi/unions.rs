//! `oneOf`, `anyOf` and lists of types: what one field must take to stand for all the alternatives.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value as Json, json};

use super::keywords::Keywords;
use crate::model::{Alternative, Choice, Kind};

/// A property of an object, with all that the object and its alternatives say of it.
pub(super) struct UnitedProperty<'a> {
    pub name: &'a str,
    pub schema: Json,
    pub is_required: bool,
    /// Every alternative has it.
    pub is_common: bool,
}

/// The properties of `object` and of all its `alternatives`. The server picks the alternative.
pub(super) fn properties<'a>(
    object: &'a Keywords,
    alternatives: &'a [Keywords],
) -> Vec<UnitedProperty<'a>> {
    let mut all: IndexMap<&str, (Option<&Json>, Vec<&Json>)> = object
        .properties()
        .map(|(name, schema)| (name.as_str(), (Some(schema), Vec::new())))
        .collect();
    for (name, schema) in alternatives.iter().flat_map(Keywords::properties) {
        all.entry(name).or_default().1.push(schema);
    }
    let unite = |(name, (own, mut others)): (&'a str, (Option<&Json>, Vec<&Json>))| {
        let is_in_all = !others.is_empty() && others.len() == alternatives.len();
        others.dedup();
        let schema = match own {
            Some(own) if is_in_all => json!({"allOf": [own, {"anyOf": others}]}),
            // An alternative that does not list it sets it no limits.
            Some(own) => own.clone(),
            None => any_of(&others),
        };
        let all_require =
            !alternatives.is_empty() && alternatives.iter().all(|each| each.requires(name));
        UnitedProperty {
            name,
            schema,
            is_required: object.requires(name) || all_require,
            is_common: own.is_some() || is_in_all,
        }
    };
    // The name may be a slip of the document's author, so it is a field that can stay empty.
    let mut unlisted: IndexSet<&str> = object.unlisted_keys().collect();
    unlisted.retain(|name| !all.contains_key(name));
    let optional = |name| UnitedProperty {
        name,
        schema: object.get("additionalProperties").clone(),
        is_required: false,
        is_common: true,
    };
    let listed = all.into_iter().map(unite);
    listed.chain(unlisted.into_iter().map(optional)).collect()
}

/// A union of `schemas`, which keeps what they say of the property rather than of its values.
fn any_of(schemas: &[&Json]) -> Json {
    let mut union = json!({"anyOf": schemas});
    if let Some(description) = schemas.iter().find_map(|schema| schema.get("description")) {
        union["description"] = description.clone();
    }
    for flag in ["readOnly", "writeOnly", "deprecated"] {
        if schemas.iter().all(|schema| schema[flag] == true) {
            union[flag] = true.into();
        }
    }
    union
}

/// The schema of an item, if every alternative is a list.
pub(super) fn items(alternatives: &[Keywords]) -> Option<Json> {
    let is_list = |each: &Keywords| each.json_type() == Some("array");
    let items: Vec<&Json> = alternatives.iter().map(|each| each.get("items")).collect();
    (!items.is_empty() && alternatives.iter().all(is_list)).then(|| json!({"anyOf": items}))
}

/// The values that `value` allows, if it lists them or each of its alternatives does.
pub(super) fn choices(value: &Keywords, alternatives: &[Keywords]) -> Vec<Choice> {
    let own = value.choices();
    let listed: Vec<Vec<Choice>> = alternatives.iter().map(Keywords::choices).collect();
    if !own.is_empty() || listed.iter().any(Vec::is_empty) {
        return own;
    }
    let mut seen = HashSet::new();
    let all = listed.into_iter().flatten();
    all.filter(|choice| seen.insert(choice.value().to_string()))
        .collect()
}

/// The types that typed text must be tried as. There are none where it can go as the text that it is.
pub(super) fn scalar_types(alternatives: &[Keywords]) -> Vec<Alternative> {
    let scalar = |keywords: &Keywords| {
        let choices = keywords.choices();
        let kind = if choices.is_empty() {
            keywords.scalar_kind()?
        } else {
            Kind::Choice
        };
        Some(Alternative {
            kind,
            choices,
            limits: keywords.limits(),
        })
    };
    let scalars: Vec<Alternative> = alternatives.iter().filter_map(scalar).collect();
    let is_no_text = |each: &Alternative| {
        matches!(each.kind, Kind::Integer | Kind::Decimal | Kind::Boolean)
            || each
                .choices
                .iter()
                .any(|choice| !choice.value().is_string())
    };
    let takes_any_text = |each: &Alternative| match each.kind {
        Kind::Text => each.limits.constraints().is_empty(),
        kind => matches!(kind, Kind::Link | Kind::File),
    };
    if scalars.iter().any(is_no_text) && !scalars.iter().any(takes_any_text) {
        scalars
    } else {
        Vec::new()
    }
}
