//! Writes new values the way the server writes its own.

use std::sync::Arc;

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json, json};

use super::{keys::is_native, plan::Plan};
use crate::{
    base::{iri, json::json_text},
    graph::{Coercion, Container, Key, Literal, Naming, NewValue, ValueData},
    syntax::{
        UpdateBody,
        jsonld::{
            Contexts, Scope,
            context::term_definition,
            expand,
            locations::{NodeObject, Statement},
        },
    },
};

/// Where a value is to stand.
pub(super) struct Setting<'a> {
    pub object: &'a NodeObject,
    pub key: &'a Key,
    pub scope: &'a Arc<Scope>,
    /// The value that it replaces, or one like its neighbours.
    pub model: Option<&'a Json>,
}

impl Setting<'_> {
    /// The key of `json` that is `keyword`, or an alias of it.
    fn key_in<'j>(&self, json: &'j Json, keyword: Keyword) -> Option<&'j String> {
        json.as_object()?
            .keys()
            .find(|key| self.scope.definition(key).is(keyword))
    }

    /// Whether `json` names a node and says nothing of it.
    pub(super) fn is_reference(&self, json: &Json) -> bool {
        json.as_object()
            .is_none_or(|object| object.len() == 1 && self.key_in(json, Keyword::Id).is_some())
    }
}

