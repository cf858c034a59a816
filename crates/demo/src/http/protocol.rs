//! What holds for every exchange: the body limit, conditional requests and the link to the
//! documentation.

use std::sync::Arc;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use tokio::sync::Mutex;

use super::Problem;
use crate::vocabulary::DOCUMENTATION_PATH;

const MAX_BODY_MIB: usize = 8;

/// Held from a write's `If-Match` check to its end, so that no other write comes between.
type WriteTurn = Arc<Mutex<()>>;

pub fn with_protocol(routes: Router) -> Router {
    // As a fallback, the routes are chosen after the middleware, which can thus send them a GET.
    Router::new()
        .fallback_service(routes.layer(DefaultBodyLimit::disable()))
        .layer(middleware::from_fn_with_state(
            WriteTurn::default(),
            exchange,
        ))
}

async fn exchange(State(turn): State<WriteTurn>, request: Request, next: Next) -> Response {
    let response = if request.method().is_safe() {
        read(request, next).await
    } else {
        write(request, next, &turn).await.into_response()
    };
    let link =
        format!("<{DOCUMENTATION_PATH}>; rel=\"http://www.w3.org/ns/hydra/core#apiDocumentation\"");
    ([(header::LINK, link)], response).into_response()
}

async fn read(request: Request, next: Next) -> Response {
    let known = request.headers().get(header::IF_NONE_MATCH).cloned();
    let response = next.run(request).await;
    // If-None-Match compares weakly.
    let unchanged = known.is_some_and(|tags| {
        tags_in(&tags).any(|tag| is_current(tag.trim_start_matches("W/"), response.headers()))
    });
    if !unchanged {
        return response;
    }
    let (mut parts, _) = response.into_parts();
    parts.status = StatusCode::NOT_MODIFIED;
    parts.headers.remove(header::CONTENT_TYPE);
    Response::from_parts(parts, Body::empty())
}

async fn write(request: Request, next: Next, turn: &WriteTurn) -> Result<Response, Problem> {
    let (parts, body) = request.into_parts();
    // Read before taking the turn, so that a slow upload holds up nobody else.
    let body = to_bytes(body, MAX_BODY_MIB << 20).await.map_err(|_| {
        Problem::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("A body can be {MAX_BODY_MIB} MiB at most."),
        )
    })?;
    let _turn = turn.lock().await;
    if let Some(tags) = parts.headers.get(header::IF_MATCH) {
        let mut get = Request::new(Body::empty());
        *get.uri_mut() = parts.uri.clone();
        *get.headers_mut() = parts.headers.clone();
        let current = next.clone().run(get).await;
        if current.status().is_success()
            && !tags_in(tags).any(|tag| is_current(tag, current.headers()))
        {
            return Err(Problem::new(
                StatusCode::PRECONDITION_FAILED,
                "Someone changed this after you loaded it.",
            ));
        }
    }
    Ok(next.run(Request::from_parts(parts, body.into())).await)
}

fn tags_in(list: &HeaderValue) -> impl Iterator<Item = &str> {
    list.to_str().unwrap_or_default().split(',').map(str::trim)
}

fn is_current(tag: &str, response: &HeaderMap) -> bool {
    response
        .get(header::ETAG)
        .is_some_and(|etag| tag == "*" || etag == tag)
}
