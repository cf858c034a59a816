//! Whether a cell says what the server holds, although a person or a spreadsheet may spell it otherwise.

use std::collections::BTreeSet;

use hydra_ld_client::{Field, Kind, Url, local_name};
use serde_json::Value as Json;

use super::file::{Given, Row};
use crate::export::cells::{self, Object, is_anonymous, lasting, lookup, unguard};

/// Whether an export of `member` leaves this cell of `row` empty although there is a value.
///
/// Members differ in shape: where one has `size: null` and another `size: {width: 3}`, the table has both
/// `size` and `size.width`. The second member's `size` is then empty, and must not clear its width.
pub fn is_gap(row: &Row, column: &str, given: &Given, member: &Object) -> bool {
    if !matches!(given, Given::Text { .. }) || !given.is_nothing() {
        return false;
    }
    let Some(value) = lookup(member, column).filter(|value| !value.is_null()) else {
        return false;
    };
    let is_inside = |inner: &str, outer: &str| {
        let rest = inner.strip_prefix(outer);
        rest.is_some_and(|rest| rest.starts_with('.'))
    };
    let is_related =
        |(other, _): &(String, Given)| is_inside(other, column) || is_inside(column, other);
    let is_void = lasting(&value).as_object().is_some_and(Object::is_empty);
    let has_own_cell = cells::cells(member)
        .iter()
        .any(|cell| cell.column() == column);
    !has_own_cell && (is_void || row.cells.iter().any(is_related))
}

/// `stored` is `None` for a key that the resource lacks. Links are relative to `base`.
pub fn is_same(
    column: &str,
    given: &Given,
    stored: Option<&Json>,
    field: Option<&Field>,
    base: &Url,
) -> bool {
    let stored = stored.unwrap_or(&Json::Null);
    let (text, stored_text) = (given.text(), cells::text(stored));
    if column.ends_with("@type") && local_name(&text) == local_name(&stored_text) {
        return true;
    }
    let is_link = |text: &str| text.starts_with('/') || text.starts_with("http");
    let is_same_link = is_link(&text)
        && is_link(&stored_text)
        && text.starts_with('/') != stored_text.starts_with('/')
        && base
            .join(&text)
            .is_ok_and(|url| base.join(&stored_text) == Ok(url));
    let raw = match given {
        Given::Text { raw, .. } => raw,
        // A link is the resource that the server embeds for it.
        Given::Json(Json::String(_)) if !stored.is_null() && !stored.is_array() => {
            let is_text = stored.is_string() || stored.is_object();
            return is_same_link
                || (is_text && text == stored_text)
                || is_same_moment(&text, &stored_text, field);
        }
        Given::Json(json) => return is_same_json(&lasting(json), &lasting(stored)),
    };
    if is_same_link || unguard(raw) == stored_text || text == stored_text.replace("\r\n", "\n") {
        return true;
    }
    match stored {
        Json::Array(items) if text.is_empty() => items.is_empty(),
        _ if is_same_moment(&text, &stored_text, field) => true,
        Json::Bool(_) if text.eq_ignore_ascii_case(&stored_text) => true,
        Json::Array(_) | Json::Object(_) if text.starts_with(['[', '{']) => {
            serde_json::from_str(&text)
                .is_ok_and(|json| is_same_json(&lasting(&json), &lasting(stored)))
        }
        _ => match field.and_then(|field| field.read(&text)) {
            Some(read) => {
                let read = cells::text(&read);
                read == stored_text || is_same_number(&read, &stored_text)
            }
            // A spreadsheet drops the zeros after a decimal, also one that the server keeps as text.
            None => {
                let could_group = text
                    .rsplit_once(',')
                    .is_some_and(|(_, last)| last.len() == 3);
                let is_decimal = stored.is_number() || stored_text.contains('.');
                is_decimal
                    && !could_group
                    && text.len() <= stored_text.len()
                    && is_same_number(&text.replace(',', "."), &stored_text)
            }
        },
    }
}

/// A date and time as its field writes it, in two parts.
struct Moment {
    /// Without zeros at the end of a fraction.
    clock: String,
    /// `+00:00` for `Z`, and empty if there is none.
    zone: String,
}

