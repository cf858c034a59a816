//! The reviews nested under each book.

use axum::extract::Request;
use axum::http::Uri;
use axum::response::Response;

use super::Shared;
use super::paging::Listing;
use crate::http::{Id, Node, Problem, Submission};
use crate::library::{Record, text};
use crate::vocabulary::classes::REVIEW;
use crate::vocabulary::collections::{BOOKS, REVIEWS};
use crate::vocabulary::operations::ADD_REVIEW;

pub fn path(book: u32) -> String {
    BOOKS.iri(book) + REVIEWS.path
}

pub async fn list(library: Shared, Id(book): Id, uri: Uri) -> Result<Node, Problem> {
    let library = library.read().await;
    let reviews = library.books.get(book)?.reviews.iter();
    Listing::new(&REVIEWS, &uri)
        .page(reviews.map(|(id, review)| (node(book, id, review), text(review, "body").to_owned())))
}

pub async fn show(library: Shared, Id((book, id)): Id<(u32, u32)>) -> Result<Node, Problem> {
    let library = library.read().await;
    Ok(node(book, id, library.books.get(book)?.reviews.get(id)?))
}

pub async fn add(library: Shared, Id(book): Id, request: Request) -> Result<Response, Problem> {
    let submission = Submission::read(request, &ADD_REVIEW).await?;
    let mut library = library.write().await;
    let review = submission.record(&library);
    let reviews = &mut library.books.get_mut(book)?.reviews;
    let id = reviews.insert(review?);
    Ok(node(book, id, reviews.get(id)?).created())
}

pub fn node(book: u32, id: u32, review: &Record) -> Node {
    Node::typed(&(BOOKS.iri(book) + &REVIEWS.iri(id)), REVIEW.name).with_all(review)
}
