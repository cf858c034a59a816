//! The parameters of an operation as properties, in the style in which each is written.

use serde_json::Value as Json;

use super::{operation::PathOperation, schema::JsonSchema};
use crate::model::{Cardinality, PropertySchema, ValueType};

/// An object may hold itself, and have very many properties.
const MAX_DEPTH: usize = 3;
const MAX_PARAMETERS: usize = 200;

impl PathOperation {
    /// The parameters at one location: `query`, `path` or `header`.
    pub(super) fn parameters(&self, location: &str) -> Vec<PropertySchema> {
        let reader = JsonSchema::alone(&self.api, Json::Null);
        let mut all = Vec::new();
        for parameter in self.parameters.iter().filter(|each| each["in"] == location) {
            let Some(name) = parameter["name"].as_str() else {
                continue;
            };
            let mut property =
                reader.property(name, &parameter["schema"], parameter["required"] == true);
            let description = parameter["description"]
                .as_str()
                .filter(|text| !text.is_empty());
            property.description = description.map(str::to_owned).or(property.description);
            let style = parameter["style"].as_str().unwrap_or("form");
            let explodes = parameter["explode"].as_bool().unwrap_or(style == "form");
            match (location, style, &property.value_type) {
                ("query", "deepObject", _) => add_in_brackets(property, MAX_DEPTH, &mut all),
                // Each property is a parameter by its own name.
                ("query", "form", ValueType::Object(class))
                    if explodes && !class.properties().is_empty() =>
                {
                    all.extend(class.properties().iter().map(|inner| PropertySchema {
                        is_required: property.is_required && inner.is_required,
                        ..inner.clone()
                    }));
                }
                ("query", _, _) if !explodes && property.cardinality == Cardinality::Many => {
                    property.separator = Some(match style {
                        "pipeDelimited" => '|',
                        "spaceDelimited" => ' ',
                        _ => ',',
                    });
                    all.push(property);
                }
                _ => all.push(property),
            }
        }
        for property in &mut all {
            // A URL has no null.
            property.limits.takes_empty = false;
            // The server applies a default by itself. Sending each would sort by every column at once.
            if !property.is_required {
                property.defaults.clear();
            }
        }
        all
    }
}

/// Adds an object as a parameter for each of its properties, such as `filter[size]`. A map stays whole.
fn add_in_brackets(property: PropertySchema, depth: usize, all: &mut Vec<PropertySchema>) {
    let inside = match &property.value_type {
        ValueType::Object(class) => class.properties(),
        _ => &[],
    };
    if inside.is_empty() {
        return all.push(property);
    }
    let outer = property.name.as_deref().unwrap_or_default();
    for inner in inside {
        if depth == 0 || all.len() >= MAX_PARAMETERS {
            return;
        }
        let inner = PropertySchema {
            name: inner.name.as_ref().map(|name| format!("{outer}[{name}]")),
            is_required: property.is_required && inner.is_required,
            ..inner.clone()
        };
        add_in_brackets(inner, depth - 1, all);
    }
}
