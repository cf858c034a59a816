//! Where two readings of a value differ, so that what a server varies by itself can be told from a change.

use jiff::Timestamp;
use serde_json::Value as Json;

use crate::form::{check::parse_json, typed};

/// How far a server's clock may be from ours.
const CLOCK_SLACK_SECONDS: u64 = 120;

/// The query parameters that go with a signature, besides those of Amazon and Google.
const BESIDE_SIGNATURE: [&str; 6] = ["policy", "expires", "exp", "_expiration", "se", "st"];

/// One difference. The text tells its place from the others in the resource.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spot {
    /// A moment that has moved on to the present.
    Clock,
    /// A list with the same values in another order.
    Order(String),
    Value(String),
    /// One that the user's edit would replace, or that leaves it unsure where the edit belongs.
    Edited,
}

/// A new signature of the same URL makes no spot.
pub(super) fn spots_between(name: &str, mut before: Json, mut after: Json) -> Vec<Spot> {
    steady(&mut before);
    steady(&mut after);
    let mut spots = Vec::new();
    collect(name, &before, &after, &mut spots);
    spots
}

/// Takes the signatures off URLs, also inside values that a snapshot holds as JSON text.
fn steady(json: &mut Json) {
    match json {
        Json::String(text) => {
            if let Some(unsigned) = unsigned(text) {
                *text = unsigned;
            }
        }
        Json::Array(values) => values.iter_mut().for_each(steady),
        Json::Object(object) => {
            if object.get("exact") == Some(&Json::Bool(true))
                && let Some(text) = object.get_mut("text")
                && let Some(Ok(parsed)) = text.as_str().map(parse_json)
            {
                *text = parsed;
            }
            object.values_mut().for_each(steady);
        }
        Json::Null | Json::Bool(_) | Json::Number(_) => {}
    }
}

/// `None` unless the text is a signed URL.
pub(super) fn unsigned(text: &str) -> Option<String> {
    let (address, query) = text.split_once('?')?;
    let is_url = (address.starts_with('/') || address.starts_with("http"))
        && !text.contains(char::is_whitespace);
    let name_of = |pair: &str| pair.split('=').next().unwrap_or_default().to_lowercase();
    let is_signature =
        |name: &str| name.ends_with("signature") || matches!(name, "sig" | "hmac" | "_hash");
    if !is_url || !query.split('&').any(|pair| is_signature(&name_of(pair))) {
        return None;
    }
    let is_kept = |pair: &&str| {
        let name = name_of(pair);
        !(is_signature(&name)
            || name.starts_with("x-amz-")
            || name.starts_with("x-goog-")
            || BESIDE_SIGNATURE.contains(&name.as_str()))
    };
    let kept: Vec<&str> = query.split('&').filter(is_kept).collect();
    Some(format!("{address}?{}", kept.join("&")))
}

fn collect(place: &str, before: &Json, after: &Json, spots: &mut Vec<Spot>) {
    let sorted = |values: &[Json]| {
        let mut texts: Vec<String> = values.iter().map(Json::to_string).collect();
        texts.sort_unstable();
        texts
    };
    match (before, after) {
        _ if before == after => {}
        (Json::Array(was), Json::Array(is)) if sorted(was) == sorted(is) => {
            spots.push(Spot::Order(place.to_owned()));
        }
        (Json::Array(was), Json::Array(is)) if was.len() == is.len() => {
            for (at, (was, is)) in was.iter().zip(is).enumerate() {
                collect(&format!("{place}/{at}"), was, is, spots);
            }
        }
        (Json::Object(was), Json::Object(is)) => {
            let added = is.keys().filter(|key| !was.contains_key(*key));
            for key in was.keys().chain(added) {
                collect(&format!("{place}/{key}"), &before[key], &after[key], spots);
            }
        }
        _ if is_clock(before, after) => spots.push(Spot::Clock),
        _ => spots.push(Spot::Value(place.to_owned())),
    }
}

/// A clock that shows whole seconds is the same in two readings in a row, so only its value gives it away.
fn is_clock(before: &Json, after: &Json) -> bool {
    let now = Timestamp::now().as_second();
    second_of(before)
        .zip(second_of(after))
        .is_some_and(|(before, after)| {
            before <= after && after.abs_diff(now) <= CLOCK_SLACK_SECONDS
        })
}

/// The Unix time that a value stands for. One without a zone is taken for UTC.
fn second_of(json: &Json) -> Option<i64> {
    let Some(text) = json.as_str() else {
        return json.as_i64();
    };
    if let Ok(second) = text.parse() {
        return Some(second);
    }
    let iso = typed::date_time(text).ok()?;
    let moment = iso
        .parse::<Timestamp>()
        .or_else(|_| format!("{iso}Z").parse());
    moment.ok().map(Timestamp::as_second)
}
