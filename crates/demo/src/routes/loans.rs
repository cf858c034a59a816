//! Lending and returning, and the operations that a loan retracts.

use axum::extract::Request;
use axum::response::Response;
use serde_json::{Value, json};

use super::{Shared, books};
use crate::http::{Id, Node, Problem, Submission};
use crate::library::{Book, Library, text};
use crate::vocabulary::classes::{ON_LOAN, ON_SHELF};
use crate::vocabulary::collections::BOOKS;
use crate::vocabulary::operations::{LEND, RETURN, Reason, WITHDRAW};

const NOT_LENT: &str = "Already on the shelf";

pub async fn lend(library: Shared, Id(id): Id, request: Request) -> Result<Response, Problem> {
    let submission = Submission::read(request, &LEND).await?;
    let mut library = library.write().await;
    require_on_shelf(&library, id)?;
    let loan = submission.record(&library)?;
    library.books.get_mut(id)?.loan = Some(loan);
    Ok(books::node(&library, id)?.located())
}

pub async fn take_back(library: Shared, Id(id): Id) -> Result<Response, Problem> {
    let mut library = library.write().await;
    library
        .books
        .get_mut(id)?
        .loan
        .take()
        .ok_or_else(|| Problem::conflict(NOT_LENT))?;
    Ok(books::node(&library, id)?.located())
}

pub async fn show_desk(library: Shared, Id(id): Id) -> Result<Node, Problem> {
    let library = library.read().await;
    let book = library.books.get(id)?;
    Ok(desk(id, book)
        .with("title", "Return desk")
        .with("status", status(book))
        .with("operation", RETURN.describe()))
}

/// Where a book is returned. A retraction holds for one resource only, so the book embeds this.
pub fn desk(id: u32, book: &Book) -> Node {
    let retractions = book
        .loan
        .is_none()
        .then(|| json!([RETURN.retract(Reason::Unavailable, NOT_LENT)]));
    Node::new(&format!("{}/return", BOOKS.iri(id))).with("retractedOperation", retractions)
}

pub fn status(book: &Book) -> &'static str {
    if book.loan.is_some() {
        ON_LOAN
    } else {
        ON_SHELF
    }
}

pub fn retractions(library: &Library, book: &Book) -> Option<Value> {
    let why = whereabouts(library, book)?;
    Some(json!([&WITHDRAW, &LEND].map(|operation| {
        operation.retract(Reason::Unavailable, &why)
    })))
}

pub fn require_on_shelf(library: &Library, id: u32) -> Result<(), Problem> {
    whereabouts(library, library.books.get(id)?).map_or(Ok(()), |why| Err(Problem::conflict(why)))
}

fn whereabouts(library: &Library, book: &Book) -> Option<String> {
    let loan = book.loan.as_ref()?;
    let borrower = library
        .name_of(text(loan, "borrower"))
        .unwrap_or("a member");
    Some(format!("On loan to {borrower} until {}", text(loan, "due")))
}
