//! The items of a slot as a measure of change: compared with each other, or as JSON for a draft.

use serde_json::{Map, Value as Json, json};

use super::{
    field::Field,
    secret::Secrets,
    values::{Group, Item, Slot},
};

/// Whether two fields' items have the same [`snapshot`]. It builds none, and stops at the first difference.
pub(super) fn are_alike(
    (field, items): (&Field, &[Item]),
    (other_field, others): (&Field, &[Item]),
) -> bool {
    let mut others = others.iter().filter(|item| !item.is_empty());
    let has_its_like = |item: &Item| match (item, others.next()) {
        (Item::Value(entry), Some(Item::Value(other))) => {
            let is_file = entry.is_file(field);
            entry.text == other.text
                && is_file == other.is_file(other_field)
                && (is_file || (entry.language == other.language && entry.exact == other.exact))
        }
        (Item::Object(group), Some(Item::Object(other))) => are_objects_alike(group, other),
        _ => false,
    };
    items
        .iter()
        .filter(|item| !item.is_empty())
        .all(has_its_like)
        && others.next().is_none()
}

/// The order of their fields does not count.
fn are_objects_alike(group: &Group, other: &Group) -> bool {
    fn origin(group: &Group) -> Option<&str> {
        group.is_stored().then(|| group.id().unwrap_or_default())
    }
    fn filled(group: &Group) -> Vec<&Slot> {
        let mut slots: Vec<&Slot> = group.slots.iter().filter(|slot| slot.is_filled()).collect();
        slots.sort_by_key(|&slot| &slot.field.name);
        slots
    }
    let (slots, others) = (filled(group), filled(other));
    origin(group) == origin(other)
        && slots.len() == others.len()
        && slots.iter().zip(others).all(|(slot, other)| {
            slot.field.name == other.field.name
                && are_alike((&slot.field, &slot.items), (&other.field, &other.items))
        })
}

/// The items that are not empty, as JSON: the format of drafts. [`are_alike`] must agree with it.
pub(super) fn snapshot(field: &Field, items: &[Item], left_out: Option<&Secrets>) -> Json {
    let item = |item: &Item| match item {
        Item::Value(entry) if entry.is_file(field) => json!({"text": entry.text, "file": true}),
        Item::Value(entry) if entry.language.is_none() && !entry.exact => json!(entry.text),
        Item::Value(entry) => {
            let blanked = left_out
                .filter(|_| entry.exact)
                .map(|secrets| secrets.blank(&entry.text, super::secret::NOT_KEPT));
            json!({"text": blanked.as_ref().unwrap_or(&entry.text), "language": entry.language, "exact": entry.exact})
        }
        Item::Object(group) => {
            let kept = group
                .slots
                .iter()
                .filter(|slot| slot.is_filled() && !(left_out.is_some() && slot.field.is_secret()));
            let fields = kept
                .map(|slot| {
                    (
                        slot.field.name.clone(),
                        snapshot(&slot.field, &slot.items, left_out),
                    )
                })
                .collect();
            let origin = group
                .is_stored()
                .then(|| ("stored".to_owned(), json!(group.id().unwrap_or_default())));
            Json::Object(
                [("fields".to_owned(), Json::Object(fields))]
                    .into_iter()
                    .chain(origin)
                    .collect::<Map<_, _>>(),
            )
        }
    };
    items
        .iter()
        .filter(|item| !item.is_empty())
        .map(item)
        .collect()
}

/// The [`snapshot`] of one item.
pub(super) fn look(slot: &Slot, item: &Item, left_out: Option<&Secrets>) -> Json {
    snapshot(&slot.field, std::slice::from_ref(item), left_out)
        .get_mut(0)
        .map(Json::take)
        .unwrap_or_default()
}
