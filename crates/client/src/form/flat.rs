//! Bodies that are names and texts, as in an HTML form, and the files that go with them.

use super::{
    body::Writer,
    field::{Destination, Field},
    files::expand_home,
    media::Media,
    request::Part,
    values::{Group, Item, Slot, TextValue},
};
use crate::base::json::json_text;

/// The type that the file seems to have, unless the server takes only others.
pub(super) fn file_type(media: &Media, guessed: String) -> String {
    let accepts = |accepted: &String| *accepted == guessed || accepted.contains('*');
    if media.types.iter().any(accepts) {
        guessed
    } else {
        media.types.first().cloned().unwrap_or(guessed)
    }
}

pub(super) fn is_upload(field: &Field, entry: &TextValue) -> bool {
    entry.is_file(field) && !field.embeds_files()
}

pub(super) fn has_upload(group: &Group) -> bool {
    group.slots.iter().any(|slot| {
        slot.items.iter().any(|item| match item {
            Item::Value(entry) => is_upload(&slot.field, entry),
            Item::Object(inner) => has_upload(inner),
        })
    })
}

pub(super) fn flatten(
    group: &Group,
    outer: Option<&str>,
    writer: Writer<'_>,
    uploads: bool,
    out: &mut Vec<(String, Part)>,
) {
    let only_changes = writer.partial && group.is_stored();
    let in_body = |slot: &&Slot| {
        matches!(
            slot.field.destination,
            Destination::Body | Destination::Both
        ) && (!only_changes || slot.is_changed())
    };
    for slot in group.slots.iter().filter(in_body) {
        let name = outer.map_or(slot.field.name.clone(), |outer| {
            format!("{outer}[{}]", slot.field.name)
        });
        // These formats have no null, and a patch that left the name out would keep the value.
        if writer.partial && !slot.is_filled() && slot.is_changed() {
            out.push((name.clone(), Part::Text(String::new())));
        }
        let (is_list, inside) = (slot.is_list(), writer.inside(slot));
        for (position, (_, item)) in slot.filled().enumerate() {
            match item {
                Item::Value(entry) if uploads && entry.is_file(&slot.field) => {
                    out.push((name.clone(), Part::File(expand_home(&entry.text))))
                }
                Item::Value(entry) => {
                    let value = writer.value(&slot.field, entry);
                    let text = if value.is_null() {
                        "".into()
                    } else {
                        json_text(value.get("@value").unwrap_or(&value))
                    };
                    out.push((name.clone(), Part::Text(text.into_owned())));
                }
                Item::Object(inner) if let Some(iri) = inner.reference() => {
                    out.push((name.clone(), Part::Text(iri.to_owned())))
                }
                Item::Object(inner) => {
                    let name = if is_list {
                        format!("{name}[{position}]")
                    } else {
                        name.clone()
                    };
                    flatten(inner, Some(&name), inside, uploads, out)
                }
            }
        }
    }
}

pub(super) fn urlencoded(parts: &[(String, Part)]) -> String {
    let texts = parts.iter().filter_map(|(name, part)| match part {
        Part::Text(text) => Some((name, text)),
        Part::File(_) => None,
    });
    url::form_urlencoded::Serializer::new(String::new())
        .extend_pairs(texts)
        .finish()
}
