//! Takes JSON that a person edited back into a form's fields.

use serde_json::{Map, Value as Json};

use super::{
    Form, InvalidForm, KEYWORDS, check,
    field::Destination,
    media::Format,
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::json::json_text,
    model::{Kind, Violation},
};

type Object = Map<String, Json>;

impl Form {
    /// Takes edited JSON ([`Form::set_body`]) back into the fields. Nothing changes if it is not a JSON object.
    pub fn adopt_body(&mut self) -> Result<(), InvalidForm> {
        let Some(text) = &self.body else {
            return Ok(());
        };
        let invalid = |message: String| InvalidForm(vec![Violation::new("The body", message)]);
        let Json::Object(edited) = check::parse_json(text).map_err(invalid)? else {
            return Err(invalid(
                "is not a JSON object, so it has no fields".to_owned(),
            ));
        };
        let Json::Object(before) = self
            .compact_body(&self.materials(false)?)
            .map_err(invalid)?
        else {
            return Err(invalid("stands for a list, so it has no fields".to_owned()));
        };
        let keywords: Object = differences(&before, &edited)
            .into_iter()
            .filter(|(key, _)| key.starts_with('@'))
            .collect();
        if let Some(keyword) = keywords
            .keys()
            .find(|keyword| !KEYWORDS.contains(&keyword.as_str()))
        {
            return Err(invalid(format!(
                "has a change under {keyword}, which no field can hold"
            )));
        }
        self.body = None;
        self.keywords.extend(keywords);
        Adopter {
            is_patch: self.is_patch(),
            is_merged: self.media().format == Format::MergePatch
                && !self.inputs.builder.quirks().replaces_maps,
            base: self.operation.target(),
        }
        .group(&mut self.root, &before, &edited);
        Ok(())
    }
}

/// The entries of `edited` that are new or changed, and `null` for those that are gone.
fn differences(before: &Object, edited: &Object) -> Object {
    let changed = edited
        .iter()
        .filter(|(key, value)| before.get(*key) != Some(*value));
    let removed = before
        .keys()
        .filter(|key| !edited.contains_key(*key))
        .map(|key| (key, &Json::Null));
    changed
        .chain(removed)
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect()
}

fn merged_into_stored(slot: &Slot, patch: &Json) -> Json {
    let mut json = match &slot.initial[..] {
        [Item::Value(stored)] => check::parse_json(&stored.text).unwrap_or_default(),
        _ => Json::Null,
    };
    json_patch::merge(&mut json, patch);
    json
}

pub(super) struct Adopter<'a> {
    pub is_patch: bool,
    /// An object names only the keys that change.
    pub is_merged: bool,
    pub base: &'a str,
}

impl Adopter<'_> {
    pub(super) fn group(&self, group: &mut Group, before: &Object, edited: &Object) {
        for (name, value) in differences(before, edited)
            .into_iter()
            .filter(|(key, _)| !key.starts_with('@'))
        {
            let position = group
                .position_of_key(&name)
                .unwrap_or_else(|| group.add_free(&name));
            let slot = &mut group.slots[position];
            // An object keeps its rows, unless a keyword changed, which no row could hold.
            if let ([Item::Object(inner)], Some(Json::Object(was)), Json::Object(now)) =
                (&mut slot.items[..], before.get(&name), &value)
                && !differences(was, now).keys().any(|key| key.starts_with('@'))
            {
                self.group(inner, was, now);
                continue;
            }
            slot.cleared = value.is_null() && edited.contains_key(&name);
            slot.items = match &value {
                Json::Null if self.is_patch && !slot.cleared => slot.initial.to_vec(),
                Json::Null => Vec::new(),
                // A field of JSON holds all of its value, and would clear the keys that the patch left alone.
                Json::Object(_) if self.is_merged && slot.field.kind == Kind::Json => {
                    self.items(slot, &merged_into_stored(slot, &value))
                }
                _ => self.items(slot, &value),
            };
            slot.listed =
                value.is_array() && matches!(&slot.items[..], [Item::Value(entry)] if !entry.exact);
            if slot.field.destination == Destination::Variable {
                slot.field.destination = Destination::Both;
            }
            slot.keep_a_row();
        }
    }

    /// JSON as ordinary entries where they would give the same JSON back, and else as it is.
    fn items(&self, slot: &Slot, value: &Json) -> Vec<Item> {
        let plain = |value: &Json| {
            let entry = TextValue::typed(&json_text(value));
            let is_same = || check::read(&slot.field, &entry, self.base).as_ref() == Ok(value);
            (!entry.is_empty() && !matches!(slot.field.kind, Kind::File | Kind::Json) && is_same())
                .then_some(Item::Value(entry))
        };
        let items = match value {
            Json::Array(values) if !values.is_empty() => values.iter().map(plain).collect(),
            _ if slot.field.is_multiple() => None,
            _ => plain(value).map(|item| vec![item]),
        };
        items.unwrap_or_else(|| {
            vec![Item::Value(TextValue {
                exact: true,
                ..TextValue::typed(&value.to_string())
            })]
        })
    }
}
