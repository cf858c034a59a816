//! Successful answers, with their validators.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::body::Bytes;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::Value;

pub const JSON_LD: &str = "application/ld+json";
pub const MERGE_PATCH: &str = "application/merge-patch+json";

/// The `Cache-Control` of what may change at any time.
pub const REVALIDATE: &str = "no-cache";

pub fn json_ld(document: &Value, cache_control: &str) -> Response {
    // Writing a `Value` into memory cannot fail.
    let mut body = serde_json::to_vec_pretty(document).unwrap_or_default();
    body.push(b'\n');
    tagged(JSON_LD, body.into(), cache_control)
}

/// A body with a strong ETag that is made from it.
pub fn tagged(media_type: &str, body: Bytes, cache_control: &str) -> Response {
    let mut hasher = DefaultHasher::new();
    (media_type, &body).hash(&mut hasher);
    let etag = format!("\"{:016x}\"", hasher.finish());
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CACHE_CONTROL, cache_control),
        (header::ETAG, etag.as_str()),
    ];
    (headers, body).into_response()
}

/// The value of the `Link` header that leads to the API's documentation.
pub fn documentation_link(path: &str) -> String {
    format!("<{path}>; rel=\"http://www.w3.org/ns/hydra/core#apiDocumentation\"")
}
