//! The keywords of JSON Schema, in the dialects of OpenAPI 3.0 and 3.1.

use std::collections::{HashSet, VecDeque};

use serde_json::{Map, Value as Json};

use super::OpenApi;
use crate::{
    base::json::{json_text, one_or_many},
    model::{Bound, Choice, Format, Kind, Limits, Pattern},
};

/// Schemas may be made of each other in a circle, and of very many.
const MAX_PARTS: usize = 64;
/// How many types JSON Schema has, besides null.
const MAX_TYPES: usize = 6;

/// A schema with its references followed and its `allOf` merged.
#[derive(Clone, Default)]
pub(super) struct Keywords {
    merged: Map<String, Json>,
    /// The first `$ref` that was followed, which names the schema.
    pub reference: Option<String>,
    /// Each `$ref` that loops, leads nowhere or has too many parts. With one, what the schema allows is not known.
    pub broken: Vec<String>,
    /// The values that every part allows, if any lists them.
    values: Option<Vec<Json>>,
    /// Those of all parts together.
    limits: Limits,
    /// A part names null as one of its values.
    names_null: bool,
    parts: usize,
    /// How many `oneOf` and `anyOf` its parts have. A value must fit an alternative of each.
    pub unions: usize,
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
        self.names_null |= names_null(&part);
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
        self.limits.tighten(limits_of(&part));
        let listed = part.get("enum").and_then(Json::as_array).cloned();
        let only = part.get("const").map(|value| vec![value.clone()]);
        for allowed in listed.into_iter().chain(only) {
            match &mut self.values {
                Some(values) => {
                    let allowed: HashSet<String> = allowed.iter().map(Json::to_string).collect();
                    values.retain(|value| allowed.contains(&value.to_string()));
                }
                None => self.values = Some(allowed),
            }
        }
        for (keyword, value) in part {
            self.unions += usize::from(matches!(keyword.as_str(), "oneOf" | "anyOf"));
            match (keyword.as_str(), self.merged.get_mut(&keyword), value) {
                ("properties", Some(Json::Object(known)), Json::Object(more)) => {
                    for (name, schema) in more {
                        let both = known
                            .get(&name)
                            .map(|first| serde_json::json!({"allOf": [first, schema]}));
                        known.insert(name, both.unwrap_or(schema));
                    }
                }
                ("required" | "oneOf" | "anyOf", Some(Json::Array(known)), Json::Array(more)) => {
                    known.extend(more)
                }
                ("items" | "additionalProperties", Some(known), more)
                    if known.is_object() && more.is_object() =>
                {
                    *known = serde_json::json!({"allOf": [known.take(), more]});
                }
                ("type", Some(known), more) => narrow_types(known, &more),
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

    /// Its alternatives, where one that is only a union itself gives way to its own.
    pub(super) fn flat_alternatives(&self, api: &OpenApi) -> Vec<Keywords> {
        let mut waiting: VecDeque<Json> = self.alternatives().into_iter().cloned().collect();
        let (mut flat, mut opened) = (Vec::new(), 0);
        while let Some(schema) = waiting.pop_front() {
            let keywords = Keywords::of(api, &schema);
            let inner = keywords.alternatives();
            if inner.is_empty()
                || keywords.merged.contains_key("properties")
                || opened + inner.len() > MAX_PARTS
            {
                flat.push(keywords);
            } else {
                opened += inner.len();
                for schema in inner.into_iter().rev() {
                    waiting.push_front(schema.clone());
                }
            }
        }
        flat
    }

    /// A schema for each of its types, if it lists several. Each keeps only the limits that concern its type.
    pub(super) fn by_type(&self) -> Vec<Keywords> {
        if self.json_type().is_some() {
            return Vec::new();
        }
        let of_type = |name: &str| {
            let mut one = self.clone();
            one.merged.insert("type".to_owned(), name.into());
            if !matches!(name, "integer" | "number") {
                (one.limits.min, one.limits.max) = (None, None);
                one.limits.factors.clear();
            }
            if name != "string" {
                (
                    one.limits.min_length,
                    one.limits.max_length,
                    one.limits.format,
                ) = (None, None, None);
                one.limits.patterns.clear();
            }
            one
        };
        self.types()
            .into_iter()
            .take(MAX_TYPES)
            .map(of_type)
            .collect()
    }

    pub(super) fn is_nullable(&self) -> bool {
        let takes_anything = self.types().is_empty()
            && self.json_type().is_none()
            && self.values.is_none()
            && self.alternatives().is_empty();
        self.names_null || takes_anything
    }

    pub(super) fn requires(&self, name: &str) -> bool {
        one_or_many(self.get("required"))
            .iter()
            .any(|required| required == name)
    }

    /// Its properties with their schemas, without the keywords of JSON-LD and those that no value fits.
    pub(super) fn properties(&self) -> impl Iterator<Item = (&String, &Json)> {
        let listed = self.get("properties").as_object().into_iter().flatten();
        listed.filter(|(name, schema)| !name.starts_with('@') && **schema != false)
    }

    /// The keys that it requires without listing them, if it takes keys that it does not list.
    pub(super) fn unlisted_keys(&self) -> impl Iterator<Item = &str> {
        let is_open = *self.get("additionalProperties") != false;
        let required = one_or_many(self.get("required"));
        required
            .iter()
            .filter_map(Json::as_str)
            .filter(move |name| {
                is_open && !name.starts_with('@') && self.get("properties").get(name).is_none()
            })
    }

    fn types(&self) -> Vec<&str> {
        one_or_many(self.get("type"))
            .iter()
            .filter_map(Json::as_str)
            .filter(|name| *name != "null")
            .collect()
    }

    /// Its type, if it has just one besides null.
    pub(super) fn json_type(&self) -> Option<&str> {
        match self.types()[..] {
            [only] => Some(only),
            ["integer", "number"] | ["number", "integer"] => Some("number"),
            [] if self.merged.contains_key("properties") => Some("object"),
            [] if self.merged.contains_key("additionalProperties") => Some("object"),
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
        let values = self.values.iter().flatten();
        let label = |value: &Json| match self.text("title") {
            Some(title) if self.merged.contains_key("const") => title.to_owned(),
            _ => json_text(value).into_owned(),
        };
        values
            .filter(|value| !value.is_null())
            .map(|value| Choice::new(value.clone(), label(value), false))
            .collect()
    }

    pub(super) fn limits(&self) -> Limits {
        self.limits.clone()
    }
}

fn limits_of(part: &Map<String, Json>) -> Limits {
    let get = |keyword: &str| part.get(keyword).unwrap_or(&Json::Null);
    let count = |keyword| usize::try_from(get(keyword).as_u64()?).ok();
    let bound = |keyword, inclusive| {
        Some(Bound {
            value: get(keyword).as_number()?.to_string(),
            inclusive,
        })
    };
    let pattern = |pattern: &str| Pattern {
        written: pattern.to_owned(),
        regex: pattern.to_owned(),
    };
    // In 3.0 the exclusive keywords are flags on the others. In 3.1 they are bounds of their own.
    let mut limits = Limits {
        min: bound("minimum", *get("exclusiveMinimum") != true),
        max: bound("maximum", *get("exclusiveMaximum") != true),
        factors: get("multipleOf")
            .as_f64()
            .filter(|factor| *factor > 0.0)
            .into_iter()
            .collect(),
        min_length: count("minLength").filter(|least| *least > 0),
        max_length: count("maxLength"),
        min_count: count("minItems").filter(|least| *least > 0),
        max_count: count("maxItems"),
        patterns: get("pattern")
            .as_str()
            .filter(|text| !text.is_empty())
            .map(pattern)
            .into_iter()
            .collect(),
        format: get("format").as_str().and_then(Format::named),
        ..Limits::default()
    };
    limits.tighten(Limits {
        min: bound("exclusiveMinimum", false),
        max: bound("exclusiveMaximum", false),
        ..Limits::default()
    });
    limits
}

/// Leaves in `known` the types that `other` allows too. Parts that contradict each other leave it as it is.
fn narrow_types(known: &mut Json, other: &Json) {
    let has = |types: &Json, name: &str| {
        one_or_many(types)
            .iter()
            .any(|own| own == name || (own == "number" && name == "integer"))
    };
    let names = ["object", "array", "string", "number", "integer", "boolean"];
    let shared: Vec<&str> = names
        .into_iter()
        .filter(|name| has(known, name) && has(other, name))
        .collect();
    if !shared.is_empty() {
        *known = shared.into();
    }
}

fn names_null(part: &Map<String, Json>) -> bool {
    let listed = |keyword: &str| part.get(keyword).into_iter().flat_map(one_or_many);
    listed("nullable").any(|flag| *flag == true)
        || listed("type").any(|name| name == "null")
        || listed("enum").any(Json::is_null)
        || listed("oneOf").chain(listed("anyOf")).any(is_null)
}

fn is_null(schema: &Json) -> bool {
    schema["type"] == "null"
        || schema["type"] == serde_json::json!(["null"])
        || schema["enum"] == serde_json::json!([null])
}
