//! The resources of the API.

pub mod activity;
mod authors;
mod books;
mod covers;
mod entry_point;
mod loans;
mod members;
mod paging;
mod reviews;

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::Method;
use axum::routing::get;
use tokio::sync::RwLock;

use crate::http::{Problem, long_lived};
use crate::library::{Library, NotFound};
use crate::vocabulary::{CONTEXT_PATH, DOCUMENTATION_PATH, context, documentation};

type Shared = State<Arc<RwLock<Library>>>;

pub fn router(library: Arc<RwLock<Library>>) -> Router {
    Router::new()
        .route("/", get(entry_point::show).post(entry_point::restock))
        .route(CONTEXT_PATH, get(async || long_lived(&context())))
        .route(
            DOCUMENTATION_PATH,
            get(async || long_lived(&documentation())),
        )
        .route("/books", get(books::list).post(books::add))
        .route(
            "/books/{id}",
            get(books::show)
                .put(books::replace)
                .patch(books::edit)
                .delete(books::withdraw)
                .post(loans::lend),
        )
        .route(
            "/books/{id}/return",
            get(loans::show_desk).post(loans::take_back),
        )
        .route("/books/{id}/cover", get(covers::show).post(covers::upload))
        .route("/books/{id}/reviews", get(reviews::list).post(reviews::add))
        .route("/books/{id}/reviews/{review}", get(reviews::show))
        .route("/authors", get(authors::list).post(authors::add))
        .route(
            "/authors/{id}",
            get(authors::show)
                .put(authors::replace)
                .delete(authors::remove)
                .post(authors::add_portrait),
        )
        .route("/authors/{id}/portrait", get(authors::show_portrait))
        .route("/members", get(members::list).post(members::sign_up))
        .route(
            "/members/{id}",
            get(members::show)
                .put(members::replace)
                .post(members::reserve),
        )
        .fallback(async || Problem::from(NotFound))
        .method_not_allowed_fallback(method_not_allowed)
        .with_state(library)
}

async fn method_not_allowed(method: Method) -> Problem {
    Problem::method_not_allowed(&method)
}
