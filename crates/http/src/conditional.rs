//! Conditional requests: `If-Match` and `If-None-Match`.

use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::response::{IntoResponse, Response};

use crate::Problem;

const STALE: &str = "Someone changed this after you loaded it.";

/// The answer to a read, or a 304 in its place if the request names its ETag, or a 412 if it insists on another.
pub fn unless_known(request: &HeaderMap, response: Response) -> Response {
    if response.status().is_success() && is_stale(request, &response) {
        return Problem::new(StatusCode::PRECONDITION_FAILED, STALE).into_response();
    } else if !is_known(request, &response) {
        return response;
    }
    let (mut parts, _) = response.into_parts();
    parts.status = StatusCode::NOT_MODIFIED;
    parts.headers.remove(header::CONTENT_TYPE);
    Response::from_parts(parts, Body::empty())
}

pub fn has_preconditions(request: &HeaderMap) -> bool {
    request.contains_key(header::IF_MATCH) || request.contains_key(header::IF_NONE_MATCH)
}

/// Refuses a write whose conditions do not hold of `current`, the answer to a GET of its target.
///
/// The caller must let no other write come between that GET and its own.
pub fn check_preconditions(request: &HeaderMap, current: &Response) -> Result<(), Problem> {
    let why = if is_stale(request, current) {
        STALE
    } else if is_known(request, current) {
        "This exists, in a version that If-None-Match rules out."
    } else {
        return Ok(());
    };
    Err(Problem::new(StatusCode::PRECONDITION_FAILED, why))
}

fn is_stale(request: &HeaderMap, current: &Response) -> bool {
    request.contains_key(header::IF_MATCH)
        && !tags_in(request, header::IF_MATCH).any(|tag| is_current(tag, current))
}

/// `If-None-Match` compares weakly.
fn is_known(request: &HeaderMap, response: &Response) -> bool {
    tags_in(request, header::IF_NONE_MATCH)
        .any(|tag| is_current(tag.trim_start_matches("W/"), response))
}

fn tags_in(request: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lists = request.get_all(name).into_iter();
    lists.flat_map(|list| list.to_str().unwrap_or_default().split(',').map(str::trim))
}

fn is_current(tag: &str, response: &Response) -> bool {
    let etag = response.headers().get(header::ETAG);
    etag.is_some_and(|etag| tag == "*" || etag == tag)
}
