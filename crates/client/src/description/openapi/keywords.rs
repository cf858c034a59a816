//! The keywords of JSON Schema, in the dialects of OpenAPI 3.0 and 3.1.

use serde_json::{Map, Value as Json};

use super::OpenApi;
use crate::{
    base::json::{json_text, one_or_many},
    model::{Bound, Choice, Format, Kind, Limits, Pattern},
};

/// Schemas may be made of each other in a circle, and of very many.
const MAX_PARTS: usize = 64;

/// A schema with its references followed and its `allOf` merged.
#[derive(Clone, Default)]
pub(super) struct Keywords {
    merged: Map<String, Json>,
    /// The first `$ref` that was followed, which names the schema.
    pub reference: Option<String>,
    /// Each `$ref` that loops, leads nowhere or has too many parts. With one, what the schema allows is not known.
    pub broken: Vec<String>,
    parts: usize,
}

impl Keywords {
    pub(super) fn of(api: &OpenApi, schema: &Json) -> Keywords {
        let mut keywords = Keywords::default();
        keywords.merge(api, schema.clone(), &mut Vec::new());
        keywords
    }

    /// Adds a schema and those that it is made of. `enclosing` are the references that led to it.
    fn merge(&mut self, api: &OpenApi, schema: Json, enclosing: &mut Vec<String>) {
        let Json::Object(mut part) = schema else {
            return;
        };
        if self.parts == MAX_PARTS {
            self.broken.extend(self.reference.clone());
            return;
        }
        self.parts += 1;
        let reference = part.shift_remove("$ref");
        let mut inner: Vec<Json> = part
            .shift_remove("allOf")
            .iter()
            .flat_map(one_or_many)
            .cloned()
            .collect();
        // A value or null is that value, or nothing.
        for keyword in ["oneOf", "anyOf"] {
            let mut alternatives = part
                .get(keyword)
                .into_iter()
                .flat_map(one_or_many)
                .filter(|each| !is_null(each));
            if let (Some(only), None) = (alternatives.next(), alternatives.next()) {
                inner.push(only.clone());
                part.shift_remove(keyword);
            }
        }
        self.add(part);

        if let Some(Json::String(reference)) = reference {
            match api.referent(&reference) {
                Some(referent) if !enclosing.contains(&reference) => {
                    self.reference.get_or_insert_with(|| reference.clone());
                    enclosing.push(reference);
                    self.merge(api, referent, enclosing);
                    enclosing.pop();
                }
                _ => self.broken.push(reference),
            }
        }
        for schema in inner {
            self.merge(api, schema, enclosing);
        }
    }

    /// The schemas of its properties, items and alternatives.
    pub(super) fn inner_schemas(&self) -> impl Iterator<Item = &Json> {
        let properties = self
            .get("properties")
            .as_object()
            .into_iter()
            .flat_map(Map::values);
        let others = [self.get("items"), self.get("additionalProperties")];
        properties
            .chain(others)
            .chain(self.alternatives())
            .filter(|schema| schema.is_object())
    }

    fn add(&mut self, part: Map<String, Json>) {
        for (keyword, value) in part {
            match (keyword.as_str(), self.merged.get_mut(&keyword), value) {
                ("properties", Some(Json::Object(known)), Json::Object(more)) => {
                    for (name, schema) in more {
                        let both = known
                            .get(&name)
                            .map(|first| serde_json::json!({"allOf": [first, schema]}));
                        known.insert(name, both.unwrap_or(schema));
                    }
                }
                ("required", Some(Json::Array(known)), Json::Array(more)) => known.extend(more),
                (_, Some(_), _) => {}
                (_, None, value) => {
                    self.merged.insert(keyword, value);
                }
            }
        }
    }

    pub(super) fn get(&self, keyword: &str) -> &Json {
        self.merged.get(keyword).unwrap_or(&Json::Null)
    }

    pub(super) fn text(&self, keyword: &str) -> Option<&str> {
        self.get(keyword).as_str().filter(|text| !text.is_empty())
    }

    /// The schemas of which a value must fit one, if there are several.
    pub(super) fn alternatives(&self) -> Vec<&Json> {
        let listed = ["oneOf", "anyOf"]
            .into_iter()
            .filter_map(|keyword| self.get(keyword).as_array())
            .flatten();
        listed
            .filter(|each| !is_null(each))
            .take(MAX_PARTS)
            .collect()
    }

