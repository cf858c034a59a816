//! A form as rows, and the edits that a person can make to them.

use super::{
    Field, FieldPath, Form,
    change::are_alike,
    check,
    values::{Group, Item, Slot, TextValue},
};
use crate::model::Violation;

/// One line of a form: a value, or the head of a nested object.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    path: FieldPath,
    slot: &'a Slot,
    item: Option<&'a Item>,
}

impl<'a> Row<'a> {
    /// Its address, for the editing methods of [`Form`].
    pub fn path(&self) -> &FieldPath {
        &self.path
    }

    /// The field it is a value of.
    pub fn field(&self) -> &'a Field {
        &self.slot.field
    }

    pub(super) fn entry(&self) -> Option<&'a TextValue> {
        match self.item? {
            Item::Value(entry) => Some(entry),
            Item::Object(_) => None,
        }
    }

    /// Its text. `None` for the head of an object.
    pub fn text(&self) -> Option<&'a str> {
        self.entry().map(|entry| entry.text.as_str())
    }

    /// Its language tag.
    pub fn language(&self) -> Option<&'a str> {
        self.entry()?.language.as_deref()
    }

    /// Whether it heads an object whose rows follow it.
    pub fn is_open(&self) -> bool {
        matches!(self.item, Some(Item::Object(_)))
    }

    /// Whether it is a link whose resource came embedded, and can be [opened](Form::open_embedded).
    pub fn is_embedded(&self) -> bool {
        self.item.and_then(Item::embedded_resource).is_some()
    }

    /// How many rows its field has.
    pub fn siblings(&self) -> usize {
        self.slot.items.len().max(1)
    }

    /// Whether it differs from what the form started with.
    pub fn is_changed(&self) -> bool {
        let Slot {
            field,
            items,
            initial,
            ..
        } = self.slot;
        let index = self.path.index();
        let alone = |items: &'a [Item]| (field, items.get(index..=index).unwrap_or_default());
        // The row itself comes first, since most rows need no look at the rest of their list.
        (items.len() < initial.len() || !are_alike(alone(items), alone(initial)))
            && self.slot.is_changed()
    }
}

fn rows<'a>(group: &'a Group, at: &FieldPath, out: &mut Vec<Row<'a>>) {
    for slot in &group.slots {
        for index in 0..slot.items.len().max(1) {
            let (path, item) = (at.child(slot, index), slot.items.get(index));
            out.push(Row {
                path: path.clone(),
                slot,
                item,
            });
            if let Some(Item::Object(inner)) = item {
                rows(inner, &path, out);
            }
        }
    }
}