impl Moment {
    fn of(text: &str, field: Option<&Field>) -> Option<Moment> {
        let field = field.filter(|field| field.kind() == Kind::DateTime)?;
        let written = field.read(text)?.as_str()?.replace('Z', "+00:00");
        let (day, time) = written.split_once('T')?;
        let (mut time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
        if time.contains('.') {
            time = time.trim_end_matches('0').trim_end_matches('.');
        }
        Some(Moment {
            clock: format!("{day}T{time}"),
            zone: zone.to_owned(),
        })
    }
}

/// A server adds its own zone to a time without one, and a spreadsheet drops it again.
fn is_same_moment(text: &str, stored: &str, field: Option<&Field>) -> bool {
    let (Some(given), Some(held)) = (Moment::of(text, field), Moment::of(stored, field)) else {
        return false;
    };
    given.clock == held.clock && (given.zone.is_empty() || given.zone == held.zone)
}

/// Whether `text` is the stored time as far as it goes, which is to the minute or to the second.
fn has_lost_seconds(text: &str, stored: &str, field: Option<&Field>) -> bool {
    let (Some(given), Some(held)) = (Moment::of(text, field), Moment::of(stored, field)) else {
        return false;
    };
    let shown = match text.matches(':').count() {
        1 => given.clock.strip_suffix("00").unwrap_or(&given.clock),
        _ => &given.clock,
    };
    given.zone.is_empty() && held.clock.starts_with(shown)
}

/// Whether `text` is the start of the stored text and an ellipsis, as a list may show it.
pub fn is_shortened(text: &str, stored: &Json) -> bool {
    let start = text.strip_suffix('…').or_else(|| text.strip_suffix("..."));
    let (Some(start), Some(whole)) = (start.map(str::trim_end), stored.as_str()) else {
        return false;
    };
    whole.len() > start.len() && whole.starts_with(start)
}

/// Whether the collection lists only a part of the `stored` value, and the edit of that part lacks the rest.
pub fn drops_unlisted(given: &Given, listed: &Json, stored: &Json) -> bool {
    let text = given.text();
    if is_shortened(&cells::text(listed), stored) {
        return text.ends_with('…') || text.ends_with("...");
    }
    let edited = match given {
        Given::Json(json) => json.clone(),
        Given::Text { .. } => serde_json::from_str(&text).unwrap_or_else(|_| text.into()),
    };
    let is_in = |item: &Json, values: &Json| {
        items(values)
            .iter()
            .any(|own| cells::text(own) == cells::text(item))
    };
    let is_dropped = |item: &Json| !is_in(item, listed) && !is_in(item, &edited);
    let has_more_items = items(stored).len() > items(listed).len();
    let known: BTreeSet<String> = &inner_keys(listed) | &inner_keys(&edited);
    !listed.is_null()
        && ((has_more_items && items(stored).iter().any(is_dropped))
            || (!inner_keys(listed).is_empty() && !inner_keys(stored).is_subset(&known)))
}

fn items(value: &Json) -> &[Json] {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// The paths of the values in the objects that have no URL of their own, and so are kept only here.
fn inner_keys(value: &Json) -> BTreeSet<String> {
    let mut paths = BTreeSet::new();
    for object in items(value).iter().filter_map(Json::as_object) {
        let id = object.get("@id").and_then(Json::as_str);
        if id.is_some_and(|id| !is_anonymous(id) && !id.contains('#')) {
            continue;
        }
        for (key, inner) in object {
            if !key.starts_with('@') && !inner.is_null() {
                paths.extend(inner_keys(inner).iter().map(|rest| format!("{key}.{rest}")));
                paths.insert(key.clone());
            }
        }
    }
    paths
}

fn is_same_json(one: &Json, other: &Json) -> bool {
    match (one, other) {
        (Json::Number(one), Json::Number(other)) => is_same_number(one.as_str(), other.as_str()),
        (Json::Array(one), Json::Array(other)) => {
            one.len() == other.len()
                && one
                    .iter()
                    .zip(other)
                    .all(|(one, other)| is_same_json(one, other))
        }
        (Json::Object(one), Json::Object(other)) => {
            let has = |(key, value)| {
                other
                    .get::<String>(key)
                    .is_some_and(|found| is_same_json(value, found))
            };
            one.len() == other.len() && one.iter().all(has)
        }
        _ => one == other,
    }
}

fn is_same_number(one: &str, other: &str) -> bool {
    Decimal::of(one).is_some_and(|one| Decimal::of(other) == Some(one))
}

/// A number with all its digits, in one spelling: 0.`digits` times ten to the `exponent`.
#[derive(PartialEq)]
struct Decimal {
    is_negative: bool,
    digits: String,
    exponent: i64,
}

impl Decimal {
    fn of(text: &str) -> Option<Decimal> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let significant = all.trim_start_matches('0');
        let point = significant.len() as i64 - fraction.len() as i64;
        let exponent = i64::from(exponent.parse::<i32>().ok()?) + point;
        let digits = significant.trim_end_matches('0').to_owned();
        let is_zero = digits.is_empty();
        Some(Decimal {
            is_negative: text.starts_with('-') && !is_zero,
            exponent: if is_zero { 0 } else { exponent },
            digits,
        })
    }
}

/// What a spreadsheet seems to have done to a cell of CSV that differs from the stored value.
pub fn spreadsheet_damage(
    text: &str,
    stored: Option<&Json>,
    field: Option<&Field>,
) -> Option<&'static str> {
    const ERRORS: [&str; 7] = [
        "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NULL!", "#N/A",
    ];
    if ERRORS.contains(&text) {
        return Some("put the error of a formula there");
    } else if stored.is_some_and(|stored| has_lost_seconds(text, &cells::text(stored), field)) {
        return Some("cut the time short");
    }
    let is_for_text = field.is_none_or(|field| field.kind() == Kind::Text);
    damage_to_number(text, stored, is_for_text)
}

