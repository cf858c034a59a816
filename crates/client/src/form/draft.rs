//! A form's edits as JSON, to be put back later or onto a newer state of the resource.
//!
//! A draft is `{"class": IRI, "edits": {name: edit}, "keywords": {…}, "body": text, "base": {name: text}}`, where
//! `base` is what the server had in the edited fields, and the [edits](super::saved_edits) have a format of
//! their own. Drafts are stored, so both must stay readable.

use serde_json::{Map, Value as Json, json};

use super::{
    Form,
    change::snapshot,
    field::Field,
    origin::{state_of, unshown_of},
    saved_edits::{apply, edits},
    secret::{MASK, NOT_KEPT},
    values::{Group, Item, Slot},
};
use crate::graph::Node;

/// In `base`, the state of the whole resource. It is kept for edits that replace what no field shows.
const WHOLE: &str = "@resource";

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
        Item::Object(group) => {
            let parts: Vec<String> = group
                .id()
                .map(str::to_owned)
                .into_iter()
                .chain(group.slots.iter().map(field))
                .collect();
            format!("{{{}}}", parts.join(", "))
        }
    };
    items
        .iter()
        .filter(|item| !item.is_empty())
        .map(one)
        .collect::<Vec<_>>()
        .join(", ")
}

/// The other resources inside `items` that the user has edited.
fn edited_resources(items: &[Item]) -> Vec<&str> {
    let mut found = Vec::new();
    for item in items {
        if let Item::Object(group) = item {
            if group.reference().is_none() {
                found.extend(group.id());
            }
            found.extend(
                group
                    .slots
                    .iter()
                    .flat_map(|slot| edited_resources(&slot.items)),
            );
        }
    }
    found
}

/// `items` with the links to these `resources` opened, so that a change inside one of them shows.
fn with_opened(owner: &Group, field: &Field, items: &[Item], resources: &[&str]) -> Vec<Item> {
    let open = |item: &Item| {
        let opened = match item {
            _ if resources.is_empty() => None,
            Item::Object(group) => Some(group.clone()),
            Item::Value(link) if resources.contains(&link.text.as_str()) => {
                item.opened(&owner.builder, field)
            }
            Item::Value(_) => None,
        };
        let Some(mut group) = opened else {
            return item.clone();
        };
        // Resources may embed each other in a circle.
        let others: Vec<&str> = resources
            .iter()
            .copied()
            .filter(|other| Some(*other) != group.id())
            .collect();
        for slot in &mut group.slots {
            slot.items = with_opened(owner, &slot.field, &slot.items, &others);
        }
        Item::Object(group)
    };
    items.iter().map(open).collect()
}

/// Whether an edit is among objects that hold more than their fields show.
fn replaces_unshown(slot: &Slot) -> bool {
    let has_unshown =
        |item: &Item| matches!(item, Item::Object(group) if !group.uncarried.is_empty());
    slot.is_list() && slot.initial.iter().any(has_unshown) && slot.is_changed()
}

/// The key in `base` for [`unshown_in`] this slot.
fn unshown_key(slot: &Slot) -> String {
    format!("@unshown {}", slot.field.name)
}

/// A digest of what no field shows of a slot's only object. Without a name, only that tells it from a successor.
fn unshown_in(slot: &Slot) -> Option<Json> {
    match &slot.initial[..] {
        [Item::Object(only)] if only.id().is_none() => Some(unshown_of(only).into()),
        _ => None,
    }
}

/// Gives a field to each stored key that has none, at any depth. An update sends those back too.
fn reveal_uncarried(group: &mut Group) {
    for slot in &mut group.slots {
        let mut stored = slot.initial.to_vec();
        for item in &mut stored {
            if let Item::Object(inner) = item {
                reveal_uncarried(inner);
                // Objects are compared by their items.
                for slot in &mut inner.slots {
                    slot.items = slot.initial.to_vec();
                }
            }
        }
        slot.initial = stored.into();
    }
    let names: Vec<String> = group.uncarried_now().cloned().collect();
    for name in names {
        group.add_free(&name);
    }
}

impl Form {
    /// Whether the user has changed anything.
    pub fn is_changed(&self) -> bool {
        self.body.is_some()
            || !self.keywords.is_empty()
            || (self.root.slots.iter().any(Slot::is_changed) && !self.has_only_presets())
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
        let has_edits = !edits.is_empty() && !self.has_only_presets();
        (body.is_some() || has_edits || !self.keywords.is_empty()).then(|| self.saved(edits, body))
    }

