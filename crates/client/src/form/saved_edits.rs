//! The edits of a group as JSON, and making them again on a group that may hold newer values.
//!
//! An edit is the array of a field's values, `{"list": values}` if even one is sent as a list, or
//! `{"edits": …}` for changes inside its one object. A value is text, `{"text", "language", "exact"}`, a path
//! as `{"text", "file": true}`, or an object's `{"fields": {name: values}}`, with `"stored"` (its IRI, or "")
//! if it came from the server. `"from"` is the [origin](super::origin) of a value and `"at"` its place, and `"edits"` beside
//! `"fields"` says which of them the user changed. The first release wrote neither.

use std::collections::{HashMap, VecDeque};

use serde_json::{Map, Value as Json, json};

use super::{
    change::snapshot,
    field::{Destination, Nesting},
    origin::origin_of,
    secret::Secrets,
    stored::RecursionGuard,
    values::{Group, Item, Slot, TextValue},
};
use crate::{graph::Literal, model::Kind};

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

fn look(slot: &Slot, item: &Item, left_out: Option<&Secrets>) -> Json {
    snapshot(&slot.field, std::slice::from_ref(item), left_out)
        .get_mut(0)
        .map(Json::take)
        .unwrap_or_default()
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
                    slot.items = vec![restore_item(slot, edit, None, &free)]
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
        // One without a name that is still alone is the same one, whatever the server has changed in it.
        (Some(_), [Item::Object(only)]) if only.id().is_none() && saved["stored"] == "" => 0,
        (from, items) => items
            .iter()
            .position(|item| origin_of(item).as_deref() == from)?,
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

/// An item that was there before keeps its original, and so goes back as it came. No original is used twice.
fn restore_items(slot: &Slot, values: &[Json], free: &Nesting) -> Vec<Item> {
    let mut originals: Vec<Option<usize>> = vec![None; values.len()];
    let mut is_taken = vec![false; slot.initial.len()];
    let mut pair_by = |of_item: &dyn Fn(&Item) -> Option<String>,
                       of_saved: &dyn Fn(&Json) -> Option<String>| {
        let mut waiting: HashMap<String, VecDeque<usize>> = HashMap::new();
        for (at, item) in slot
            .initial
            .iter()
            .enumerate()
            .filter(|(at, _)| !is_taken[*at])
        {
            if let Some(key) = of_item(item) {
                waiting.entry(key).or_default().push_back(at);
            }
        }
        for (saved, original) in values
            .iter()
            .zip(&mut originals)
            .filter(|(_, original)| original.is_none())
        {
            *original = of_saved(saved).and_then(|key| waiting.get_mut(&key)?.pop_front());
            if let Some(at) = *original {
                is_taken[at] = true;
            }
        }
    };
    // Values that differ only in a secret or in JSON have one origin, and their places tell them apart.
    pair_by(
        &|item| Some(format!("{} {}", origin_of(item)?, item.stored_at()?)),
        &|saved| {
            Some(format!(
                "{} {}",
                saved["from"].as_str()?,
                saved["at"].as_u64()?
            ))
        },
    );
    pair_by(&origin_of, &|saved| {
        saved["from"].as_str().map(str::to_owned)
    });
    pair_by(&|item| Some(look(slot, item, None).to_string()), &|saved| {
        Some(saved.to_string())
    });

    let mut items = Vec::new();
    for (saved, original) in values.iter().zip(originals) {
        let at = original.or_else(|| likest_object(slot, saved, &is_taken));
        if let Some(at) = at {
            is_taken[at] = true;
        }
        items.push(restore_item(
            slot,
            saved,
            at.and_then(|at| slot.initial.get(at)),
            free,
        ));
    }
    items
}

/// The stored object that `saved` is an edit of, where its origin does not tell: the one of that IRI with the
/// most values in common.
fn likest_object(slot: &Slot, saved: &Json, is_taken: &[bool]) -> Option<usize> {
    let id = saved["stored"].as_str()?;
    let in_common = |item: &Item| match item {
        Item::Object(group) if group.is_stored() && group.id().unwrap_or_default() == id => {
            let is_kept = |slot: &&Slot| {
                saved["fields"][&slot.field.name] == snapshot(&slot.field, &slot.items, None)
            };
            Some(group.slots.iter().filter(is_kept).count())
        }
        Item::Value(entry) if entry.text == id && item.embedded_resource().is_some() => Some(0),
        Item::Object(_) | Item::Value(_) => None,
    };
    let free = slot
        .initial
        .iter()
        .enumerate()
        .filter(|(at, _)| !is_taken[*at]);
    let (at, count) = free
        .filter_map(|(at, item)| Some((at, in_common(item)?)))
        .rev()
        .max_by_key(|(_, count)| *count)?;
    if count > 0 || !id.is_empty() || saved.get("from").is_none() {
        return Some(at);
    }
    // The user has edited all that it shows, and the server what it does not. Only its place is left to go by.
    let is_in_its_place = |at: &usize| {
        !is_taken[*at]
            && in_common(&slot.initial[*at]).is_some()
            && saved["at"] == json!(slot.initial[*at].stored_at())
    };
    (0..slot.initial.len()).find(is_in_its_place)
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
    Item::Object(object)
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
