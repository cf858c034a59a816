//! Writes new values as JSON, with the context that gives each key its meaning.
//!
//! This is the whole body of a request that starts from nothing. An update takes only its new values from here.

use std::{collections::HashMap, sync::Arc};

use serde_json::{Map, Value as Json, json};

use super::{
    check,
    field::{Destination, Field},
    secret::{MASK, Secrets},
    stored::RecursionGuard,
    type_names::required_types,
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::json::json_text,
    graph::{Coercion, Container, Key, Literal},
    model::Kind,
    syntax::jsonld::{language_map, term_definition},
};

/// What writing needs beyond the form itself.
#[derive(Default)]
pub(super) struct Materials {
    /// The secrets to mask, if the body is only to be shown.
    pub masked: Option<Secrets>,
    /// The content, in base64, of each file that goes into the JSON, by its path as typed.
    pub embedded_files: HashMap<String, String>,
}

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
    pub materials: &'a Materials,
}

impl Writer<'_> {
    /// The JSON object for a group. Its terms join `context`, or form its own if one of them clashes.
    pub(super) fn object(
        self,
        group: &Group,
        context: &mut Map<String, Json>,
    ) -> Map<String, Json> {
        let sent: Vec<&Slot> = group
            .slots
            .iter()
            .filter(|slot| self.sends(slot, group))
            .collect();
        let types = if self.with_types {
            &group.types[..]
        } else {
            &[]
        };
        let mut own = terms(types, &sent);
        let clashes = own
            .iter()
            .any(|(term, meaning)| context.get(term).is_some_and(|known| known != meaning));
        let context = if clashes {
            &mut own
        } else {
            context.append(&mut own);
            context
        };
        let mut object = Map::new();
        object.extend(group.id().map(|id| ("@id".to_owned(), json!(id))));
        match types {
            _ if !self.partial
                && let [only] = required_types(&group.class) =>
            {
                object.insert("@type".to_owned(), only.value().clone());
            }
            [] => {}
            [(name, _)] => {
                object.insert("@type".to_owned(), json!(name));
            }
            _ => {
                object.insert(
                    "@type".to_owned(),
                    types.iter().map(|(name, _)| name.as_str()).collect(),
                );
            }
        }
        object.extend(
            sent.into_iter()
                .map(|slot| (slot.field.name.clone(), self.values(slot, context))),
        );
        if self.linked && clashes {
            object.shift_insert(0, "@context".to_owned(), Json::Object(own));
        }
        object
    }

    fn sends(self, slot: &Slot, group: &Group) -> bool {
        let is_empty = !slot.is_filled();
        match slot.field.destination {
            Destination::Variable | Destination::Header => false,
            _ if self.partial && group.is_stored() => slot.is_changed(),
            _ if is_empty => {
                !self.omit_cleared
                    && (slot.stored.is_some()
                        || (slot.field.required
                            && slot.field.limits.takes_empty
                            && !self.partial
                            && !group.is_stored())
                        || (slot.cleared && (group.is_stored() || self.partial)))
            }
            _ => true,
        }
    }

    /// A patch replaces a list whole, so the objects in one are written in full.
    pub(super) fn inside(self, slot: &Slot) -> Self {
        Writer {
            partial: self.partial && !slot.is_list(),
            ..self
        }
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
        if slot.is_whole_json() {
            values.pop().unwrap_or_default()
        } else if slot.field.container == Container::Language {
            let text = |(_, item): (usize, &Item)| match item {
                Item::Value(entry) => {
                    Some((entry.language.as_deref().map(Arc::from), json!(entry.text)))
                }
                Item::Object(_) => None,
            };
            if slot.is_filled() {
                language_map(slot.filled().filter_map(text).collect())
            } else {
                Json::Null
            }
        } else if slot.is_list() {
            Json::Array(values)
        } else {
            values.pop().unwrap_or_default()
        }
    }

    pub(super) fn value(self, field: &Field, entry: &TextValue) -> Json {
        let value = self.unmasked(field, entry);
        match &self.materials.masked {
            Some(_) if field.is_secret() => json!(MASK),
            Some(secrets) if entry.exact && value.is_string() => {
                secrets.blank(&json_text(&value), MASK).into()
            }
            Some(secrets) if entry.exact => {
                check::parse_json(&secrets.blank(&value.to_string(), MASK)).unwrap_or(json!(MASK))
            }
            _ => value,
        }
    }

    fn unmasked(self, field: &Field, entry: &TextValue) -> Json {
        if let Some(original) = entry.untouched() {
            return match &original.literal {
                literal if original.node.is_some() && self.linked && !is_linked(field) => {
                    json!({"@id": literal.value})
                }
                literal if literal.explicit && (self.linked || literal.language.is_some()) => {
                    value_object(literal)
                }
                // Plain JSON has no datatypes, so a number or boolean that came as typed text goes as a native one.
                literal
                    if literal.explicit
                        && matches!(field.kind, Kind::Integer | Kind::Decimal | Kind::Boolean) =>
                {
                    check::read(field, entry, self.base).unwrap_or_else(|_| literal.value.clone())
                }
                literal => literal.value.clone(),
            };
        }
        let literal = self.literal(field, entry);
        if literal.language.is_some() || (literal.explicit && self.linked) {
            value_object(&literal)
        } else {
            literal.value
        }
    }

    /// What a typed text stands for.
    pub(super) fn literal(self, field: &Field, entry: &TextValue) -> Literal {
        if field.kind == Kind::Choice
            && let Ok(choice) = check::choice(field, &entry.text)
            && let Some(term) = &choice.term
        {
            return term.clone();
        }
        let value = match self.materials.embedded_files.get(&entry.text) {
            Some(content) if entry.is_file(field) && field.embeds_files() => json!(content),
            // What cannot be read is sent as typed: that is what sending past the checks means.
            _ => check::read(field, entry, self.base).unwrap_or_else(|_| json!(entry.text)),
        };
        let language = if value.is_string() {
            entry.language.as_deref().map(Arc::from)
        } else {
            None
        };
        Literal {
            language,
            datatype: field.datatype.as_deref().map(Arc::from),
            ..Literal::new(value)
        }
    }
}