impl Plan<'_> {
    pub(super) fn write_value(&mut self, value: &NewValue, setting: &Setting<'_>) -> Json {
        match value {
            NewValue::Literal(literal) => self.write_literal(literal, setting),
            NewValue::Link(iri) => self.write_link(iri, setting),
            NewValue::Json(json) => json.clone(),
            NewValue::Object { object, terms } => self.write_object(object, terms, setting),
        }
    }

    /// All that goes under a key that the resource did not have. `None` leaves the key out.
    pub(super) fn write_new_values(
        &mut self,
        values: &[&NewValue],
        is_list: bool,
        setting: &Setting<'_>,
    ) -> Option<Json> {
        let literal_of = |value: &&NewValue| match value {
            NewValue::Literal(literal) if literal.value.is_string() => {
                Some((literal.language.clone(), literal.value.clone()))
            }
            _ => None,
        };
        if setting.key.container == Container::Language
            && !values.is_empty()
            && let Some(texts) = values.iter().map(literal_of).collect::<Option<Vec<_>>>()
        {
            return Some(language_map(texts));
        }
        let mut written: Vec<Json> = values
            .iter()
            .map(|value| self.write_value(value, setting))
            .collect();
        // Under a key that holds maps, a bare object would be taken for the map.
        let needs_array = self.is_expanded || setting.key.container != Container::None;
        if is_list || written.len() > 1 || (needs_array && !written.is_empty()) {
            return Some(Json::Array(written));
        }
        written.pop().or_else(|| self.cleared())
    }

    /// A stored value whose shape all its neighbours share, less what is its own.
    pub(super) fn common_shape(&self, statement: &Statement) -> Option<Json> {
        let shape_of =
            |(pointer, value): &(String, ValueData)| match (self.editor.at(pointer), value) {
                (Json::Object(object), ValueData::Literal(_)) => {
                    let is_shared = |key: &str| {
                        [Keyword::Value, Keyword::Type]
                            .into_iter()
                            .any(|keyword| statement.scope.definition(key).is(keyword))
                    };
                    object
                        .iter()
                        .filter(|(key, _)| is_shared(key))
                        .map(|(key, value)| (key.clone(), value.clone()))
                        .collect()
                }
                (other, _) => other.clone(),
            };
        let outline = |(pointer, value): &(String, ValueData)| {
            let literal = match value {
                ValueData::Literal(literal) => Some((
                    std::mem::discriminant(&literal.value),
                    literal.datatype.clone(),
                )),
                ValueData::Node(_) => None,
            };
            (std::mem::discriminant(self.editor.at(pointer)), literal)
        };
        let last = statement.values.last()?;
        statement
            .values
            .iter()
            .all(|value| outline(value) == outline(last))
            .then(|| shape_of(last))
    }

    fn write_literal(&self, literal: &Literal, setting: &Setting<'_>) -> Json {
        let model = setting.model.unwrap_or(&Json::Null);
        if let (Some(value_key), Json::Object(stored)) =
            (setting.key_in(model, Keyword::Value), model)
        {
            return Json::Object(value_object_like(stored, value_key, literal, setting));
        }

        let mut value = typed_like(model, &literal.value);
        let key_datatype = match &setting.key.coercion {
            Coercion::Datatype(datatype) => Some(&**datatype),
            _ => None,
        };
        let datatype = if self.is_expanded {
            literal.datatype()
        } else {
            key_datatype
        };
        if model.is_null() && !self.update.is_read_by_key() {
            value = lexical_decimal(value, datatype);
        }
        let has_own_language =
            literal.language.is_some() && literal.language != setting.key.language;
        let has_own_datatype = literal.explicit
            && literal.datatype().is_some()
            && literal.datatype() != key_datatype
            && !self.update.is_read_by_key();
        if has_own_language && value.is_string() {
            json!({"@value": value, "@language": literal.language()})
        } else if has_own_datatype
            || (self.is_expanded
                && model.is_null()
                && datatype.is_some_and(|datatype| datatype != xsd!("string")))
        {
            json!({"@value": value, "@type": literal.datatype()})
        } else if self.is_expanded && model.is_null() {
            json!({"@value": value})
        } else {
            value
        }
    }

    pub(super) fn write_link(&mut self, iri: &str, setting: &Setting<'_>) -> Json {
        let Setting {
            key, scope, model, ..
        } = setting;
        let absolute = || iri::resolve(&self.update.target, iri);
        // The user means a path on the server, whatever base the context sets.
        let reference = if scope.base().is_some() || self.is_expanded {
            absolute()
        } else {
            iri.to_owned()
        };
        if let Some(model) = model
            && setting.is_reference(model)
            && let Some(id_key) = setting.key_in(model, Keyword::Id)
        {
            return json!({id_key: reference});
        }
        if key.coercion == Coercion::Vocab {
            return scope.term_for(&absolute()).unwrap_or_else(absolute).into();
        }
        let is_text_a_link = key.coercion == Coercion::Id
            || key.iri.is_none()
            || model.is_some_and(Json::is_string)
            || self.update.is_read_by_key();
        // Merged into an embedded resource, an object would have to clear its fields, and a server that
        // writes embedded resources would clear those of the new one. Text takes its place instead.
        let would_be_merged = self.update.body == UpdateBody::MergePatch
            && !is_text_a_link
            && model.is_some_and(|model| !setting.is_reference(model))
            && self.patch_has_context(setting.object);
        let can_define = would_be_merged || self.can_define_at(setting.object);
        if (can_define && self.coerce_to_links(setting)) || is_text_a_link {
            reference.into()
        } else {
            json!({"@id": reference})
        }
    }

    /// Whether a patch can add to the context that is in force in `object`.
    pub(super) fn patch_has_context(&self, object: &NodeObject) -> bool {
        let root = self.editor.patch_root(self.update);
        self.subject.pointer == root
            && self.editor.at(root).get("@context").is_some()
            && object.pointer == root
            && !object.is_type_scoped
    }

    /// Makes text under a key stand for links, so that the body suits a server that reads only JSON as well.
    ///
    /// That is done only where it can change the meaning of nothing else.
    fn coerce_to_links(&mut self, setting: &Setting<'_>) -> bool {
        let Setting { key, scope, .. } = setting;
        let definition = scope.definition(&key.name);
        let is_plain_term = key.coercion == Coercion::None
            && key.iri.is_some()
            && key.repair.is_none()
            && !definition.scoped
            && !definition.protected
            && !key.name.contains([':', '/']);
        if !is_plain_term
            || !matches!(
                key.container,
                Container::None | Container::Set | Container::List
            )
        {
            return false;
        }
        if self
            .last_terms
            .get(&*key.name)
            .is_some_and(|known| known["@type"] == "@id")
        {
            return true;
        }
        let has_text = |statement: &Statement| {
            statement
                .values
                .iter()
                .any(|(pointer, _)| self.editor.at(pointer).is_string())
        };
        let mut namesakes = self
            .editor
            .locations
            .all_statements()
            .filter(|statement| statement.term.key.name == key.name);
        if namesakes.any(|statement| has_text(statement) || statement.term.key.iri != key.iri) {
            return false;
        }
        self.last_terms.extend(
            term_definition(&Key {
                coercion: Coercion::Id,
                ..Key::clone(key)
            })
            .map(|term| (key.name.to_string(), term)),
        );
        true
    }

    /// A new nested object, with a context of its own for what the server's context does not say.
    fn write_object(
        &self,
        object: &Map<String, Json>,
        terms: &Map<String, Json>,
        setting: &Setting<'_>,
    ) -> Json {
        let mut object = object.clone();
        let needs_terms =
            (self.update.has_context() || self.is_expanded) && !self.update.quirks.ignores_context;
        let mut missing = terms.clone();
        // A type's or a key's own context may mean something else by any name inside.
        if !setting.object.is_type_scoped && !setting.scope.definition(&setting.key.name).scoped {
            missing.retain(|name, wanted| !is_defined_as(&setting.scope.key(name), wanted));
        }
        if needs_terms && !missing.is_empty() && !object.contains_key("@context") {
            object.shift_insert(0, "@context".to_owned(), Json::Object(missing));
        }
        Json::Object(object)
    }
}

