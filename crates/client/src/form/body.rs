//! Writes a form's values as JSON, with the context that gives each key its meaning.

use serde_json::{Map, Value as Json, json};

use super::{
    check,
    field::{Destination, Field},
    secret::{MASK, Secrets},
    stored::RecursionGuard,
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::json::json_text,
    graph::{Container, Literal, Shape},
    model::Kind,
};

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
    /// The server merges an object into the one it has, so a key that is gone must be written as `null`.
    pub merges: bool,
    pub masked: Option<&'a Secrets>,
}

impl Writer<'_> {
    /// The JSON object for a group. Its terms join `context`, or form its own if one of them clashes.
    pub(super) fn object(self, group: &Group, context: &mut Map<String, Json>) -> Map<String, Json> {
        let sent: Vec<&Slot> = group.slots.iter().filter(|slot| self.sends(slot, group)).collect();
        let types = if self.with_types { &group.types[..] } else { &[] };
        let mut own = terms(types, &sent);
        let clashes = own.iter().any(|(term, meaning)| context.get(term).is_some_and(|known| known != meaning));
        let context = if clashes {
            &mut own
        } else {
            context.append(&mut own);
            context
        };
        let mut object = Map::new();
        object.extend(group.id().map(|id| ("@id".to_owned(), json!(id))));
        match types {
            [] => {}
            [(name, _)] => drop(object.insert("@type".to_owned(), json!(name))),
            _ => drop(object.insert("@type".to_owned(), types.iter().map(|(name, _)| name.as_str()).collect())),
        }
        object.extend(sent.into_iter().map(|slot| (slot.field.name.clone(), self.slot(slot, context))));
        if self.linked && clashes {
            object.shift_insert(0, "@context".to_owned(), Json::Object(own));
        }
        object
    }

    fn sends(self, slot: &Slot, group: &Group) -> bool {
        let is_empty = !slot.is_filled();
        match slot.field.destination {
            Destination::Variable | Destination::Header => false,
            _ if self.partial && group.is_stored => slot.is_changed(),
            _ if is_empty => {
                !self.omit_cleared && (slot.stored.is_some() || (slot.cleared && (group.is_stored || self.partial)))
            }
            _ => true,
        }
    }

    fn slot(self, slot: &Slot, context: &mut Map<String, Json>) -> Json {
        let mut value = self.values(slot, context);
        // An object that is edited in place is patched by its own slots, and JSON written anew is the patch itself.
        let is_replaced = match &slot.items[..] {
            [Item::Object(inner)] => !inner.is_stored,
            [Item::Value(entry)] => !entry.exact || entry.original.is_some(),
            _ => true,
        };
        if self.merges && self.partial && is_replaced && value.is_object() {
            let before = Slot { items: slot.initial.to_vec(), ..slot.clone() };
            null_what_is_gone(&Writer { partial: false, ..self }.values(&before, &mut Map::new()), &mut value);
        }
        value
    }

    /// A patch replaces a list whole, so the objects in one are written in full.
    pub(super) fn inside(self, slot: &Slot) -> Self {
        Writer { partial: self.partial && !slot.is_list(), ..self }
    }

    fn values(self, slot: &Slot, context: &mut Map<String, Json>) -> Json {
        let writer = self.inside(slot);
        let item = |(_, item): (usize, &Item)| match item {
            Item::Value(entry) => {
                let value = self.value(&slot.field, entry);
                if self.linked {
                    define_inside(&slot.field, &value, context);
                }
                value
            }
            Item::Object(group) if let Some(iri) = group.reference() => json!(iri),
            Item::Object(group) => Json::Object(writer.object(group, context)),
        };
        let mut values: Vec<Json> = slot.filled().map(item).collect();
        match slot.stored {
            _ if slot.is_whole_json() => values.pop().unwrap_or_default(),
            _ if slot.field.container == Container::Language && slot.is_filled() => language_map(slot),
            _ if slot.field.container == Container::Language => Json::Null,
            Some(Shape::List) => json!({"@list": values}),
            _ if slot.is_list() => Json::Array(values),
            _ => values.pop().unwrap_or_default(),
        }
    }

    pub(super) fn value(self, field: &Field, entry: &TextValue) -> Json {
        let value = self.unmasked(field, entry);
        match self.masked {
            Some(_) if field.is_secret() => json!(MASK),
            Some(secrets) if entry.exact && value.is_string() => secrets.blank(&json_text(&value), MASK).into(),
            Some(secrets) if entry.exact => {
                check::parse_json(&secrets.blank(&value.to_string(), MASK)).unwrap_or(json!(MASK))
            }
            _ => value,
        }
    }

    fn unmasked(self, field: &Field, entry: &TextValue) -> Json {
        if let Some(original) = entry.untouched() {
            return match &original.literal {
                literal if original.is_iri && self.linked && !is_linked(field) => json!({"@id": literal.value}),
                literal if literal.explicit && (self.linked || literal.language.is_some()) => value_object(literal),
                // Plain JSON has no datatypes, so a number or boolean that came as typed text goes as a native one.
                literal if literal.explicit && matches!(field.kind, Kind::Integer | Kind::Decimal | Kind::Boolean) => {
                    check::read(field, entry, self.base).unwrap_or_else(|_| literal.value.clone())
                }
                literal => literal.value.clone(),
            };
        }
        let is_embedded_file = entry.is_file(field) && field.embeds_files();
        let value = if is_embedded_file { check::base64_of(&entry.text) } else { check::read(field, entry, self.base) };
        // What cannot be read is sent as typed: that is what sending past the checks means.
        let value = value.unwrap_or_else(|_| json!(entry.text));
        match &entry.language {
            Some(language) if value.is_string() => json!({"@value": value, "@language": language}),
            _ => value,
        }
    }
}

