//! Turns what was typed into values, and says what is wrong with it.

use serde_json::Value as Json;

use super::{
    field::{Destination, Field},
    path::FieldPath,
    typed,
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::{iri, json},
    model::{Choice, Kind, Violation},
};

/// The JSON for a typed entry, before its constraints are looked at.
pub(super) fn read(field: &Field, entry: &TextValue, base: &str) -> Result<Json, String> {
    let text = &entry.text;
    if entry.exact {
        return parse_json(text);
    }
    match field.kind {
        _ if !field.limits.alternatives.is_empty() => one_of_several_types(field, text),
        // Nothing says that the field is a number but its earlier values, which may be postcodes.
        Kind::Integer | Kind::Decimal if field.guessed && has_leading_zero(text.trim()) => {
            Err(format!(
                "\"{text}\" would lose its leading zero as a number: leave that out, or give it as JSON text"
            ))
        }
        Kind::Integer => typed::number(text, true)
            .or_else(|fault| {
                if field.guessed {
                    typed::number(text, false)
                } else {
                    Err(fault)
                }
            })
            .map(Json::Number),
        Kind::Decimal => typed::number(text, false).map(Json::Number),
        Kind::Boolean => typed::boolean(text).map(Json::Bool),
        Kind::Date => typed::date(text).map(Json::String),
        Kind::DateTime => date_time(field, text).map(Json::String),
        Kind::Time => typed::time(text).map(Json::String),
        Kind::Choice => choice(field, text).map(|choice| choice.value.clone()),
        Kind::Link | Kind::Object if field.destination != Destination::Variable => {
            link(field, text.trim(), base)
        }
        Kind::File if entry.is_file(field) && !super::files::expand_home(text).is_file() => {
            Err(format!("there is no file {text}"))
        }
        _ => Ok(text.as_str().into()),
    }
}

fn has_leading_zero(text: &str) -> bool {
    text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The value for the first alternative that `text` fits. What JSON would read it as comes first, so
/// that `1` is no "yes" where it can be a number.
fn one_of_several_types(field: &Field, text: &str) -> Result<Json, String> {
    let mut readings = Vec::new();
    for alternative in &field.limits.alternatives {
        let plain = Field {
            choices: alternative.choices.clone(),
            ..Field::new(&field.name, alternative.kind)
        };
        if let Ok(value) = read(&plain, &TextValue::typed(text), "")
            && alternative.limits.check(&value).is_ok()
        {
            readings.push(value);
        }
    }
    let rank = |value: &Json| (json::json_text(value) != text, value.is_string());
    readings.into_iter().min_by_key(rank).ok_or_else(|| {
        format!(
            "must be {}",
            field.limits.alternatives_in_words().unwrap_or_default()
        )
    })
}

/// Where a day alone is allowed, no time is made up for it, unless the server's context gives the key a datatype.
fn date_time(field: &Field, text: &str) -> Result<String, String> {
    match field.datatype.as_deref() {
        Some(xsd!("date")) if field.takes_day_alone => typed::date(text),
        None if field.takes_day_alone => typed::date(text).or_else(|_| typed::date_time(text)),
        _ => typed::date_time(text),
    }
}

pub(super) fn parse_json(text: &str) -> Result<Json, String> {
    json::check_depth(text, "the JSON").map_err(|error| error.to_string())?;
    json::parse(text).map_err(|error| format!("is not valid JSON: {error}"))
}

pub(super) fn choice<'a>(field: &'a Field, text: &str) -> Result<&'a Choice, String> {
    let wanted = text.trim().to_lowercase();
    let exactly = field.choices.iter().find(|choice| choice.text() == text);
    let loosely = || {
        field.choices.iter().find(|choice| {
            let value = choice.text().to_lowercase();
            value == wanted
                || choice.label.to_lowercase() == wanted
                || (choice.is_iri && iri::local_name(&value) == wanted)
        })
    };
    exactly.or_else(loosely).ok_or_else(|| {
        let labels: Vec<&str> = field
            .choices
            .iter()
            .take(12)
            .map(|choice| choice.label())
            .collect();
        format!(
            "must be one of {}{}",
            labels.join(", "),
            if field.choices.len() > labels.len() {
                ", …"
            } else {
                ""
            }
        )
    })
}