/// The context for these types and keys.
fn terms(types: &[(String, String)], slots: &[&Slot]) -> Map<String, Json> {
    let short = types.iter().filter(|(name, iri)| name != iri);
    let mut terms: Map<String, Json> = short
        .map(|(name, iri)| (name.clone(), json!(iri)))
        .collect();
    for slot in slots {
        let (name, Some(iri), Some(definition)) = (
            &slot.field.name,
            slot.field.iri(),
            term_definition(&key_of(slot)),
        ) else {
            continue;
        };
        // A prefixed key is defined through its prefix.
        if let Some((prefix, suffix)) = name.split_once(':')
            && iri != name
            && let Some(namespace) = iri.strip_suffix(suffix)
            && !suffix.starts_with("//")
        {
            terms.insert(
                prefix.to_owned(),
                json!({"@id": namespace, "@prefix": true}),
            );
        }
        // A key that is an IRI already means itself, and one with a slash cannot be a term.
        let needs_term = if name.contains(':') {
            definition.is_object()
        } else {
            !name.contains('/')
        };
        if needs_term {
            terms.insert(name.clone(), definition);
        }
    }
    terms
}

/// Defines the keys of JSON that was given for a nested form, which a server that reads RDF would else drop.
fn define_inside(field: &Field, value: &Json, context: &mut Map<String, Json>) {
    match (value, &field.nesting) {
        (Json::Array(values), _) => {
            for value in values {
                define_inside(field, value, context);
            }
        }
        (Json::Object(object), Some(nesting)) => {
            let group = Group::nested(nesting, None, &mut RecursionGuard::default());
            let used: Vec<&Slot> = group
                .slots
                .iter()
                .filter(|slot| object.contains_key(&slot.field.name))
                .collect();
            for (term, meaning) in terms(&group.types, &used) {
                context.entry(term).or_insert(meaning);
            }
            for slot in used {
                define_inside(&slot.field, &object[&slot.field.name], context);
            }
        }
        _ => {}
    }
}

fn value_object(literal: &Literal) -> Json {
    let datatype = if literal.language.is_some() {
        &None
    } else {
        &literal.datatype
    };
    let parts = [
        ("@type", datatype),
        ("@language", &literal.language),
        ("@direction", &literal.direction),
    ];
    let parts = parts
        .into_iter()
        .filter_map(|(key, text)| Some((key, json!(text.as_deref()?))));
    [("@value", literal.value.clone())]
        .into_iter()
        .chain(parts)
        .collect()
}

pub(super) fn is_linked(field: &Field) -> bool {
    matches!(field.kind, Kind::Link | Kind::Object)
        || (field.kind == Kind::File && field.datatype.is_none())
        || (field.kind == Kind::Choice && field.choices.iter().all(|choice| choice.is_iri))
}

/// The key for a slot, with what it must mean for the slot's values to be understood.
pub(super) fn key_of(slot: &Slot) -> Key {
    let field = &slot.field;
    let has_iris = field.kind != Kind::Object
        || slot.filled().any(|(_, item)| match item {
            Item::Value(entry) => !entry.exact,
            Item::Object(group) => group.reference().is_some(),
        });
    let coercion = match field.datatype.as_deref() {
        Some(rdf!("JSON") | Literal::JSON) => Coercion::Json,
        _ if is_linked(field) && has_iris => Coercion::Id,
        Some(xsd!("string") | rdf!("langString")) | None => Coercion::None,
        Some(_) if field.tagged => Coercion::None,
        Some(datatype) => Coercion::Datatype(datatype.into()),
    };
    Key {
        coercion,
        container: field.container,
        language: field.language.clone(),
        ..Key::plain(&field.name, field.iri().map(Arc::from))
    }
}
