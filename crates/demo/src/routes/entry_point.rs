//! The entry point, with the one operation that needs the token.

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::Shared;
use crate::TOKEN;
use crate::http::{Node, Problem};
use crate::library::Library;
use crate::vocabulary::classes::LIBRARY;
use crate::vocabulary::collections::{AUTHORS, BOOKS, MEMBERS};
use crate::vocabulary::operations::{RESTOCK, Reason};

pub async fn show(headers: HeaderMap) -> impl IntoResponse {
    ([(header::VARY, "Authorization")], node(has_token(&headers)))
}

pub async fn restock(library: Shared, headers: HeaderMap) -> Response {
    if !has_token(&headers) {
        let challenge = [(header::WWW_AUTHENTICATE, "Bearer realm=\"library\"")];
        let problem = Problem::new(StatusCode::UNAUTHORIZED, token_needed());
        return (challenge, problem).into_response();
    }
    *library.write().await = Library::stocked();
    node(true).located()
}

fn node(authorized: bool) -> Node {
    // Each line is short enough for a narrow pane.
    let hints = json!([
        "Lend a book: DELETE goes grey",
        "Return it: DELETE comes back",
        "Restock: it needs credentials",
        format!("The token is {TOKEN}"),
    ]);
    let retraction = (!authorized).then(|| RESTOCK.retract(Reason::Unauthorized, &token_needed()));
    Node::typed("/", LIBRARY.name)
        .with("title", "Lantern Library")
        .with("welcome", "Come in, you can't break it.")
        .with("books", BOOKS.path)
        .with("authors", AUTHORS.path)
        .with("members", MEMBERS.path)
        .with("try", hints)
        .with(
            "retractedOperation",
            retraction.map(|retraction| vec![retraction]),
        )
}

fn token_needed() -> String {
    format!("Needs the token {TOKEN}")
}

fn has_token(headers: &HeaderMap) -> bool {
    headers
        .get(header::AUTHORIZATION)
        .and_then(|value| value.to_str().ok()?.split_once(' '))
        .is_some_and(|(scheme, token)| {
            scheme.eq_ignore_ascii_case("Bearer") && token.trim() == TOKEN
        })
}
