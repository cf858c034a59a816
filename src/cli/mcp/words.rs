//! From an assistant's JSON to the `name=value` words of a form, so that it is filled as a command fills it.
//!
//! No word made here can name a file: a name never holds the `@` of `name@FILE`.

use hydra_ld_client::{Field, Form, Kind};
use serde_json::{Map, Value as Json};

use super::outlet::{MASK, is_cut, is_masked};
use crate::cli::exit::{Exit, Failure};

fn refusal(name: &str, reason: &str) -> Failure {
    Failure::new(Exit::Usage, format!("{name}: {reason}"))
}

/// Assigns `words`, and refuses what would be taken for the path of a file before anything looks for it.
pub fn fill(form: &mut Form, words: &[String]) -> Result<(), Failure> {
    form.assign(words, false)?;
    for row in form.rows() {
        let has_text = row.text().is_some_and(|text| !text.is_empty());
        if row.field().kind() == Kind::File && row.is_changed() && has_text {
            return Err(refusal(
                &row.path().to_string(),
                "takes a file, and these tools send no files",
            ));
        }
    }
    Ok(())
}

fn check_name(name: &str) -> Result<(), Failure> {
    let is_plain = !name.is_empty() && !name.contains(['@', '=']) && !name.ends_with(':');
    // A context of the caller's own would change what every field means.
    if is_plain || matches!(name, "@type" | "@id") {
        Ok(())
    } else {
        Err(refusal(name, "is not the name of a field"))
    }
}

fn scalar(value: &Json) -> Option<String> {
    match value {
        Json::String(text) => Some(text.clone()),
        Json::Number(_) | Json::Bool(_) => Some(value.to_string()),
        Json::Null | Json::Array(_) | Json::Object(_) => None,
    }
}

pub fn for_search(values: &Map<String, Json>) -> Result<Vec<String>, Failure> {
    let mut words = Vec::new();
    for (name, value) in values {
        let pairs: Vec<(String, &Json)> = match value {
            Json::Array(items) => items.iter().map(|item| (name.clone(), item)).collect(),
            Json::Object(entries) => entries
                .iter()
                .map(|(key, item)| (format!("{name}[{key}]"), item))
                .collect(),
            _ => vec![(name.clone(), value)],
        };
        for (name, value) in pairs.into_iter().filter(|(_, value)| !value.is_null()) {
            check_name(&name)?;
            let text =
                scalar(value).ok_or_else(|| refusal(&name, "takes text, a number or a boolean"))?;
            words.push(format!("{name}={text}"));
        }
    }
    Ok(words)
}

/// `hides_within` says that the assistant has seen `***` inside a text of this resource.
pub fn for_form(
    values: &Map<String, Json>,
    fields: &[Field],
    hides_within: bool,
) -> Result<Vec<String>, Failure> {
    let mut words = Vec::new();
    for (name, value) in values {
        check_value(name, value, hides_within)?;
        add_words(name, value, field_at(fields, name), &mut words)?;
    }
    Ok(words)
}

/// Copied from an answer, a mask or the mark of a cut would overwrite what it stands for.
fn check_value(name: &str, value: &Json, hides_within: bool) -> Result<(), Failure> {
    const CUT: &str = "has the … of a shortened answer, and would lose what that stands for";
    let check = |item| check_value(name, item, hides_within);
    match value {
        Json::String(text) if is_masked(text) || (hides_within && text.contains(MASK)) => {
            Err(refusal(
                name,
                "*** stands for a hidden value: leave the field out to keep it",
            ))
        }
        Json::String(text) if is_cut(text) => Err(refusal(name, CUT)),
        Json::Array(items) => items.iter().try_for_each(check),
        Json::Object(entries) if entries.contains_key("@context") => {
            Err(refusal(name, "cannot have a @context"))
        }
        Json::Object(entries) if entries.contains_key("…") => Err(refusal(name, CUT)),
        Json::Object(entries) => entries.values().try_for_each(check),
        _ => Ok(()),
    }
}

/// The field that a name such as `lines[0].quantity` leads to.
fn field_at(fields: &[Field], path: &str) -> Option<Field> {
    if let Some(field) = fields.iter().find(|field| field.name() == path) {
        return Some(field.clone());
    }
    let (first, rest) = path
        .split_once('.')
        .map_or((path, None), |(first, rest)| (first, Some(rest)));
    let name = first.split('[').next()?;
    let field = fields.iter().find(|field| field.name() == name)?;
    match rest {
        Some(rest) => field_at(&field.fields(), rest),
        None => Some(field.clone()),
    }
}

/// A described field takes text, which it reads by its kind and checks. Any other takes the JSON as it is.
fn add_words(
    name: &str,
    value: &Json,
    field: Option<Field>,
    words: &mut Vec<String>,
) -> Result<(), Failure> {
    check_name(name)?;
    let field = field.filter(|field| field.kind() != Kind::Json);
    match (value, &field) {
        (Json::Null, _) => words.push(format!("{name}=")),
        (Json::String(text), _) if name.starts_with('@') => words.push(format!("{name}={text}")),
        (Json::Object(entries), Some(field)) if is_nested(field, entries) => {
            let inner = field.fields();
            for (key, value) in entries {
                add_words(
                    &format!("{name}.{key}"),
                    value,
                    field_at(&inner, key),
                    words,
                )?;
            }
        }
        (Json::Object(entries), Some(field))
            if field.kind() == Kind::Link && entries.len() == 1 && entries.contains_key("@id") =>
        {
            words.extend(
                entries
                    .values()
                    .filter_map(scalar)
                    .map(|href| format!("{name}={href}")),
            );
        }
        (Json::Array(items), Some(field)) if field.can_repeat() && are_texts(items) => {
            let name = name.trim_end_matches("[]");
            words.extend(
                items
                    .iter()
                    .filter_map(scalar)
                    .map(|text| format!("{name}[]={text}")),
            );
        }
        (Json::Array(_), _) => words.push(format!("{}:={value}", name.trim_end_matches("[]"))),
        (_, Some(_)) if let Some(text) = scalar(value).filter(|text| !text.is_empty()) => {
            words.push(format!("{name}={text}"));
        }
        _ => words.push(format!("{name}:={value}")),
    }
    Ok(())
}

/// Whether the entries are fields of a nested form, whose other fields keep their values.
fn is_nested(field: &Field, entries: &Map<String, Json>) -> bool {
    let is_one_step = |key: &String| !key.contains(['.', '[', '@', '=', ':']);
    field.kind() == Kind::Object && !entries.is_empty() && entries.keys().all(is_one_step)
}

fn are_texts(items: &[Json]) -> bool {
    !items.is_empty()
        && items
            .iter()
            .all(|item| scalar(item).is_some_and(|text| !text.is_empty()))
}