fn damage_to_number(text: &str, stored: Option<&Json>, is_for_text: bool) -> Option<&'static str> {
    /// The digits that a spreadsheet keeps of a number.
    const PRECISION: usize = 15;
    let given = Decimal::of(&text.replace(',', "."))?;
    let is_scientific = text.contains("E+");
    if is_scientific && is_for_text {
        return Some("shortened a long number");
    }
    let stored_text = cells::text(stored?);
    let held = Decimal::of(stored_text.trim_start_matches('+'))?;
    if given == held {
        let lost_its_start =
            is_for_text && stored_text.starts_with(['0', '+']) && text.len() < stored_text.len();
        return lost_its_start.then_some("dropped the start of it");
    }
    let is_shorter = given.digits.len() < held.digits.len() && given.exponent == held.exponent;
    let kept = if is_scientific {
        given.digits.len()
    } else {
        PRECISION
    };
    let is_rounded = is_shorter
        && (is_scientific || held.digits.len() > PRECISION)
        && given.digits.len() <= kept
        && held.digits.starts_with(
            given
                .digits
                .get(..given.digits.len().min(kept).saturating_sub(1))?,
        )
        && (is_scientific || given.digits.len() + 3 >= PRECISION);
    is_rounded.then_some("rounded it")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn same(text: &str, stored: &str) -> bool {
        let given = Given::Text {
            raw: text.to_owned(),
            value: text.trim().to_owned(),
        };
        let stored = serde_json::from_str(stored).unwrap();
        is_same(
            "a",
            &given,
            Some(&stored),
            None,
            &"http://h/c".parse().unwrap(),
        )
    }

    #[test]
    fn another_spelling_is_no_change() {
        for (text, stored) in [
            ("", "null"),
            ("", "\"\""),
            ("", "[]"),
            (" a ", "\" a \""),
            ("5,5", "5.50"),
            ("5.5", "\"5.50\""),
            ("TRUE", "true"),
            ("http://h/a/1", r#"{"@id": "/a/1", "name": "x"}"#),
            (r#"[{"n": 1.0}]"#, r#"[{"@id": "_:b1", "n": 1}]"#),
        ] {
            assert!(same(text, stored), "{text} and {stored}");
        }
        for (text, stored) in [
            ("", "0"),
            ("7", "\"007\""),
            ("1.10", "\"1.1\""),
            ("1,250", "1.25"),
            ("12345678901234567891", "12345678901234567890"),
            (r#"["a","b"]"#, r#"["b","a"]"#),
        ] {
            assert!(!same(text, stored), "{text} and {stored}");
        }
    }

    #[test]
    fn what_a_spreadsheet_does_to_numbers_is_noticed() {
        let damage = |text, stored: Json| {
            damage_to_number(text, Some(&stored), stored.is_string()).is_some()
        };
        assert!(damage("7", json!("007")));
        assert!(damage("4930123", json!("+4930123")));
        assert!(damage("9,78031E+12", json!("9780306406157")));
        assert!(damage("1.23457E+17", json!(123456789012345678u64)));
        assert!(damage("123456789012346000", json!(123456789012345678u64)));
        assert!(!damage("8", json!("007")));
        assert!(!damage("100000000000000000", json!(123456789012345678u64)));
    }
}