impl Form {
    /// Every row, nested ones after their head.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut out = Vec::new();
        rows(&self.root, &FieldPath::default(), &mut out);
        out
    }

    /// The row at `path`.
    pub fn row(&self, path: &FieldPath) -> Option<Row<'_>> {
        let slot = self.root.slot(path)?;
        Some(Row {
            path: path.clone(),
            slot,
            item: slot.items.get(path.index()),
        })
    }

    fn entry_mut(&mut self, path: &FieldPath) -> Option<&mut TextValue> {
        match self.root.slot_mut(path)?.items.get_mut(path.index())? {
            Item::Value(entry) => Some(entry),
            Item::Object(_) => None,
        }
    }

    /// Sets the text of a row.
    pub fn set_text(&mut self, path: &FieldPath, text: &str) {
        if let Some(entry) = self.entry_mut(path) {
            text.clone_into(&mut entry.text);
        }
    }

    /// Sets the language tag of a row. An empty one is none.
    pub fn set_language(&mut self, path: &FieldPath, tag: &str) {
        if let Some(entry) = self.entry_mut(path) {
            entry.language = Some(tag.trim().to_owned()).filter(|tag| !tag.is_empty());
        }
    }

    /// Opens a closed object, or adds a value after the one at `path`. Returns the new row's path.
    pub fn add(&mut self, path: &FieldPath) -> Option<FieldPath> {
        let slot = self
            .root
            .slot_mut(path)
            .filter(|slot| slot.items.is_empty() || slot.field.can_repeat())?;
        let index = (path.index() + 1).min(slot.items.len());
        slot.items.insert(index, slot.blank_item());
        Some(path.parent().child(slot, index))
    }

    /// Opens the resource that the link at `path` embeds, so that its fields can be edited. Says whether there is one.
    pub fn open_embedded(&mut self, path: &FieldPath) -> bool {
        let builder = self.root.builder.clone();
        let Some(slot) = self.root.slot_mut(path) else {
            return false;
        };
        let Some(group) = slot
            .items
            .get(path.index())
            .and_then(|item| item.opened(&builder, &slot.field))
        else {
            return false;
        };
        slot.items[path.index()] = Item::Object(group);
        true
    }

    /// Removes a value or an object. Returns the path of the row that takes its place.
    pub fn remove(&mut self, path: &FieldPath) -> Option<FieldPath> {
        let slot = self
            .root
            .slot_mut(path)
            .filter(|slot| path.index() < slot.items.len())?;
        slot.items.remove(path.index());
        slot.keep_a_row();
        Some(
            path.parent()
                .child(slot, path.index().min(slot.items.len().saturating_sub(1))),
        )
    }

    /// Swaps a value with the next or the previous one of its list. Returns its new path.
    pub fn shift(&mut self, path: &FieldPath, down: bool) -> Option<FieldPath> {
        let slot = self.root.slot_mut(path)?;
        let other = if down {
            path.index() + 1
        } else {
            path.index().checked_sub(1)?
        };
        slot.items.get(other.max(path.index()))?;
        slot.items.swap(path.index(), other);
        Some(path.parent().child(slot, other))
    }

    /// Puts a field back as the form started. Returns the path of its first row.
    pub fn revert(&mut self, path: &FieldPath) -> Option<FieldPath> {
        let slot = self.root.slot_mut(path)?;
        (slot.items, slot.cleared, slot.listed) = (slot.initial.to_vec(), false, false);
        Some(path.parent().child(slot, 0))
    }

    /// Adds a field that the form does not list, beside the row at `near` or else at the top.
    /// An empty name and a keyword such as `@id` are refused.
    pub fn add_field(&mut self, near: Option<&FieldPath>, name: &str) -> Option<FieldPath> {
        // A keyword is no property: it could not be given a meaning in the context.
        let name = Some(name.trim()).filter(|name| !name.is_empty() && !name.starts_with('@'))?;
        let heads_object = |path: &&FieldPath| self.row(path).is_some_and(|row| row.is_open());
        let at = near
            .filter(heads_object)
            .cloned()
            .or(near.map(FieldPath::parent))
            .unwrap_or_default();
        let group = self.root.group_mut(&at)?;
        let position = group.position(name).unwrap_or_else(|| group.add_free(name));
        Some(at.child(&group.slots[position], 0))
    }

    /// What is wrong with the row at `path`, as a phrase that follows the field's name.
    pub fn check(&self, path: &FieldPath) -> Option<String> {
        // The server's own values are never wrong, and what is wrong with their number is told at the first.
        if path.index() > 0
            && self
                .row(path)?
                .entry()
                .is_some_and(|entry| entry.untouched().is_some())
        {
            return None;
        }
        self.violations()
            .into_iter()
            .find(|(at, _)| at == path)
            .map(|(_, violation)| violation.message().to_owned())
    }

    /// All that the client's own checks find wrong, with the row of each.
    pub fn violations(&self) -> Vec<(FieldPath, Violation)> {
        let mut found = Vec::new();
        check::group(
            &self.root,
            &FieldPath::default(),
            self.is_patch(),
            self.operation.target(),
            &mut found,
        );
        found.extend(self.unsendable_files());
        found
    }

    /// The row that a server's violation is about.
    pub fn locate(&self, violation: &Violation) -> Option<FieldPath> {
        self.root.locate(violation.path())
    }
}
