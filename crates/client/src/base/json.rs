//! JSON as the client reads it: with limits on nesting and on the number of values, and numbers that keep their digits.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value as Json;

use super::error::Error;

pub(crate) const MAX_DEPTH: usize = 128;

/// A value takes two bytes of text and up to a kilobyte once it is read and shown, so size alone bounds nothing.
pub(crate) const MAX_VALUES: usize = 2_000_000;

/// Some hundred members are in memory at once, so in a body with too many values each must be small.
pub(crate) const MAX_MEMBER_VALUES: usize = 4096;

/// Parses text whose depth has been checked.
pub(crate) fn parse(text: &str) -> serde_json::Result<Json> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let json = Json::deserialize(&mut parser)?;
    parser.end()?;
    Ok(json)
}

/// Refuses nesting that would overflow the stack of whatever walks it.
pub(crate) fn check_depth(text: &str, url: &str) -> Result<(), Error> {
    if is_deeper_than(text, MAX_DEPTH) {
        return Err(Error::Limit {
            url: url.to_owned(),
            limit: format!("{MAX_DEPTH} levels of nesting"),
        });
    }
    Ok(())
}

/// Whether objects and arrays nest more than `limit` deep. It does not check that the text is JSON.
pub(crate) fn is_deeper_than(text: &str, limit: usize) -> bool {
    let bytes = text.as_bytes();
    // Counting brackets is far quicker than following strings, and settles it for most members.
    if memchr::memchr2_iter(b'{', b'[', bytes).nth(limit).is_none() {
        return false;
    }
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'"' => at = end_of_string(bytes, at),
            b'{' | b'[' if depth == limit => return true,
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    false
}

pub(crate) fn check_values(text: &str, url: &str, limit: usize) -> Result<(), Error> {
    if has_more_values_than(text, limit) {
        Err(too_many_values(url, limit))
    } else {
        Ok(())
    }
}

pub(crate) fn too_many_values(url: &str, limit: usize) -> Error {
    Error::Limit {
        url: url.to_owned(),
        limit: format!("{limit} JSON values"),
    }
}

pub(crate) fn has_more_values_than(text: &str, limit: usize) -> bool {
    // Every inner value follows one of these marks. Counting them is far quicker than following strings.
    let marks = || {
        b",[{"
            .iter()
            .map(|mark| memchr::memchr_iter(*mark, text.as_bytes()).count())
            .sum::<usize>()
    };
    text.len() > limit.saturating_mul(2)
        && marks() > limit
        && count_values(text, usize::MAX, limit) > limit
}

/// How many values are inside objects and arrays, down to `max_depth`. It stops once they are over `limit`.
///
/// An empty object or array counts as holding one. It does not check that the text is JSON.
pub(crate) fn count_values(text: &str, max_depth: usize, limit: usize) -> usize {
    let bytes = text.as_bytes();
    let (mut at, mut depth, mut count) = (0, 0usize, 0);
    while count <= limit
        && let Some(&byte) = bytes.get(at)
    {
        at += 1;
        match byte {
            b'"' => at = end_of_string(bytes, at),
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        count += usize::from(matches!(byte, b',' | b'{' | b'[') && depth <= max_depth);
    }
    count
}

/// The position after the closing quote of a string whose content starts at `at`.
pub(crate) fn end_of_string(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&byte) = bytes.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == b'"' {
            break;
        }
    }
    at
}

/// A value as text: a string without its quotes, anything else as JSON.
pub(crate) fn json_text(json: &Json) -> Cow<'_, str> {
    match json {
        Json::String(text) => text.into(),
        Json::Number(number) => number.as_str().into(),
        other => other.to_string().into(),
    }
}

/// The items of an array, or any other value as the only item.
pub(crate) fn one_or_many(json: &Json) -> &[Json] {
    match json {
        Json::Array(items) => items,
        other => std::slice::from_ref(other),
    }
}
