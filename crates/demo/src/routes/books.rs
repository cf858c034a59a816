//! The catalogue and its books.

use axum::extract::Request;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use hydra_tui_http::{MERGE_PATCH, Violation};

use super::paging::Listing;
use super::{Shared, covers, loans, reviews};
use crate::http::{Id, Node, Problem, Submission};
use crate::library::{Book, Library, Record, text};
use crate::vocabulary::classes::BOOK;
use crate::vocabulary::collections::BOOKS;
use crate::vocabulary::operations::{ADD_BOOK, EDIT_BOOK, REPLACE_BOOK};

pub async fn list(library: Shared, uri: Uri) -> Result<Node, Problem> {
    let library = library.read().await;
    Listing::new(&BOOKS, &uri).page(library.books.iter().map(|(id, book)| {
        let row = Node::typed(&BOOKS.iri(id), BOOK.name)
            .with_columns(&book.record, &["title", "author", "published", "genre"])
            .with("status", loans::status(book))
            .with("returnDesk", loans::desk(id, book))
            .with("retractedOperation", loans::retractions(&library, book));
        let author = library
            .name_of(text(&book.record, "author"))
            .unwrap_or_default();
        (row, format!("{} {author}", text(&book.record, "title")))
    }))
}

pub async fn show(library: Shared, Id(id): Id) -> Result<impl IntoResponse, Problem> {
    Ok((
        [("accept-patch", MERGE_PATCH)],
        node(&*library.read().await, id)?,
    ))
}

pub async fn add(library: Shared, request: Request) -> Result<Response, Problem> {
    let submission = Submission::read(request, &ADD_BOOK).await?;
    let mut library = library.write().await;
    let record = checked(&submission, &library, None)?;
    let id = library.books.insert(Book {
        record,
        ..Book::default()
    });
    Ok(node(&library, id)?.created())
}

pub async fn replace(library: Shared, Id(id): Id, request: Request) -> Result<Node, Problem> {
    let submission = Submission::read(request, &REPLACE_BOOK).await?;
    save(&submission, &mut *library.write().await, id)
}

pub async fn edit(library: Shared, Id(id): Id, request: Request) -> Result<Node, Problem> {
    let patch = Submission::read(request, &EDIT_BOOK).await?;
    let mut library = library.write().await;
    let submission = patch.patching(&library.books.get(id)?.record);
    save(&submission, &mut library, id)
}

pub async fn withdraw(library: Shared, Id(id): Id) -> Result<StatusCode, Problem> {
    let mut library = library.write().await;
    loans::require_on_shelf(&library, id)?;
    library.books.remove(id)?;
    Ok(StatusCode::NO_CONTENT)
}

pub fn node(library: &Library, id: u32) -> Result<Node, Problem> {
    let book = library.books.get(id)?;
    Ok(Node::typed(&BOOKS.iri(id), BOOK.name)
        .with_all(&book.record)
        .with("status", loans::status(book))
        .with_all(book.loan.as_ref().unwrap_or(&Record::new()))
        .with("returnDesk", loans::desk(id, book))
        .with("reviews", reviews::path(id))
        .with("cover", covers::path(id))
        .with("retractedOperation", loans::retractions(library, book)))
}

fn save(submission: &Submission, library: &mut Library, id: u32) -> Result<Node, Problem> {
    library.books.get(id)?;
    library.books.get_mut(id)?.record = checked(submission, library, Some(id))?;
    node(library, id)
}

/// Validates a book, with the one rule that no documentation can tell a client: ISBNs are unique.
fn checked(
    submission: &Submission,
    library: &Library,
    own_id: Option<u32>,
) -> Result<Record, Problem> {
    let record = submission.record(library)?;
    let twin = record.get("isbn").and_then(|isbn| {
        library
            .books
            .iter()
            .find(|(id, book)| Some(*id) != own_id && book.record.get("isbn") == Some(isbn))
    });
    let Some((_, twin)) = twin else {
        return Ok(record);
    };
    let message = format!("Already in the catalogue: {}.", text(&twin.record, "title"));
    Err(vec![Violation::new("isbn", message)].into())
}
