//! A form's edits as JSON, to be put back later or onto a newer state of the resource.
//!
//! A draft is `{"class": IRI, "edits": {name: edit}, "body": text}`. An edit is the list of a
//! field's values, or `{"edits": …}` for changes inside its one object. Drafts are stored, so
//! this format must stay readable.

use regex::Regex;
use serde_json::{Map, Value as Json, json};

use super::{
    Form, InvalidForm, Kind, check,
    field::{Nesting, Place},
    values::{Entry, Group, Item, Slot, snapshot},
};
use crate::{
    document::json_text,
    hydra::{About, Violation},
};

/// How a field differs between two states of a resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    path: String,
    before: String,
    after: String,
    collides: bool,
}

impl Change {
    /// The field.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its value when the form was opened.
    pub fn before(&self) -> &str {
        &self.before
    }

    /// Its value on the server now.
    pub fn after(&self) -> &str {
        &self.after
    }

    /// Whether the user has changed it too.
    pub fn collides(&self) -> bool {
        self.collides
    }
}

fn edits(group: &Group, with_secrets: bool) -> Map<String, Json> {
    let edit = |slot: &Slot| match (&slot.initial[..], &slot.items[..]) {
        ([Item::Object(_)], [Item::Object(inner)]) if inner.is_stored => json!({"edits": edits(inner, with_secrets)}),
        _ => snapshot(&slot.items, with_secrets),
    };
    let changed = group.slots.iter().filter(|slot| slot.is_changed() && (with_secrets || !slot.field.is_secret()));
    changed.map(|slot| (slot.field.name.clone(), edit(slot))).collect()
}

fn open_object(slot: &mut Slot, group: &Group) -> Item {
    slot.field.nesting.get_or_insert_with(|| Nesting {
        describer: group.describer.clone(),
        class: About::default(),
        samples: Vec::new(),
    });
    slot.blank_item()
}

/// Calls `change` on the slot of each name, adding those that the group lacks so that nothing is lost.
fn each_slot<'a>(
    group: &mut Group,
    named: impl Iterator<Item = (&'a String, &'a Json)>,
    change: impl Fn(&mut Slot, &Json, &Group),
) {
    for (name, json) in named {
        let position = group.position(name).unwrap_or_else(|| group.add_free(name));
        let mut slot = group.slots.remove(position);
        change(&mut slot, json, group);
        slot.keep_a_row();
        group.slots.insert(position, slot);
    }
}

fn apply(group: &mut Group, edits: &Json) {
    each_slot(group, edits.as_object().into_iter().flatten(), |slot, edit, group| {
        if let Some(inside) = edit.get("edits") {
            if !matches!(slot.items[..], [Item::Object(_)]) {
                slot.items = vec![open_object(slot, group)];
            }
            if let Some(Item::Object(inner)) = slot.items.first_mut() {
                apply(inner, inside);
            }
            return;
        }
        slot.items = edit.as_array().into_iter().flatten().map(|saved| restore_item(slot, saved, group)).collect();
    });
}

fn restore_item(slot: &mut Slot, saved: &Json, group: &Group) -> Item {
    // An item that was there before keeps its original, and so goes back as it came.
    if let Some(known) = slot.initial.iter().find(|known| snapshot(std::slice::from_ref(known), true)[0] == *saved) {
        return known.clone();
    }
    let Some(fields) = saved.get("fields") else {
        let text = saved.as_str().or(saved["text"].as_str()).unwrap_or_default();
        return Item::Value(Entry {
            language: saved["language"].as_str().map(str::to_owned),
            exact: saved["exact"] == true,
            ..Entry::typed(text)
        });
    };
    let mut item = open_object(slot, group);
    if let Item::Object(inner) = &mut item {
        for slot in &mut inner.slots {
            slot.items.clear();
            slot.keep_a_row();
        }
        apply(inner, fields);
    }
    item
}

fn summary(items: &[Item]) -> String {
    let one = |item: &Item| match item {
        Item::Value(entry) => entry.text.clone(),
        Item::Object(group) => format!(
            "{{{}}}",
            group
                .slots
                .iter()
                .map(|slot| format!("{}: {}", slot.field.name, summary(&slot.items)))
                .collect::<Vec<_>>()
                .join(", ")
        ),
    };
    items.iter().filter(|item| !item.is_empty()).map(one).collect::<Vec<_>>().join(", ")
}

impl Form {
    /// Whether the user has changed anything.
    pub fn is_changed(&self) -> bool {
        self.body.is_some() || self.root.slots.iter().any(Slot::is_changed)
    }

    /// What tells this form from others, to store its draft under.
    pub fn draft_key(&self) -> String {
        let operation = &self.operation;
        format!(
            "{} {} {} {}",
            operation.method(),
            operation.target(),
            operation.expects().join(" "),
            operation.title().unwrap_or_default()
        )
    }

    /// The user's edits, without passwords. `None` if there are none.
    pub fn draft(&self) -> Option<Json> {
        let body = self.body.as_deref().map(|body| self.without_secrets(body, ""));
        let edits = edits(&self.root, false);
        (body.is_some() || !edits.is_empty())
            .then(|| json!({"class": self.root.class.iri(), "edits": edits, "body": body}))
    }

