//! The body of a request.

use axum::body::{Body, Bytes, to_bytes};
use axum::http::{HeaderMap, StatusCode, header};
use serde_json::{Map, Value};

use crate::Problem;

/// The whole body, unless it has more than `max_mib` MiB.
pub async fn read_body(body: Body, max_mib: usize) -> Result<Bytes, Problem> {
    let limit = max_mib.saturating_mul(1 << 20);
    to_bytes(body, limit).await.map_err(|_| {
        Problem::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("A body can be {max_mib} MiB at most."),
        )
    })
}

/// The `Content-Type` in lower case and without its parameters. Empty if there is none.
pub fn media_type(headers: &HeaderMap) -> String {
    let essence = headers
        .get(header::CONTENT_TYPE)
        .and_then(|value| value.to_str().ok()?.split(';').next());
    essence.unwrap_or_default().trim().to_ascii_lowercase()
}

/// RFC 7396. The keys that stay keep their order.
pub fn merge_patch(
    mut target: Map<String, Value>,
    patch: Map<String, Value>,
) -> Map<String, Value> {
    for (key, change) in patch {
        let merged = match (target.get_mut(&key).map(Value::take), change) {
            (_, Value::Null) => {
                target.shift_remove(&key);
                continue;
            }
            (Some(Value::Object(old)), Value::Object(nested)) => merge_patch(old, nested).into(),
            (_, Value::Object(nested)) => merge_patch(Map::new(), nested).into(),
            (_, replacement) => replacement,
        };
        target.insert(key, merged);
    }
    target
}
