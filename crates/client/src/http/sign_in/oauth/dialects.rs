//! Answers of authorization servers that stray from RFC 6749 in ways that leave no doubt of their meaning.
//!
//! The `oauth2` crate refuses them, so they are put right before it sees them.

use serde_json::{Map, Value};

use crate::http::Response;

/// Whether it says in its body that it is an error, as some servers do with a 200.
pub(super) fn tells_error(answer: &Response) -> bool {
    let body: Value = serde_json::from_slice(answer.body()).unwrap_or_default();
    body["error"].is_string() && !body["access_token"].is_string()
}

/// The status and the body that the RFC would have had.
pub(super) fn as_prescribed(answer: &Response) -> (u16, Vec<u8>) {
    let status = match answer.status() {
        200..300 if tells_error(answer) => 400,
        200..300 => 200,
        other => other,
    };
    let Ok(mut body) = serde_json::from_slice::<Map<String, Value>>(answer.body()) else {
        return (status, answer.body().to_vec());
    };
    for key in ["expires_in", "interval"] {
        if let Some(seconds) = body.remove(key).as_ref().and_then(whole_seconds) {
            body.insert(key.to_owned(), seconds.into());
        }
    }
    // Nothing depends on it, and some servers write it as a list.
    body.remove("scope");
    if body.contains_key("access_token") {
        body.entry("token_type").or_insert("Bearer".into());
    }
    (status, Value::Object(body).to_string().into_bytes())
}

/// A number of seconds, which may have a fraction or be written as text.
fn whole_seconds(value: &Value) -> Option<u64> {
    let seconds: f64 = value.as_f64().or_else(|| value.as_str()?.parse().ok())?;
    (seconds >= 0.0).then_some(seconds as u64)
}
