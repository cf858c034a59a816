//! The edits of a group as JSON, and making them again on a group that may hold newer values.
//!
//! An edit is the array of a field's values, `{"list": values}` if even one is sent as a list, or
//! `{"edits": …}` for changes inside its one object. A value is text, `{"text", "language", "exact"}`, a path
//! as `{"text", "file": true}`, or an object's `{"fields": {name: values}}`, with `"stored"` (its IRI, or "")
//! if it came from the server. `"from"` is the [origin](super::origin) of a value and `"at"` its place. Beside `"fields"`,
//! `"edits"` says which of them the user changed, `"of"` how many rows there were, `"unshown"` is a digest of what
//! no field has, and `"keyed"` says that the origin
//! is the row's own key. The first release wrote none of these.

use serde_json::{Map, Value as Json, json};

use super::{
    change::look,
    field::{Destination, Nesting},
    origin::{has_key, origin_of, unshown_of},
    row_matching::find_originals,
    secret::Secrets,
    stored::RecursionGuard,
    values::{Group, Identity, Item, Slot, TextValue},
};
use crate::{base::iri, graph::Literal, model::Kind};

pub(super) fn edits(group: &Group, left_out: Option<&Secrets>) -> Map<String, Json> {
    let edit = |slot: &Slot| {
        let mut values: Vec<Json> = slot
            .filled()
            .map(|(_, item)| saved_item(slot, item, left_out))
            .collect();
        match (&slot.initial[..], &slot.items[..]) {
            ([Item::Object(_)], [Item::Object(inner)]) if inner.is_stored() => {
                values.pop().unwrap_or_default()
            }
            _ if slot.listed => json!({"list": values}),
            _ => Json::Array(values),
        }
    };
    let changed = group
        .slots
        .iter()
        .filter(|slot| slot.is_changed() && !(left_out.is_some() && slot.field.is_secret()));
    changed
        .map(|slot| (slot.field.name.clone(), edit(slot)))
        .collect()
}

fn saved_item(slot: &Slot, item: &Item, left_out: Option<&Secrets>) -> Json {
    let mut saved = look(slot, item, left_out);
    // Its text says all of a plain value that was not touched, and long lists are made of those.
    let is_plain = matches!(item, Item::Value(entry) if entry.untouched().is_some_and(|original| !original.literal.explicit));
    let Some(origin) = (if is_plain { None } else { origin_of(item) }) else {
        return saved;
    };
    if saved.is_string() {
        saved = json!({"text": saved});
    }
    if let Json::Object(object) = &mut saved {
        object.insert("from".to_owned(), origin.into());
        object.insert("at".to_owned(), item.stored_at().into());
        if let Item::Object(inner) = item {
            object.insert("edits".to_owned(), edits(inner, left_out).into());
            object.insert("of".to_owned(), slot.initial.len().into());
            object.extend(unshown_of(inner).map(|digest| ("unshown".to_owned(), digest.into())));
            if inner.node.as_ref().is_some_and(has_key) {
                object.insert("keyed".to_owned(), true.into());
            }
        }
    }
    saved
}

/// Makes the edits, adding the fields that the group lacks so that nothing is lost.
pub(super) fn apply<'a>(
    group: &mut Group,
    edits: impl IntoIterator<Item = (&'a String, &'a Json)>,
) {
    let free = Nesting::free(&group.builder);
    for (name, edit) in edits {
        let position = group.position(name).unwrap_or_else(|| group.add_free(name));
        let slot = &mut group.slots[position];
        if let Some(Json::Object(inside)) = edit.get("edits") {
            match edited_object(slot, edit) {
                Some(inner) => apply(inner, inside),
                None if edit.get("fields").is_some() => {
                    // The rows that the server has now are not the user's to drop: only one row was edited.
                    if !slot.is_list() {
                        slot.items.clear();
                    }
                    slot.items.push(restore_item(slot, edit, None, &free));
                }
                None => {
                    let mut inner = new_object(slot, &free);
                    apply(&mut inner, inside);
                    slot.items = vec![Item::Object(inner)];
                }
            }
        } else if let Some(values) = edit.get("list").unwrap_or(edit).as_array() {
            slot.items = restore_items(slot, values, &free);
            slot.listed = edit.is_object();
            slot.cleared = values.is_empty() && slot.field.destination == Destination::Body;
            slot.keep_a_row();
        }
    }
}

