//! Headers as text: checking them, and telling which ones hold secrets.

use http::header::{
    AUTHORIZATION, CONTENT_LENGTH, IF_MATCH, IF_MODIFIED_SINCE, IF_NONE_MATCH, IF_UNMODIFIED_SINCE,
    TRANSFER_ENCODING,
};
use http::{HeaderMap, HeaderName, HeaderValue};

use crate::Error;
use crate::base::secret::is_secret_header;

/// Lower-case names with their values, in order.
pub(super) type Pairs = Vec<(String, String)>;

const MASK: &str = "***";

/// Headers that a user may set and that are known to hold no secret. All others might.
const HARMLESS: &[&str] = &[
    "accept",
    "accept-encoding",
    "accept-language",
    "cache-control",
    "content-language",
    "content-type",
    "if-match",
    "if-none-match",
    "if-unmodified-since",
    "pragma",
    "prefer",
    "user-agent",
];

/// Checks a header, and marks its value as sensitive unless it is known not to be.
pub(super) fn parse(name: &str, value: &str) -> Result<(HeaderName, HeaderValue), Error> {
    let invalid = |reason| Error::Settings { reason };
    let parsed = HeaderName::try_from(name.trim()).map_err(|_| {
        // What follows the first word may be a secret that was typed in the wrong place.
        let start = name.split_whitespace().next().unwrap_or_default();
        invalid(format!(
            "the header name starting {start:?} is not valid: use letters, digits and dashes"
        ))
    })?;
    if parsed == CONTENT_LENGTH || parsed == TRANSFER_ENCODING {
        return Err(invalid(format!(
            "the header {name} follows from the body and cannot be set"
        )));
    }
    let mut value = HeaderValue::from_bytes(value.trim().as_bytes()).map_err(|_| {
        invalid(format!(
            "the value of the header {name} holds a line break or another control character"
        ))
    })?;
    value.set_sensitive(!HARMLESS.contains(&parsed.as_str()));
    Ok((parsed, value))
}

pub(super) fn parse_all(pairs: &[(String, String)]) -> Result<HeaderMap, Error> {
    let mut headers = HeaderMap::new();
    for (name, value) in pairs {
        let (name, value) = parse(name, value)?;
        headers.append(name, value);
    }
    Ok(headers)
}

/// Removes the conditions with which a user guards a write. They would make the reads before it
/// fail with 412 or come back empty.
pub(super) fn remove_write_conditions(headers: &mut HeaderMap) {
    headers.remove(IF_MATCH);
    headers.remove(IF_UNMODIFIED_SINCE);
    if headers.get(IF_NONE_MATCH).is_some_and(|tags| tags == "*") {
        headers.remove(IF_NONE_MATCH);
    }
}

/// Removes the conditions that can bring a 304, so that one can only be about the cache's own copy.
pub(super) fn remove_read_conditions(headers: &mut HeaderMap) {
    headers.remove(IF_NONE_MATCH);
    headers.remove(IF_MODIFIED_SINCE);
}

/// Reads a value as UTF-8, or else as the Latin-1 of older servers.
fn text(value: &HeaderValue) -> String {
    match str::from_utf8(value.as_bytes()) {
        Ok(text) => text.to_owned(),
        Err(_) => value.as_bytes().iter().copied().map(char::from).collect(),
    }
}

pub(super) fn revealed(headers: &HeaderMap) -> Pairs {
    let pair = |(name, value): (&HeaderName, _)| (name.to_string(), text(value));
    headers.iter().map(pair).collect()
}

/// A request's headers with the sensitive values hidden.
pub(super) fn masked(headers: &HeaderMap) -> Pairs {
    let shown = |name: &HeaderName, value: &HeaderValue| {
        let text = text(value);
        match text.split_once(' ') {
            _ if !value.is_sensitive() => text,
            Some((scheme @ ("Basic" | "Bearer"), _)) if name == AUTHORIZATION => {
                format!("{scheme} {MASK}")
            }
            _ => MASK.to_owned(),
        }
    };
    headers
        .iter()
        .map(|(name, value)| (name.to_string(), shown(name, value)))
        .collect()
}

/// Whether a response header hands out a secret, or echoes one of the request's.
pub(super) fn is_secret(name: &str, request: &HeaderMap) -> bool {
    is_secret_header(name) || request.get(name).is_some_and(HeaderValue::is_sensitive)
}

/// A response's headers with the secret values hidden, and those that quote the request's credentials.
pub(super) fn masked_answer(answer: &Pairs, request: &HeaderMap) -> Pairs {
    let mut credentials = revealed(request);
    credentials.retain(|(name, _)| is_secret(name, request));
    // The last word leaves out a scheme such as "Bearer". A short one could turn up by chance.
    let secrets = credentials
        .iter()
        .filter_map(|(_, value)| value.split(' ').next_back());
    let secrets: Vec<&str> = secrets.filter(|secret| secret.len() >= 8).collect();

    let mut pairs = answer.clone();
    for (name, value) in &mut pairs {
        if is_secret(name, request) || secrets.iter().any(|secret| value.contains(secret)) {
            MASK.clone_into(value);
        }
    }
    pairs
}

/// Every value of a header, whatever the case of `name`.
pub(super) fn values<'a>(pairs: &'a Pairs, name: &str) -> impl Iterator<Item = &'a str> {
    pairs
        .iter()
        .filter(move |(each, _)| each.eq_ignore_ascii_case(name))
        .map(|(_, value)| value.as_str())
}

/// The comma-separated items of every value of a header.
pub(super) fn list<'a>(pairs: &'a Pairs, name: &str) -> Vec<&'a str> {
    values(pairs, name)
        .flat_map(|value| split_unquoted(value, ','))
        .filter(|item| !item.is_empty())
        .collect()
}

/// The value of `name` in a header such as `text/plain; name="value"`.
pub(super) fn parameter(header: &str, name: &str) -> Option<String> {
    split_unquoted(header, ';').find_map(|part| {
        let (key, value) = part.split_once('=')?;
        let wanted = key.trim().eq_ignore_ascii_case(name);
        wanted.then(|| value.trim().trim_matches('"').replace("\\\"", "\""))
    })
}

fn split_unquoted(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut quoted, mut escaped) = (false, false);
    text.split(move |character| {
        quoted ^= character == '"' && !escaped;
        escaped = quoted && character == '\\' && !escaped;
        character == separator && !quoted
    })
    .map(str::trim)
}
