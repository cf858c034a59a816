//! One form for many resources. It starts empty, so that nothing of one resource can reach another,
//! and only what is filled in is carried into each resource's own form.

use super::{
    FieldPath, Form, InvalidForm,
    field::Destination,
    saved_edits::{apply, edits},
    secret::MASK,
    values::{Group, Item, Slot},
};
use crate::model::{Cardinality, Kind, Violation};

/// The one object of a field that is no list.
fn lone_object(slot: &Slot) -> Option<&Group> {
    match &slot.items[..] {
        [Item::Object(inner)] if !slot.is_list() => Some(inner),
        _ => None,
    }
}

fn in_words(slot: &Slot) -> String {
    if slot.field.is_secret() && slot.is_filled() {
        return MASK.to_owned();
    }
    let item = |(_, item): (usize, &Item)| match item {
        Item::Value(entry) => entry.text.clone(),
        Item::Object(group) => {
            let filled = group.slots.iter().filter(|slot| slot.is_filled());
            let field = |slot: &Slot| format!("{}: {}", slot.field.name, in_words(slot));
            format!("{{{}}}", filled.map(field).collect::<Vec<_>>().join(", "))
        }
    };
    let values = slot.filled().map(item).collect::<Vec<_>>().join(", ");
    if slot.is_list() && slot.is_filled() {
        format!("[{values}]")
    } else {
        values
    }
}

fn list_filled(group: &Group, outer: &str, found: &mut Vec<(String, String)>) {
    for slot in group.slots.iter().filter(|slot| slot.is_changed()) {
        let path = format!("{outer}{}", slot.field.name);
        match lone_object(slot) {
            Some(inner) => list_filled(inner, &format!("{path}."), found),
            None => found.push((path, in_words(slot))),
        }
    }
}

/// Carries what was filled in `given` into `own`. An object keeps the fields that were left empty.
fn fill(own: &mut Group, given: &Group, outer: &str) -> Result<(), Violation> {
    let all_edits = edits(given, None);
    for source in given.slots.iter().filter(|slot| slot.is_changed()) {
        let name = &source.field.name;
        let refuse = |why: &str| Err(Violation::new(format!("{outer}{name}"), why.to_owned()));
        let position = match own.position(name) {
            Some(position) => position,
            None if own.open || own.class.iri() == given.class.iri() => own.add_free(name),
            None => return refuse("is not a field of its class"),
        };
        let Some(slot) = own.slots.get_mut(position) else {
            continue;
        };
        if source.is_filled() && !source.is_list() && slot.filled().count() > 1 {
            return refuse("has several values here, and the one given would replace them all");
        }
        if (slot.field.kind == Kind::File) != (source.field.kind == Kind::File) {
            return refuse("is a file for one resource, and not for another");
        }
        if !source.is_filled() && !slot.is_filled() {
            continue;
        }
        match (lone_object(source), &source.items[..], &mut slot.items[..]) {
            (Some(given), _, [Item::Object(inner)]) => {
                fill(inner, given, &format!("{outer}{name}."))?
            }
            (Some(_), _, [Item::Value(entry)]) if !entry.is_empty() => {
                return refuse("holds a link or a plain value here, and not an object");
            }
            // As if typed over the old value, whose language and shape it then takes.
            (None, [Item::Value(typed)], [Item::Value(entry)])
                if !typed.is_empty() && !source.is_list() =>
            {
                entry.text.clone_from(&typed.text);
                entry.exact = typed.exact;
                entry.language = typed.language.clone().or(entry.language.take());
            }
            _ => {
                let key = slot.field.name.clone();
                apply(own, all_edits.get(name).map(|edit| (&key, edit)));
            }
        }
    }
    Ok(())
}

impl Form {
    /// A form with the same fields and no values, to be filled once for many resources.
    ///
    /// It is not to be sent itself: see [`Form::fill_from`].
    #[must_use]
    pub fn emptied(&self) -> Form {
        let mut form = self.clone();
        for slot in &mut form.root.slots {
            let mut field = slot.field.clone();
            let keeps_stored = self.is_update() && field.destination == Destination::Body;
            field.required &= !keeps_stored && !slot.is_filled();
            if slot.is_list() {
                field.cardinality = Cardinality::Many;
            }
            *slot = Slot::new(field);
        }
        form.root.node = None;
        form.root.uncarried.clear();
        form.inputs.subject = None;
        form.inputs.editor = None;
        form.inputs.etag = None;
        form
    }

    /// Empties the field at `path`. Unlike one that was left empty, it then counts as [filled](Form::filled).
    pub fn clear(&mut self, path: &FieldPath) {
        if let Some(slot) = self.root.slot_mut(path) {
            slot.items.clear();
            slot.keep_a_row();
            slot.cleared = slot.field.destination == Destination::Body;
        }
    }

    /// The path and the value of each field that the user has set, with passwords masked.
    ///
    /// A list is in brackets, and the value of a field that was [cleared](Form::clear) is empty.
    pub fn filled(&self) -> Vec<(String, String)> {
        let mut found = Vec::new();
        list_filled(&self.root, "", &mut found);
        found
    }

    /// Sets the fields that were [filled](Form::filled) in an [emptied](Form::emptied) form, and no others.
    ///
    /// A list is replaced whole. It fails where that would drop values that the user cannot have meant.
    pub fn fill_from(&mut self, given: &Form) -> Result<(), InvalidForm> {
        fill(&mut self.root, &given.root, "").map_err(|violation| InvalidForm(vec![violation]))
    }
}