/// The object that was a field's only one when `saved` was made of it, if it can still be told.
fn edited_object<'a>(slot: &'a mut Slot, saved: &Json) -> Option<&'a mut Group> {
    let at = match (saved["from"].as_str(), &slot.items[..]) {
        (None, _) => 0,
        // One without a name or a key that is still alone is the same one, whatever the server has changed in it.
        (Some(_), [Item::Object(only)])
            if only.id().is_none() && saved["stored"] == "" && saved["keyed"] != true =>
        {
            0
        }
        (Some(_), _) => find_originals(slot, std::slice::from_ref(saved)).pop()??,
    };
    match slot.items.get_mut(at)? {
        Item::Object(inner) => Some(inner),
        Item::Value(_) => None,
    }
}

fn new_object(slot: &Slot, free: &Nesting) -> Group {
    Group::nested(
        slot.field.nesting.as_ref().unwrap_or(free),
        None,
        &mut RecursionGuard::default(),
    )
}

/// An item that was there before keeps its original, and so goes back as it came.
fn restore_items(slot: &Slot, values: &[Json], free: &Nesting) -> Vec<Item> {
    let restore = |(saved, original): (&Json, Option<usize>)| {
        restore_item(
            slot,
            saved,
            original.and_then(|at| slot.initial.get(at)),
            free,
        )
    };
    values
        .iter()
        .zip(find_originals(slot, values))
        .map(restore)
        .collect()
}

fn restore_item(slot: &Slot, saved: &Json, original: Option<&Item>, free: &Nesting) -> Item {
    if let Some(original) = original
        && look(slot, original, None) == *saved
    {
        return original.clone();
    }
    let Some(Json::Object(fields)) = saved.get("fields") else {
        return Item::Value(restore_value(slot, saved, original));
    };
    let stored = match original {
        Some(Item::Object(group)) => Some(group.clone()),
        Some(link) => link.opened(&free.builder, &slot.field),
        None => None,
    };
    if let (Some(mut object), Some(edits)) = (stored.clone(), saved["edits"].as_object()) {
        apply(&mut object, edits);
        return Item::Object(object);
    }
    let is_gone = stored.is_none();
    let mut object = stored.unwrap_or_else(|| new_object(slot, free));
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
    if is_gone {
        keep_name(&mut object, saved);
    }
    Item::Object(object)
}

/// An object that the resource no longer has is still the one that it was, and must not be sent as a new one.
fn keep_name(object: &mut Group, saved: &Json) {
    let Some(name) = saved["stored"].as_str().filter(|name| !name.is_empty()) else {
        return;
    };
    let target = &object.builder.target;
    if iri::is_part_of(&iri::resolve(target, name), target) {
        object.identity = Some(Identity::Part(name.to_owned()));
        return;
    }
    object.identity = Some(Identity::Resource(name.to_owned()));
    // Unedited, it goes as its IRI, since the values in the draft may be out of date.
    if saved["edits"].as_object().is_some_and(Map::is_empty) {
        object.slots.iter_mut().for_each(Slot::settle);
    }
}

fn restore_value(slot: &Slot, saved: &Json, original: Option<&Item>) -> TextValue {
    let text = saved
        .as_str()
        .or(saved["text"].as_str())
        .unwrap_or_default();
    let original = match original {
        Some(Item::Value(entry)) => Some(entry),
        Some(Item::Object(_)) | None => None,
    };
    // Text that was not saved as a path may be the server's, and must not become one.
    let is_stored = original.is_some_and(|entry| entry.text == text);
    if slot.field.kind == Kind::File
        && saved["file"] != true
        && saved["exact"] != true
        && !is_stored
    {
        return TextValue::stored(&slot.field, Literal::new(text.into()), None, None);
    }
    TextValue {
        text: text.to_owned(),
        language: saved["language"].as_str().map(str::to_owned),
        exact: saved["exact"] == true,
        original: original.and_then(|entry| entry.original.clone()),
    }
}
