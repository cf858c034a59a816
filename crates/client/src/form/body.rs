//! Writes a form's values as JSON, with the context that gives each key its meaning.

use serde_json::{Map, Value as Json, json};

use super::{
    check,
    field::{Field, Kind, Place},
    values::{Entry, Group, Item, Slot},
};
use crate::{
    document::{Literal, Shape},
    jsonld::Container,
};

pub(super) const MASK: &str = "********";

#[derive(Clone, Copy)]
pub(super) struct Writer<'a> {
    pub base: &'a str,
    /// Write `@context`, and typed values in their JSON-LD form.
    pub linked: bool,
    pub with_types: bool,
    /// Write only what has changed.
    pub partial: bool,
    /// Leave a cleared field out, where the server does not take `null`.
    pub omit_cleared: bool,
    pub mask_secrets: bool,
}

impl Writer<'_> {
    /// The JSON object for a group. Its terms join `context`, except those that clash with one there.
    pub(super) fn object(self, group: &Group, context: &mut Map<String, Json>) -> Map<String, Json> {
        let mut local = Map::new();
        let mut define = |name: &str, definition: Json, context: &mut Map<String, Json>| match context.get(name) {
            _ if name.contains(':') && definition.is_string() => {}
            None => drop(context.insert(name.to_owned(), definition)),
            Some(known) if *known == definition => {}
            Some(_) => drop(local.insert(name.to_owned(), definition)),
        };
        let mut object = Map::new();
        if self.with_types && !group.types.is_empty() {
            group.types.iter().for_each(|(name, iri)| define(name, json!(iri), context));
            let names: Vec<&str> = group.types.iter().map(|(name, _)| name.as_str()).collect();
            object.insert("@type".to_owned(), if let [one] = names[..] { json!(one) } else { json!(names) });
        }
        let sent: Vec<&Slot> = group.slots.iter().filter(|slot| self.sends(slot, group)).collect();
        for slot in &sent {
            let Some(definition) = definition(slot) else { continue };
            // A prefixed key is defined through its prefix.
            match slot.field.name.split_once(':').zip(slot.field.iri()) {
                Some(((prefix, suffix), iri)) if !suffix.starts_with("//") && iri != slot.field.name => {
                    iri.strip_suffix(suffix)
                        .into_iter()
                        .for_each(|namespace| define(prefix, json!({"@id": namespace, "@prefix": true}), context));
                }
                _ => {}
            }
            define(&slot.field.name, definition, context);
        }
        let mut inner = local.is_empty().then_some(context);
        let mut scoped = local;
        for slot in sent {
            let value = match &mut inner {
                Some(context) => self.slot(slot, context),
                None => self.slot(slot, &mut scoped),
            };
            object.insert(slot.field.name.clone(), value);
        }
        if self.linked && !scoped.is_empty() {
            object.shift_insert(0, "@context".to_owned(), Json::Object(scoped));
        }
        object
    }

    fn sends(self, slot: &Slot, group: &Group) -> bool {
        let is_empty = slot.filled().next().is_none();
        match slot.field.place {
            Place::Variable | Place::Header => false,
            _ if self.partial && group.is_stored => slot.is_changed(),
            _ if is_empty => {
                !self.omit_cleared && (slot.stored.is_some() || (slot.cleared && (group.is_stored || self.partial)))
            }
            _ => true,
        }
    }

    fn slot(self, slot: &Slot, context: &mut Map<String, Json>) -> Json {
        // A patch replaces a list whole, so the objects in one are written in full.
        let writer = Writer { partial: self.partial && !slot.is_list(), ..self };
        let item = |(_, item): (usize, &Item)| match item {
            Item::Value(entry) => self.value(&slot.field, entry),
            Item::Object(group) => Json::Object(writer.object(group, context)),
        };
        let mut values: Vec<Json> = slot.filled().map(item).collect();
        match slot.stored {
            _ if slot.field.container == Container::Language => language_map(slot),
            Some(Shape::List) => json!({"@list": values}),
            _ if slot.is_list() => Json::Array(values),
            _ => values.pop().unwrap_or_default(),
        }
    }

    pub(super) fn value(self, field: &Field, entry: &Entry) -> Json {
        if self.mask_secrets && field.is_secret() {
            return json!(MASK);
        }
        if let Some(original) = entry.untouched() {
            return match &original.literal {
                literal if original.is_iri && self.linked && !is_linked(field) => json!({"@id": literal.value}),
                literal if literal.explicit && (self.linked || literal.language.is_some()) => value_object(literal),
                literal if literal.explicit => {
                    check::read(field, entry, self.base).unwrap_or_else(|_| literal.value.clone())
                }
                literal => literal.value.clone(),
            };
        }
        let is_embedded_file = field.kind == Kind::File && field.datatype.as_deref() == Some(xsd!("base64Binary"));
        let value = if is_embedded_file { check::base64_of(&entry.text) } else { check::read(field, entry, self.base) };
        // What cannot be read is sent as typed: that is what sending past the checks means.
        let value = value.unwrap_or_else(|_| json!(entry.text));
        match &entry.language {
            Some(language) if value.is_string() => json!({"@value": value, "@language": language}),
            _ => value,
        }
    }
}

fn value_object(literal: &Literal) -> Json {
    let parts = [("@type", &literal.datatype), ("@language", &literal.language), ("@direction", &literal.direction)];
    let parts = parts.into_iter().filter_map(|(key, text)| Some((key, json!(text.as_deref()?))));
    [("@value", literal.value.clone())].into_iter().chain(parts).collect()
}

fn language_map(slot: &Slot) -> Json {
    let mut map = Map::new();
    for (_, item) in slot.filled() {
        let Item::Value(entry) = item else { continue };
        let text = json!(entry.text);
        match map.entry(entry.language.as_deref().unwrap_or("@none")).or_insert(Json::Null) {
            known @ Json::Null => *known = text,
            Json::Array(texts) => texts.push(text),
            known => *known = json!([known.take(), text]),
        }
    }
    Json::Object(map)
}

fn is_linked(field: &Field) -> bool {
    matches!(field.kind, Kind::Link | Kind::Object)
        || (field.kind == Kind::Choice && field.choices.iter().all(|choice| choice.is_iri))
}

/// The term definition for a slot's key.
fn definition(slot: &Slot) -> Option<Json> {
    let field = &slot.field;
    let has_text = slot.filled().any(|(_, item)| matches!(item, Item::Value(entry) if !entry.exact));
    let datatype = field
        .datatype
        .as_deref()
        .filter(|datatype| ![xsd!("string"), rdf!("langString")].contains(datatype) && !field.tagged);
    let coercion = match datatype {
        Some(rdf!("JSON")) => Some("@json"),
        _ if is_linked(field) && has_text => Some("@id"),
        other => other,
    };
    let container = match field.container {
        Container::None | Container::Set => None,
        Container::List => Some("@list"),
        Container::Language => Some("@language"),
        Container::Index => Some("@index"),
        Container::Id => Some("@id"),
        Container::Type => Some("@type"),
    };
    let language = field.language.as_deref().filter(|_| coercion.is_none());
    let parts = [("@id", Some(field.iri()?)), ("@type", coercion), ("@container", container), ("@language", language)];
    let full: Map<String, Json> =
        parts.into_iter().filter_map(|(key, value)| Some((key.to_owned(), json!(value?)))).collect();
    Some(if full.len() == 1 { json!(field.iri()) } else { Json::Object(full) })
}
