//! What holds for every exchange: the body limit, conditional requests and the link to the
//! documentation.

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::header;
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use hydra_tui_http::{
    check_preconditions, documentation_link, has_preconditions, read_body, unless_known,
};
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
    let link = documentation_link(DOCUMENTATION_PATH);
    ([(header::LINK, link)], response).into_response()
}

async fn read(request: Request, next: Next) -> Response {
    let headers = request.headers().clone();
    unless_known(&headers, next.run(request).await)
}

async fn write(request: Request, next: Next, turn: &WriteTurn) -> Result<Response, Problem> {
    let (parts, body) = request.into_parts();
    // Read before taking the turn, so that a slow upload holds up nobody else.
    let body = read_body(body, MAX_BODY_MIB).await?;
    let _turn = turn.lock().await;
    if has_preconditions(&parts.headers) {
        let mut get = Request::new(Body::empty());
        *get.uri_mut() = parts.uri.clone();
        *get.headers_mut() = parts.headers.clone();
        let current = next.clone().run(get).await;
        if current.status().is_success() {
            check_preconditions(&parts.headers, &current)?;
        }
    }
    Ok(next.run(Request::from_parts(parts, body.into())).await)
}
