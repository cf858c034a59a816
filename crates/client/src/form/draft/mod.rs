//! A form's edits as JSON, to be put back later or onto a newer state of the resource.
//!
//! A draft is `{"class": IRI, "edits": {name: edit}, "keywords": {…}, "body": text, "base": {name: text}}`, where
//! `base` is what the server had in the edited fields, and the [edits](super::saved_edits) have a format of
//! their own. Drafts are stored, so both must stay readable.

mod beside_fields;
mod drift;
mod meanwhile;

use std::borrow::Cow;

use serde_json::{Map, Value as Json, json};

use self::drift::Spot;
use super::{
    Form,
    field::Field,
    origin::{state_of, unshown_of},
    saved_edits::{apply, edits},
    secret::{MASK, NOT_KEPT, Secrets},
    values::{Group, Item, Slot},
};

/// In `base`, the state of the whole resource. It is kept for edits that replace what no field shows.
const WHOLE: &str = "@resource";

/// How a field differs between two states of a resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    path: String,
    before: String,
    after: String,
    collides: bool,
    /// Where inside the field the states differ.
    spots: Vec<Spot>,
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
        let edits = self.own_edits(Some(&secrets));
        let has_edits = !edits.is_empty() && !self.has_only_presets();
        (body.is_some() || has_edits || !self.keywords.is_empty()).then(|| self.saved(edits, body))
    }

    /// Whether a value that the server's form presets here is the only word on what the resource has.
    fn is_preset_state(&self, slot: &Slot) -> bool {
        slot.stored.is_none() && !self.is_patch()
    }

    /// The fields, with the presets of the chosen ones as the values that changes are measured against.
    fn measured_from_presets(&self, is_chosen: impl Fn(&Slot) -> bool) -> Cow<'_, Group> {
        let mut root = Cow::Borrowed(&self.root);
        if self.announced().is_none() {
            return root;
        }
        let offered = self.group_for(self.chosen).slots;
        for preset in offered.into_iter().filter(Slot::is_changed) {
            if let Some(at) = root.position(&preset.field.name)
                && is_chosen(&root.slots[at])
            {
                root.to_mut().slots[at].initial = preset.items.into();
            }
        }
        root
    }

    /// Taking a preset back is an edit, and leaving one that only shows the resource's state is none.
    fn own_edits(&self, left_out: Option<&Secrets>) -> Map<String, Json> {
        let is_chosen = |slot: &Slot| self.is_preset_state(slot) || !slot.is_changed();
        edits(&self.measured_from_presets(is_chosen), left_out)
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
            (self.is_update() || self.is_for_absent_resource())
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
                spots: Vec::new(),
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
                spots: Vec::new(),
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
        self.restore(&older.saved(older.own_edits(None), body));
        // What has changed under the edited rows is told by `changes_in`, and the rest is not replaced.
        if self.body.is_none() {
            self.base.remove(WHOLE);
        }
    }
}