    /// What the server has where the items of `slot` go.
    fn stored_under(&self, slot: &Slot) -> Vec<Item> {
        with_opened(
            &self.root,
            &slot.field,
            &slot.initial,
            &edited_resources(&slot.items),
        )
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
                .unwrap_or_else(|| json!(secrets.blank(&summary(&self.stored_under(slot)), "")))
        };
        let mut base: Map<String, Json> = self
            .root
            .slots
            .iter()
            .filter(is_edited)
            .map(|slot| (slot.field.name.clone(), then(slot)))
            .collect();
        for slot in self.root.slots.iter().filter(is_edited) {
            let key = unshown_key(slot);
            let then = self.base.get(&key).cloned().or_else(|| unshown_in(slot));
            base.extend(then.map(|then| (key, then)));
        }
        if let Some(state) = self.base.get(WHOLE) {
            base.insert(WHOLE.to_owned(), state.clone());
        } else if let Some(node) = &self.root.node
            && (body.is_some() || self.root.slots.iter().any(replaces_unshown))
        {
            base.insert(WHOLE.to_owned(), state_of(node).into());
        }
        json!({"class": self.root.class.iri(), "edits": edits, "keywords": self.keywords, "body": body, "base": base})
    }

    /// The server's changes that restored or reapplied edits would undo, because the edits were made before them.
    pub fn overwrites(&self) -> Vec<Change> {
        let secrets = std::cell::LazyCell::new(|| self.secrets());
        let change = |slot: &Slot| {
            let before = self.base.get(&slot.field.name)?.as_str()?.to_owned();
            let mut after = secrets.blank(&summary(&self.stored_under(slot)), "");
            let unshown = self.base.get(&unshown_key(slot)).zip(unshown_in(slot));
            if before == after && unshown.is_some_and(|(then, now)| *then != now) {
                after = "another object".to_owned();
            }
            let undoes = before != after && (self.body.is_some() || slot.is_changed());
            undoes.then(|| Change {
                path: slot.field.name.clone(),
                before,
                after,
                collides: true,
            })
        };
        let mut changes: Vec<Change> = self.root.slots.iter().filter_map(change).collect();
        if let (true, Some(then), Some(node)) =
            (changes.is_empty(), self.base.get(WHOLE), &self.root.node)
            && *then != state_of(node)
        {
            changes.push(Change {
                path: "the resource".to_owned(),
                before: "earlier values".to_owned(),
                after: "newer values".to_owned(),
                collides: true,
            });
        }
        changes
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
            self.switch_class(position);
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
        // What has changed under the edited rows is told by `changes_in`, and the rest is not replaced.
        if self.body.is_none() {
            self.base.remove(WHOLE);
        }
    }

    /// Whether it is an update that starts from what its resource's own URL answered.
    ///
    /// One whose resource is gone does not, and has only the values of the page that it was opened on.
    pub fn has_read_its_resource(&self) -> bool {
        let has_data = |node: &Node| node.properties().any(|property| !property.is_server_made());
        self.is_update()
            && !self.inputs.is_unread
            && (self.inputs.own_root.is_some() || self.root.node.as_ref().is_some_and(has_data))
    }

    /// What has changed on the server between this form and a `newer` one, also in keys that no field has.
    pub fn changes_in(&self, newer: &Form) -> Vec<Change> {
        // Edited JSON hides which fields the user has changed.
        let mut edited = self.clone();
        let is_known = edited.adopt_body().is_ok();
        let resources: Vec<&str> = edited
            .root
            .slots
            .iter()
            .flat_map(|slot| edited_resources(&slot.items))
            .collect();
        let mut newer = newer.clone();
        newer.switch_class(self.chosen);
        let (mut then, mut now) = (self.root.clone(), newer.root);
        reveal_uncarried(&mut then);
        reveal_uncarried(&mut now);
        // A field that the user added is in one form only, but its values may be in both states.
        for slot in &then.slots {
            if now.position(&slot.field.name).is_none() {
                now.add_free(&slot.field.name);
            }
        }
        let held = |root: &Group, name: &str| match root.position(name) {
            Some(at) => {
                let slot = &root.slots[at];
                with_opened(root, &slot.field, &slot.initial, &resources)
            }
            None => Vec::new(),
        };
        let secrets = self.secrets();
        let change = |slot: &Slot| {
            let name = &slot.field.name;
            let (before, after) = (held(&then, name), held(&now, name));
            // A secret that is not stored, such as a form's token, may differ at each reading.
            if snapshot(&slot.field, &before, None) == snapshot(&slot.field, &after, None)
                || (slot.field.is_secret() && slot.stored.is_none())
            {
                return None;
            }
            let shown = |items: &[Item]| {
                if slot.field.is_secret() {
                    MASK.to_owned()
                } else {
                    secrets.blank(&summary(items), MASK)
                }
            };
            let is_edited = edited
                .root
                .position(name)
                .is_some_and(|at| edited.root.slots[at].is_changed());
            Some(Change {
                path: name.clone(),
                before: shown(&before),
                after: shown(&after),
                collides: !is_known || is_edited,
            })
        };
        let added = now
            .slots
            .iter()
            .filter(|slot| then.position(&slot.field.name).is_none());
        then.slots.iter().chain(added).filter_map(change).collect()
    }
}