    /// Replaces the values of secret fields in JSON text, which need not be valid.
    pub(super) fn without_secrets(&self, body: &str, mask: &str) -> String {
        let Ok(pair) = Regex::new(r#""((?:[^"\\]|\\.)*)"(\s*:\s*)"(?:[^"\\\n]|\\.)*"?"#) else {
            return String::new();
        };
        let rows = self.rows();
        let replaced = pair.replace_all(body, |found: &regex::Captures<'_>| {
            let is_secret = super::Field::new(&found[1], Kind::Text).is_secret()
                || rows.iter().any(|row| row.field().is_secret() && row.field().name() == &found[1]);
            let is_term = found[0].contains("://") || found[0].contains("\"urn:");
            if is_secret && !is_term {
                format!("\"{}\"{}\"{mask}\"", &found[1], &found[2])
            } else {
                found[0].to_owned()
            }
        });
        replaced.into_owned()
    }

    /// Puts the edits of a [`Form::draft`] back.
    pub fn restore(&mut self, draft: &Json) {
        let class = self
            .operation
            .expects
            .iter()
            .position(|class| class.iri().is_some() && class.iri() == draft["class"].as_str());
        class.into_iter().for_each(|position| self.choose_class(position));
        apply(&mut self.root, &draft["edits"]);
        self.body = draft["body"].as_str().map(str::to_owned);
    }

    /// Makes the edits of `older`, passwords included, on this form of the same operation.
    pub fn reapply(&mut self, older: &Form) {
        let mut older = older.clone();
        // Edited JSON holds the old state of every field, so only its differences are carried over.
        let body = older.adopt_body().is_err().then(|| older.body.clone());
        self.restore(&json!({"class": older.root.class.iri(), "edits": edits(&older.root, true), "body": body}));
        self.keywords = older.keywords;
    }

    /// What has changed on the server between this form and a `newer` one.
    pub fn changes_in(&self, newer: &Form) -> Vec<Change> {
        let change = |slot: &Slot| {
            let now = &newer.root.slots[newer.root.position(&slot.field.name)?].initial;
            let differs = snapshot(&slot.initial, true) != snapshot(now, true) && !slot.field.is_secret();
            differs.then(|| Change {
                path: slot.field.name.clone(),
                before: summary(&slot.initial),
                after: summary(now),
                collides: slot.is_changed(),
            })
        };
        self.root.slots.iter().filter_map(change).collect()
    }

    /// Takes edited JSON ([`Form::set_body`]) back into the fields. Nothing changes if it is not a JSON object.
    pub fn adopt_body(&mut self) -> Result<(), InvalidForm> {
        let Some(text) = &self.body else {
            return Ok(());
        };
        let invalid = |message: String| InvalidForm(vec![Violation::new("The body", message)]);
        let Json::Object(edited) = check::parse_json(text).map_err(invalid)? else {
            return Err(invalid("is not a JSON object, so it has no fields".to_owned()));
        };
        self.body = None;
        let before = self.compact_body(false);
        let differs = |(key, value): &(&String, &Json)| before.get(*key) != Some(*value);
        let removed: Map<String, Json> =
            before.keys().filter(|key| !edited.contains_key(*key)).map(|key| (key.clone(), Json::Null)).collect();
        let (keywords, fields): (Vec<_>, Vec<_>) =
            edited.iter().filter(differs).chain(&removed).partition(|(key, _)| key.starts_with('@'));
        self.keywords.extend(keywords.into_iter().map(|(key, value)| (key.clone(), value.clone())));
        let (is_patch, base) = (self.is_patch(), self.operation.target().to_owned());
        each_slot(&mut self.root, fields.into_iter(), |slot, value, _| {
            slot.cleared = value.is_null() && edited.contains_key(&slot.field.name);
            slot.items = match value {
                Json::Null if is_patch && !slot.cleared => slot.initial.clone(),
                Json::Null => Vec::new(),
                _ => adopt(slot, value, &base),
            };
            slot.listed = slot.items.len() == 1
                && value.is_array()
                && !matches!(&slot.items[0], Item::Value(entry) if entry.exact);
            if slot.field.place == Place::Variable {
                slot.field.place = Place::Both;
            }
        });
        Ok(())
    }
}

/// JSON as ordinary entries where they would give the same JSON back, and else as it is.
fn adopt(slot: &Slot, value: &Json, base: &str) -> Vec<Item> {
    let plain = |value: &Json| {
        let entry = Entry::typed(&json_text(value));
        (!entry.is_empty() && check::read(&slot.field, &entry, base).as_ref() == Ok(value))
            .then_some(Item::Value(entry))
    };
    let items = match value {
        Json::Array(values) if !values.is_empty() => values.iter().map(plain).collect(),
        _ if slot.field.is_multiple() => None,
        _ => plain(value).map(|item| vec![item]),
    };
    items.unwrap_or_else(|| vec![Item::Value(Entry { exact: true, ..Entry::typed(&value.to_string()) })])
}