/// Whether `key` does the work of the term definition `wanted`.
fn is_defined_as(key: &Key, wanted: &Json) -> bool {
    let wanted_iri = wanted.get("@id").unwrap_or(wanted).as_str();
    let coercion = match wanted["@type"].as_str() {
        None => Coercion::None,
        Some("@id") => Coercion::Id,
        Some("@json") => Coercion::Json,
        Some(datatype) => Coercion::Datatype(datatype.into()),
    };
    let has_container =
        term_definition(key).is_some_and(|own| own["@container"] == wanted["@container"]);
    key.iri.as_deref() == wanted_iri
        && has_container
        && (key.coercion == coercion || (key.coercion == Coercion::None && is_native(&coercion)))
}

/// `value` with the JSON type of `model`, if it can have that and say the same.
fn typed_like(model: &Json, value: &Json) -> Json {
    let as_scalar = |text: &str| {
        serde_json::from_str::<Json>(text)
            .ok()
            .filter(|json| (json.is_number() || json.is_boolean()) && json_text(json) == text)
    };
    match (model, value) {
        (Json::String(stored), Json::Number(_) | Json::Bool(_))
            if as_scalar(stored).is_some() || stored.parse::<f64>().is_ok() =>
        {
            json_text(value).into()
        }
        (Json::Number(_) | Json::Bool(_), Json::String(text)) => match as_scalar(text) {
            Some(scalar) if scalar.is_number() == model.is_number() => scalar,
            _ => value.clone(),
        },
        _ => value.clone(),
    }
}

/// JSON-LD writes a number with a fraction in exponent form, which is no valid `xsd:decimal`. Text keeps it one.
fn lexical_decimal(value: Json, datatype: Option<&str>) -> Json {
    match &value {
        Json::Number(number)
            if datatype == Some(xsd!("decimal")) && number.as_str().contains('.') =>
        {
            number.as_str().into()
        }
        _ => value,
    }
}

pub(crate) fn language_map(texts: Vec<(Option<Arc<str>>, Json)>) -> Json {
    let mut map = Map::new();
    for (language, text) in texts {
        match map
            .entry(language.as_deref().unwrap_or("@none"))
            .or_insert(Json::Null)
        {
            known @ Json::Null => *known = text,
            Json::Array(texts) => texts.push(text),
            known => *known = json!([known.take(), text]),
        }
    }
    Json::Object(map)
}

/// The body of a request to `target` in expanded form, or why it has none.
pub(crate) fn expand_body(body: Json, target: &str, contexts: &Contexts) -> Result<Json, String> {
    fn keep_decimals(json: &mut Json) {
        match json {
            Json::Array(items) => items.iter_mut().for_each(keep_decimals),
            Json::Object(object) => {
                let datatype = object
                    .get("@type")
                    .and_then(Json::as_str)
                    .map(str::to_owned);
                match object.get_mut("@value") {
                    Some(value) => *value = lexical_decimal(value.take(), datatype.as_deref()),
                    None => object.values_mut().for_each(keep_decimals),
                }
            }
            _ => {}
        }
    }
    let mut expanded = expand(body, iri::without_fragment(target), contexts)
        .map_err(|cause| format!("cannot be expanded: {cause}"))?;
    keep_decimals(&mut expanded);
    Ok(expanded)
}

/// The value object `stored` with another value. Its other keys, such as a direction, stay.
fn value_object_like(
    stored: &Map<String, Json>,
    value_key: &str,
    literal: &Literal,
    setting: &Setting<'_>,
) -> Map<String, Json> {
    let model = setting.model.unwrap_or(&Json::Null);
    let mut object = stored.clone();
    object.insert(
        value_key.to_owned(),
        typed_like(&stored[value_key], &literal.value),
    );
    let language_key = setting
        .key_in(model, Keyword::Language)
        .map_or("@language", String::as_str);
    let type_key = setting
        .key_in(model, Keyword::Type)
        .map_or("@type", String::as_str);
    // A value has a language or a datatype, never both.
    if let Some(language) = literal.language() {
        object.shift_remove(type_key);
        object.insert(language_key.to_owned(), language.into());
    } else {
        object.shift_remove(language_key);
        let stored_type = stored
            .get(type_key)
            .and_then(Json::as_str)
            .and_then(|name| setting.scope.key(name).iri.clone());
        let is_day = literal.text().parse::<jiff::civil::Date>().is_ok()
            && !literal.text().contains(['T', ' ']);
        if literal.explicit {
            object.extend(
                literal
                    .datatype()
                    .map(|datatype| (type_key.to_owned(), datatype.into())),
            );
        } else if is_day && stored_type.as_deref() == Some(xsd!("dateTime")) {
            object.insert(type_key.to_owned(), xsd!("date").into());
        }
    }
    object
}