fn link(field: &Field, text: &str, base: &str) -> Result<Json, String> {
    if let Some(terms) = &field.terms
        && !text.contains(['/', '#', ' '])
        && let Some(iri) = &terms.key(text).iri
    {
        Ok((**iri).into())
    } else if field.holds_words {
        Ok(text.into())
    } else if is_only_text(field, text) {
        Err(format!(
            "\"{text}\" is not a link: write its URL, or its path from /, or give it as JSON text"
        ))
    } else if text.starts_with('/') || iri::has_scheme(text) {
        Ok(text.into())
    } else if text.contains(['/', '#']) {
        Ok(iri::resolve(base, text).into())
    } else {
        Err(format!(
            "\"{text}\" is not a link: write its URL, or its path from /"
        ))
    }
}

/// Whether `text` is words, although the field takes links. A colon or a slash alone makes no link of `Note: A/B`.
pub(super) fn is_only_text(field: &Field, text: &str) -> bool {
    let is_prose = text.contains(char::is_whitespace);
    if text.starts_with('/') || iri::is_http(text) {
        return false;
    }
    // Objects without IRIs are no sign that the field takes links at all.
    let may_lack_links = field.guessed && field.kind == Kind::Object;
    is_prose || (may_lack_links && !iri::has_scheme(text))
}

/// What is wrong with one entry. A value that came from the server is never wrong.
pub(super) fn entry(field: &Field, entry: &TextValue, base: &str) -> Result<(), String> {
    if entry.is_empty() || entry.untouched().is_some() {
        return Ok(());
    }
    let is_tag = |tag: &str| {
        tag.split('-').all(|part| {
            (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
        })
    };
    if let Some(tag) = entry.language.as_deref().filter(|tag| !is_tag(tag)) {
        return Err(format!(
            "\"{tag}\" is not a language tag, such as en or pt-BR"
        ));
    } else if field.destination == Destination::Header && entry.text.contains(char::is_control) {
        return Err("a header cannot have line breaks".to_owned());
    }
    let value = read(field, entry, base)?;
    match (field.kind, &value) {
        _ if entry.exact => Ok(()),
        (Kind::File, _) => Ok(()),
        // A pattern or a length is about the whole IRI, but servers that read by key mean the path as it is sent.
        (Kind::Link | Kind::Object, Json::String(link)) => field
            .limits
            .check(&iri::resolve(base, link).into())
            .or_else(|fault| field.limits.check(&value).map_err(|_| fault)),
        _ => field.limits.check(&value),
    }
}

/// What is wrong with the number of a slot's values. A patch (`partial`) need not repeat required ones.
pub(super) fn count(slot: &Slot, partial: bool) -> Result<(), String> {
    let count = slot.filled().count();
    let is_kept = (partial && slot.field.destination == Destination::Body
        || slot.stored.is_some() && count > 0)
        && !slot.is_changed();
    match count {
        _ if is_kept => Ok(()),
        0 if slot.field.required => Err("is required".to_owned()),
        2.. if !slot.field.can_repeat() => Err("takes only one value".to_owned()),
        _ => slot.field.limits.check_count(count),
    }
}

pub(super) fn group(
    group: &Group,
    at: &FieldPath,
    partial: bool,
    base: &str,
    found: &mut Vec<(FieldPath, Violation)>,
) {
    for slot in &group.slots {
        let mut report = |index, result: Result<(), String>| {
            let path = at.child(slot, index);
            found.extend(
                result
                    .err()
                    .map(|message| (path.clone(), Violation::new(path.to_string(), message))),
            );
        };
        // Sending null for a key that the resource does not show could erase what the user never saw.
        let may_be_empty = slot.field.limits.takes_empty
            && (slot.stored.is_some() || slot.cleared || !group.is_stored());
        // An open object that is required is better told which of its fields to fill.
        let asks_inside = slot.field.required
            && !may_be_empty
            && matches!(&slot.items[..], [Item::Object(inner)] if inner.slots.iter().any(|slot| slot.field.required));
        if !asks_inside && (slot.is_filled() || !may_be_empty) {
            report(0, count(slot, partial));
        }
        for (index, item) in slot.items.iter().enumerate() {
            if let Item::Value(value) = item {
                report(index, entry(&slot.field, value, base));
            }
        }
        let is_changed = slot.is_changed();
        for (index, item) in slot.items.iter().enumerate() {
            if let Item::Object(inner) = item
                && (asks_inside || !item.is_empty())
                && (is_changed || !inner.is_stored())
            {
                self::group(
                    inner,
                    &at.child(slot, index),
                    partial && inner.is_stored(),
                    base,
                    found,
                );
            }
        }
    }
}
