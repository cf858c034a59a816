//! A form's edits as JSON, to be put back later or onto a newer state of the resource.
//!
//! A draft is `{"class": IRI, "edits": {name: edit}, "keywords": {…}, "body": text, "base": {name: text}}`, where
//! `base` is what the server had in the edited fields. An edit is the array of a
//! field's values, `{"list": values}` if even one is sent as a list, or `{"edits": …}` for changes inside its one
//! object. A value is text, `{"text", "language", "exact"}`, a path as `{"text", "file": true}`, or an object's
//! `{"fields": {name: values}}`, with `"stored"` (its IRI, or "") if it came from the server. Drafts are stored, so
//! this format must stay readable.

use serde_json::{Map, Value as Json, json};

use super::{
    Form,
    change::snapshot,
    field::{Destination, Nesting},
    secret::{MASK, NOT_KEPT, Secrets},
    stored::RecursionGuard,
    values::{Group, Item, Slot, TextValue},
};
use crate::{graph::Literal, model::Kind};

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

fn edits(group: &Group, left_out: Option<&Secrets>) -> Map<String, Json> {
    let edit = |slot: &Slot| match (&slot.initial[..], &slot.items[..]) {
        ([Item::Object(_)], [Item::Object(inner)]) if inner.is_stored() => {
            json!({"edits": edits(inner, left_out)})
        }
        _ if slot.listed => json!({"list": snapshot(&slot.field, &slot.items, left_out)}),
        _ => snapshot(&slot.field, &slot.items, left_out),
    };
    let changed = group
        .slots
        .iter()
        .filter(|slot| slot.is_changed() && !(left_out.is_some() && slot.field.is_secret()));
    changed
        .map(|slot| (slot.field.name.clone(), edit(slot)))
        .collect()
}

/// Makes the edits, adding the fields that the group lacks so that nothing is lost.
fn apply<'a>(group: &mut Group, edits: impl IntoIterator<Item = (&'a String, &'a Json)>) {
    let free = Nesting::free(&group.builder);
    for (name, edit) in edits {
        let position = group.position(name).unwrap_or_else(|| group.add_free(name));
        let slot = &mut group.slots[position];
        if let Some(Json::Object(inside)) = edit.get("edits") {
            if !matches!(slot.items[..], [Item::Object(_), ..]) {
                slot.items = vec![Item::Object(new_object(slot, &free))];
            }
            if let Some(Item::Object(inner)) = slot.items.first_mut() {
                apply(inner, inside);
            }
        } else if let Some(values) = edit.get("list").unwrap_or(edit).as_array() {
            slot.items = restore_items(slot, values, &free);
            slot.listed = edit.is_object();
            slot.cleared = values.is_empty() && slot.field.destination == Destination::Body;
            slot.keep_a_row();
        }
    }
}

fn new_object(slot: &Slot, free: &Nesting) -> Group {
    Group::nested(
        slot.field.nesting.as_ref().unwrap_or(free),
        None,
        &mut RecursionGuard::default(),
    )
}

/// The server's object that `saved` is an edit of: the one of that IRI with the most values in common.
fn stored_object<'a>(slot: &'a Slot, saved: &Json) -> Option<&'a Group> {
    let id = saved["stored"].as_str()?;
    let candidates = slot.initial.iter().filter_map(|item| match item {
        Item::Object(group) if group.is_stored() && group.id().unwrap_or_default() == id => {
            Some(group)
        }
        _ => None,
    });
    let is_kept = |slot: &&Slot| {
        saved["fields"][&slot.field.name] == snapshot(&slot.field, &slot.items, None)
    };
    candidates
        .rev()
        .max_by_key(|group| group.slots.iter().filter(is_kept).count())
}

/// An item that was there before keeps its original, and so goes back as it came.
fn restore_items(slot: &Slot, values: &[Json], free: &Nesting) -> Vec<Item> {
    let look = |item| snapshot(&slot.field, std::slice::from_ref(item), None);
    let mut unused: Vec<(Json, &Item)> =
        slot.initial.iter().map(|item| (look(item), item)).collect();
    let restore = |saved| match unused
        .iter()
        .position(|(look, _)| look.get(0) == Some(saved))
    {
        Some(at) => unused.remove(at).1.clone(),
        None => restore_item(slot, saved, free),
    };
    values.iter().map(restore).collect()
}

fn restore_item(slot: &Slot, saved: &Json, free: &Nesting) -> Item {
    let Some(Json::Object(fields)) = saved.get("fields") else {
        let text = saved
            .as_str()
            .or(saved["text"].as_str())
            .unwrap_or_default();
        // Text that was not saved as a path may be the server's, and must not become one.
        if slot.field.kind == Kind::File && saved["file"] != true && saved["exact"] != true {
            return Item::Value(TextValue::stored(
                &slot.field,
                Literal::new(text.into()),
                None,
                None,
            ));
        }
        return Item::Value(TextValue {
            language: saved["language"].as_str().map(str::to_owned),
            exact: saved["exact"] == true,
            ..TextValue::typed(text)
        });
    };
    let is_named = |group: &Group| group.id() == saved["stored"].as_str();
    let embedded = || {
        slot.initial
            .iter()
            .filter_map(|item| item.opened(&free.builder, &slot.field))
            .find(is_named)
    };
    let mut object = stored_object(slot, saved)
        .cloned()
        .or_else(embedded)
        .unwrap_or_else(|| new_object(slot, free));
    // A draft leaves secrets out, which does not mean that they were cleared.
    for slot in object
        .slots
        .iter_mut()
        .filter(|slot| slot.is_filled() && !slot.field.is_secret())
    {
        slot.items.clear();
        slot.keep_a_row();
    }
    apply(&mut object, fields);
    Item::Object(object)
}