    /// Its type, if it has just one besides null.
    pub(super) fn json_type(&self) -> Option<&str> {
        let types: Vec<&str> = one_or_many(self.get("type"))
            .iter()
            .filter_map(Json::as_str)
            .filter(|name| *name != "null")
            .collect();
        match types[..] {
            [only] => Some(only),
            ["integer", "number"] | ["number", "integer"] => Some("number"),
            [] if self.merged.contains_key("properties") => Some("object"),
            [] if self.merged.contains_key("items") => Some("array"),
            _ => None,
        }
    }

    /// The kind of a value that is neither an object nor a list.
    pub(super) fn scalar_kind(&self) -> Option<Kind> {
        Some(
            match (
                self.json_type()
                    .or(self.text("contentMediaType").map(|_| "string"))?,
                self.text("format"),
            ) {
                ("integer", _) => Kind::Integer,
                ("number", _) => Kind::Decimal,
                ("boolean", _) => Kind::Boolean,
                ("string", Some("date")) => Kind::Date,
                ("string", Some("date-time")) => Kind::DateTime,
                ("string", Some("time")) => Kind::Time,
                ("string", Some("iri-reference")) => Kind::Link,
                ("string", Some("binary")) => Kind::File,
                ("string", _)
                    if self.is_base64()
                        || self.text("contentMediaType").is_some_and(|media_type| {
                            !media_type.starts_with("text/") && !media_type.ends_with("json")
                        }) =>
                {
                    Kind::File
                }
                ("string", _) => Kind::Text,
                _ => return None,
            },
        )
    }

    pub(super) fn is_base64(&self) -> bool {
        self.text("format") == Some("byte") || self.text("contentEncoding") == Some("base64")
    }

    pub(super) fn choices(&self) -> Vec<Choice> {
        let values = self
            .get("enum")
            .as_array()
            .into_iter()
            .flatten()
            .chain(self.merged.get("const"));
        let label = |value: &Json| match self.text("title") {
            Some(title) if self.merged.contains_key("const") => title.to_owned(),
            _ => json_text(value).into_owned(),
        };
        values
            .filter(|value| !value.is_null())
            .map(|value| Choice::new(value.clone(), label(value), false))
            .collect()
    }

    pub(super) fn count(&self, keyword: &str) -> Option<usize> {
        self.get(keyword)
            .as_u64()
            .and_then(|count| usize::try_from(count).ok())
    }

    pub(super) fn limits(&self) -> Limits {
        let bound = |keyword, inclusive| {
            Some(Bound {
                value: self.get(keyword).as_number()?.to_string(),
                inclusive,
            })
        };
        // In 3.0 the exclusive keywords are flags on the others. In 3.1 they are bounds of their own.
        let mut limits = Limits {
            min: bound("minimum", *self.get("exclusiveMinimum") != true),
            max: bound("maximum", *self.get("exclusiveMaximum") != true),
            min_length: self.count("minLength").filter(|least| *least > 0),
            max_length: self.count("maxLength"),
            patterns: self
                .text("pattern")
                .map(|pattern| Pattern {
                    written: pattern.to_owned(),
                    regex: pattern.to_owned(),
                })
                .into_iter()
                .collect(),
            format: self.text("format").and_then(Format::named),
            ..Limits::default()
        };
        limits.tighten(Limits {
            min: bound("exclusiveMinimum", false),
            max: bound("exclusiveMaximum", false),
            ..Limits::default()
        });
        // Steps count from the lower bound, and multiples from 0.
        let start = limits
            .min
            .as_ref()
            .and_then(|min| min.value.parse::<f64>().ok())
            .unwrap_or(0.0);
        limits.step = self
            .get("multipleOf")
            .as_f64()
            .filter(|step| *step > 0.0 && ((start / step) - (start / step).round()).abs() < 1e-9);
        limits
    }
}

fn is_null(schema: &Json) -> bool {
    schema["type"] == "null"
        || schema["type"] == serde_json::json!(["null"])
        || schema["enum"] == serde_json::json!([null])
}
