//! Sets one value deep inside a field that holds JSON, and leaves the rest of it as it is.

use serde_json::{Map, Value as Json};

use super::word::Given;
use crate::form::{
    check, typed,
    values::{Item, Slot, TextValue},
};

/// `path` is what follows the field's name, such as `.owner.name` or `[0].tags[]`.
pub(super) fn set(slot: &mut Slot, path: &str, given: &Given<'_>) -> Result<(), String> {
    let mut entry = match &slot.items[..] {
        [] => TextValue::default(),
        [Item::Value(entry)] => entry.clone(),
        _ => {
            return Err(format!(
                "goes into {0}, which is not one piece of JSON here: give all of it, as {0}:=JSON",
                slot.field.name
            ));
        }
    };
    let mut json = if entry.text.is_empty() {
        Json::Null
    } else {
        check::parse_json(&entry.text)?
    };
    let steps: Vec<&str> = path.split_inclusive(']').flat_map(split_steps).collect();
    set_at(&mut json, &steps, given)?;
    entry.text = json.to_string();
    entry.exact = true;
    slot.items = vec![Item::Value(entry)];
    Ok(())
}

/// `.a.b[0]` as `a`, `b` and `[0]`.
fn split_steps(part: &str) -> impl Iterator<Item = &str> {
    let bracket = if part.ends_with(']') {
        part.rfind('[')
    } else {
        None
    };
    let (keys, index) = part.split_at(bracket.unwrap_or(part.len()));
    keys.split('.')
        .chain([index])
        .filter(|step| !step.is_empty())
}

fn set_at(json: &mut Json, steps: &[&str], given: &Given<'_>) -> Result<(), String> {
    let Some((step, deeper)) = steps.split_first() else {
        *json = value_like(json, given)?;
        return Ok(());
    };
    let removes = deeper.is_empty() && matches!(given, Given::Text(""));
    let index = step
        .strip_prefix('[')
        .and_then(|step| step.strip_suffix(']'));
    if json.is_null() {
        *json = if index.is_some() {
            Json::Array(Vec::new())
        } else {
            Json::Object(Map::new())
        };
    }
    match (json, index) {
        (Json::Object(object), None)
            if !deeper.is_empty()
                && let Some(key) = object.keys().find(|key| {
                    key.strip_prefix(step)
                        .is_some_and(|rest| rest.starts_with('.'))
                }) =>
        {
            return Err(format!(
                "could mean the key {key}, which has a dot: give the JSON around it with :="
            ));
        }
        (Json::Object(object), None) if removes => {
            object.shift_remove(*step);
        }
        (Json::Object(object), None) => {
            set_at(object.entry(*step).or_insert(Json::Null), deeper, given)?
        }
        (Json::Array(items), Some(digits)) => {
            let at = if digits.is_empty() {
                Some(items.len())
            } else {
                digits.parse().ok()
            };
            let at = at
                .filter(|at| *at <= items.len())
                .ok_or_else(|| format!("has no item before {step}"))?;
            if at == items.len() {
                items.push(Json::Null);
            }
            if removes {
                items.remove(at);
            } else if deeper.is_empty() && items[at].is_null() {
                // An empty place says nothing of its kind, but its neighbours do.
                let model = items
                    .iter()
                    .find(|item| !item.is_null())
                    .unwrap_or(&Json::Null);
                items[at] = value_like(model, given).or_else(|_| value_like(&Json::Null, given))?;
            } else {
                set_at(&mut items[at], deeper, given)?;
            }
        }
        (_, Some(_)) => return Err(format!("has no list where {step} is")),
        (_, None) => return Err(format!("has no object where {step} is")),
    }
    Ok(())
}

/// Text is read as a number or a boolean where it replaces one.
fn value_like(replaced: &Json, given: &Given<'_>) -> Result<Json, String> {
    match (given, replaced) {
        (Given::Json(text), _) => check::parse_json(text),
        (Given::File(_), _) => Err("is inside JSON, so it cannot be a file".to_owned()),
        (Given::Text(text), Json::Number(_)) => typed::number(text, false).map(Json::Number),
        (Given::Text(text), Json::Bool(_)) => typed::boolean(text).map(Json::Bool),
        (Given::Text(text), _) => Ok((*text).into()),
    }
}
