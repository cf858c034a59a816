//! What the answer to a login says: where its token is, and whether it is a refusal despite its status.

use html5gum::{Token, Tokenizer};
use serde_json::Value;

use super::grant::{Grant, is_jwt};
use crate::base::iri;
use crate::http::Response;

/// Where answers usually have their token, the likeliest first.
const TOKEN_KEYS: [&str; 8] = [
    "token",
    "access_token",
    "accessToken",
    "jwt",
    "access",
    "auth_token",
    "authToken",
    "id_token",
];
/// The objects that may hold those keys. Any other, such as `csrf`, may have a token of another kind.
const TOKEN_PARENTS: [&str; 7] = [
    "", "data.", "result.", "tokens.", "token.", "auth.", "user.",
];

/// The token at `key`, or in the `Authorization` header. With `may_guess`, also in the usual places.
pub(super) fn grant_in(answer: &Response, key: Option<&str>, may_guess: bool) -> Option<Grant> {
    let body: Value = serde_json::from_slice(answer.body()).unwrap_or_default();
    let at = |key: &str| {
        let (parent, token) = look_up(&body, key)?;
        let seconds = ["expires_in", "expiresIn"]
            .iter()
            .find_map(|key| parent.get(key)?.as_u64());
        Grant::new(token, seconds, answer)
    };
    let mut grant = key.and_then(at);
    if grant.is_none() && may_guess {
        grant = TOKEN_PARENTS
            .iter()
            .flat_map(|parent| TOKEN_KEYS.map(|key| format!("{parent}{key}")))
            .find_map(|key| at(&key))
            .or_else(|| bare_jwt(answer));
    }
    grant.or_else(|| {
        let (scheme, token) = answer.header("authorization")?.split_once(' ')?;
        Grant::new(token, None, answer).filter(|_| scheme.eq_ignore_ascii_case("bearer"))
    })
}

/// A body that is nothing but a JWT. Any other lone text may as well be "OK".
fn bare_jwt(answer: &Response) -> Option<Grant> {
    let text = str::from_utf8(answer.body()).ok()?.trim().trim_matches('"');
    is_jwt(text).then(|| Grant::new(text, None, answer))?
}

/// The text at a dotted key, and the object that has it.
fn look_up<'a>(body: &'a Value, key: &str) -> Option<(&'a Value, &'a str)> {
    let mut names = key.split('.');
    let last = names.next_back()?;
    let parent = names.try_fold(body, |value, name| value.get(name))?;
    Some((parent, parent.get(last)?.as_str()?))
}

/// Whether a redirect leads to a login again, or tells of a failure.
pub(super) fn sends_back(answer: &Response) -> bool {
    let Some(next) = answer.redirect_target() else {
        return false;
    };
    let name = iri::local_name(next.path().trim_end_matches('/'))
        .to_lowercase()
        .replace(['-', '_'], "");
    let tells_failure = |word: &str| ["error", "fail"].iter().any(|part| word.contains(part));
    next.path() == answer.url().path()
        || matches!(name.as_str(), "login" | "signin")
        || tells_failure(&name)
        || next
            .query_pairs()
            .any(|(key, _)| tells_failure(&key.to_lowercase()))
}

/// Whether it is a web page with a field for a password, as a login's own form is after a wrong one.
pub(super) fn asks_for_password(answer: &Response) -> bool {
    let is_password_field = |token| match token {
        Token::StartTag(tag) if tag.name.as_slice() == b"input" => {
            let kind = tag.attributes.get(b"type".as_slice());
            kind.is_some_and(|kind| kind.eq_ignore_ascii_case(b"password"))
        }
        _ => false,
    };
    answer
        .media_type()
        .is_some_and(|kind| kind.contains("html"))
        && Tokenizer::new(answer.body())
            .flatten()
            .any(is_password_field)
}

/// Whether an answer with the status of a success says in its body that it is none.
pub(super) fn says_no(answer: &Response) -> bool {
    let body: Value = serde_json::from_slice(answer.body()).unwrap_or_default();
    let has_content = |value: &Value| match value {
        Value::Bool(flag) => *flag,
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(entries) => !entries.is_empty(),
        Value::Null | Value::Number(_) => false,
    };
    ["success", "ok", "authenticated"]
        .iter()
        .any(|key| body[key] == false)
        || ["error", "errors"]
            .iter()
            .any(|key| has_content(&body[key]))
}