fn null_what_is_gone(before: &Json, after: &mut Json) {
    let (Json::Object(before), Json::Object(after)) = (before, after) else { return };
    for (key, value) in before {
        null_what_is_gone(value, after.entry(key).or_insert(Json::Null));
    }
}

/// The context for these types and keys.
fn terms(types: &[(String, String)], slots: &[&Slot]) -> Map<String, Json> {
    let short = types.iter().filter(|(name, iri)| name != iri);
    let mut terms: Map<String, Json> = short.map(|(name, iri)| (name.clone(), json!(iri))).collect();
    for slot in slots {
        let (name, Some(iri), Some(definition)) = (&slot.field.name, slot.field.iri(), definition(slot)) else {
            continue;
        };
        // A prefixed key is defined through its prefix.
        if let Some((prefix, suffix)) = name.split_once(':').filter(|_| iri != name)
            && let Some(namespace) = iri.strip_suffix(suffix).filter(|_| !suffix.starts_with("//"))
        {
            terms.insert(prefix.to_owned(), json!({"@id": namespace, "@prefix": true}));
        }
        // A key that is an IRI already means itself, and one with a slash cannot be a term.
        let needs_term = if name.contains(':') { definition.is_object() } else { !name.contains('/') };
        if needs_term {
            terms.insert(name.clone(), definition);
        }
    }
    terms
}

/// Defines the keys of JSON that was given for a nested form, which a server that reads RDF would else drop.
fn define_inside(field: &Field, value: &Json, context: &mut Map<String, Json>) {
    match (value, &field.nesting) {
        (Json::Array(values), _) => values.iter().for_each(|value| define_inside(field, value, context)),
        (Json::Object(object), Some(nesting)) => {
            let group = Group::nested(nesting, None, &mut RecursionGuard::default());
            let used: Vec<&Slot> = group.slots.iter().filter(|slot| object.contains_key(&slot.field.name)).collect();
            for (term, meaning) in terms(&group.types, &used) {
                context.entry(term).or_insert(meaning);
            }
            used.iter().for_each(|slot| define_inside(&slot.field, &object[&slot.field.name], context));
        }
        _ => {}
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
        || (field.kind == Kind::File && field.datatype.is_none())
        || (field.kind == Kind::Choice && field.choices.iter().all(|choice| choice.is_iri))
}

/// The term definition for a slot's key.
fn definition(slot: &Slot) -> Option<Json> {
    let field = &slot.field;
    let has_iris = field.kind != Kind::Object
        || slot.filled().any(|(_, item)| match item {
            Item::Value(entry) => !entry.exact,
            Item::Object(group) => group.reference().is_some(),
        });
    let is_explicit = |item: &Item| matches!(item, Item::Value(entry) if entry.untouched().is_some_and(|original| original.literal.explicit));
    let datatype = field
        .datatype
        .as_deref()
        .filter(|datatype| ![xsd!("string"), rdf!("langString")].contains(datatype) && !field.tagged);
    let coercion = match datatype {
        // Under `@json`, a value object would itself be taken for the data.
        Some(rdf!("JSON") | Literal::JSON) => Some("@json").filter(|_| !slot.items.iter().any(is_explicit)),
        _ if is_linked(field) && has_iris => Some("@id"),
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