fn summary(items: &[Item]) -> String {
    let field = |slot: &Slot| {
        format!(
            "{}: {}",
            slot.field.name,
            if slot.field.is_secret() {
                MASK.to_owned()
            } else {
                summary(&slot.items)
            }
        )
    };
    let one = |item: &Item| match item {
        Item::Value(entry) => entry.text.clone(),
        Item::Object(group) => format!(
            "{{{}}}",
            group.slots.iter().map(field).collect::<Vec<_>>().join(", ")
        ),
    };
    items
        .iter()
        .filter(|item| !item.is_empty())
        .map(one)
        .collect::<Vec<_>>()
        .join(", ")
}

impl Form {
    /// Whether the user has changed anything.
    pub fn is_changed(&self) -> bool {
        self.body.is_some()
            || !self.keywords.is_empty()
            || self.root.slots.iter().any(Slot::is_changed)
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
        let secrets = self.secrets();
        let body = self
            .body
            .as_deref()
            .map(|body| secrets.blank(body, NOT_KEPT));
        // As edits to the fields, the secrets that were not touched need no keeping.
        if body != self.body
            && let mut fields = self.clone()
            && fields.adopt_body().is_ok()
        {
            return fields.draft();
        }
        let edits = edits(&self.root, Some(&secrets));
        (body.is_some() || !edits.is_empty() || !self.keywords.is_empty())
            .then(|| self.saved(edits, body))
    }

    fn saved(&self, edits: Map<String, Json>, body: Option<String>) -> Json {
        let secrets = self.secrets();
        let is_edited = |slot: &&Slot| {
            self.is_update()
                && !slot.field.is_secret()
                && (body.is_some() || edits.contains_key(&slot.field.name))
        };
        let then = |slot: &Slot| {
            self.base
                .get(&slot.field.name)
                .cloned()
                .unwrap_or_else(|| json!(secrets.blank(&summary(&slot.initial), "")))
        };
        let base: Map<String, Json> = self
            .root
            .slots
            .iter()
            .filter(is_edited)
            .map(|slot| (slot.field.name.clone(), then(slot)))
            .collect();
        json!({"class": self.root.class.iri(), "edits": edits, "keywords": self.keywords, "body": body, "base": base})
    }

    /// The server's changes that restored or reapplied edits would undo, because the edits were made before them.
    pub fn overwrites(&self) -> Vec<Change> {
        let secrets = std::cell::LazyCell::new(|| self.secrets());
        let change = |slot: &Slot| {
            let before = self.base.get(&slot.field.name)?.as_str()?.to_owned();
            let after = secrets.blank(&summary(&slot.initial), "");
            let undoes = before != after && (self.body.is_some() || slot.is_changed());
            undoes.then(|| Change {
                path: slot.field.name.clone(),
                before,
                after,
                collides: true,
            })
        };
        self.root.slots.iter().filter_map(change).collect()
    }

    /// Puts the edits of a [`Form::draft`] back.
    pub fn restore(&mut self, draft: &Json) {
        let class = self
            .operation
            .input
            .classes
            .iter()
            .position(|class| class.iri().is_some() && class.iri() == draft["class"].as_str());
        if let Some(position) = class {
            self.choose_class(position);
        }
        apply(
            &mut self.root,
            draft["edits"].as_object().into_iter().flatten(),
        );
        self.keywords = draft["keywords"].as_object().cloned().unwrap_or_default();
        self.base = draft["base"].as_object().cloned().unwrap_or_default();
        self.body = draft["body"].as_str().map(str::to_owned);
    }

    /// Makes the edits of `older`, passwords included, on this form of the same operation.
    pub fn reapply(&mut self, older: &Form) {
        let mut older = older.clone();
        // Edited JSON holds the old state of every field, so only its differences are carried over.
        let body = older.adopt_body().err().and_then(|_| older.body.clone());
        self.restore(&older.saved(edits(&older.root, None), body));
    }

    /// What has changed on the server between this form and a `newer` one.
    pub fn changes_in(&self, newer: &Form) -> Vec<Change> {
        let held = |form: &Form, name: &str| {
            form.root
                .position(name)
                .map(|at| form.root.slots[at].initial.clone())
                .unwrap_or_default()
        };
        // Edited JSON hides which fields the user has changed.
        let mut edited = self.clone();
        let is_known = edited.adopt_body().is_ok();
        let change = |slot: &Slot| {
            let name = &slot.field.name;
            let (before, after) = (held(self, name), held(newer, name));
            let is_edited = || {
                edited
                    .root
                    .position(name)
                    .is_some_and(|at| edited.root.slots[at].is_changed())
            };
            (snapshot(&slot.field, &before, None) != snapshot(&slot.field, &after, None)
                && !slot.field.is_secret())
            .then(|| Change {
                path: name.clone(),
                before: summary(&before),
                after: summary(&after),
                collides: !is_known || is_edited(),
            })
        };
        let added = newer
            .root
            .slots
            .iter()
            .filter(|slot| self.root.position(&slot.field.name).is_none());
        self.root
            .slots
            .iter()
            .chain(added)
            .filter_map(change)
            .collect()
    }
}
