//! Authors and their portraits.

use axum::extract::Request;
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use serde_json::{Value, json};

use super::Shared;
use super::paging::Listing;
use crate::http::{Id, Node, Problem, Submission};
use crate::library::{Author, Image, Library, NotFound, Portrait, text};
use crate::vocabulary::classes::AUTHOR;
use crate::vocabulary::collections::{AUTHORS, BOOKS};
use crate::vocabulary::operations::{
    ADD_AUTHOR, ADD_PORTRAIT, REMOVE_AUTHOR, REPLACE_AUTHOR, Reason,
};

pub async fn list(library: Shared, uri: Uri) -> Result<Node, Problem> {
    let library = library.read().await;
    Listing::new(&AUTHORS, &uri).page(library.authors.iter().map(|(id, author)| {
        let row = Node::typed(&AUTHORS.iri(id), AUTHOR.name)
            .with_columns(&author.record, &["name", "born"])
            .with("retractedOperation", retractions(&library, id));
        (row, text(&author.record, "name").to_owned())
    }))
}

pub async fn show(library: Shared, Id(id): Id) -> Result<Node, Problem> {
    node(&*library.read().await, id)
}

pub async fn add(library: Shared, request: Request) -> Result<Response, Problem> {
    let submission = Submission::read(request, &ADD_AUTHOR).await?;
    let mut library = library.write().await;
    let record = submission.record(&library)?;
    let id = library.authors.insert(Author {
        record,
        portrait: None,
    });
    Ok(node(&library, id)?.created())
}

pub async fn replace(library: Shared, Id(id): Id, request: Request) -> Result<Node, Problem> {
    let submission = Submission::read(request, &REPLACE_AUTHOR).await?;
    let mut library = library.write().await;
    let record = submission.record(&library);
    let author = library.authors.get_mut(id)?;
    author.record = record?;
    node(&library, id)
}

pub async fn remove(library: Shared, Id(id): Id) -> Result<StatusCode, Problem> {
    let mut library = library.write().await;
    if let Some(why) = reason_to_stay(&library, id) {
        return Err(Problem::conflict(why));
    }
    library.authors.remove(id)?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn show_portrait(library: Shared, Id(id): Id) -> Result<Image, Problem> {
    let library = library.read().await;
    let portrait = library.authors.get(id)?.portrait.as_ref().ok_or(NotFound)?;
    Ok(portrait.image.clone())
}

pub async fn add_portrait(
    library: Shared,
    Id(id): Id,
    request: Request,
) -> Result<Response, Problem> {
    let submission = Submission::read(request, &ADD_PORTRAIT).await?;
    let mut library = library.write().await;
    let record = submission.record(&library);
    let author = library.authors.get_mut(id)?;
    author.portrait = Some(Portrait {
        caption: record?.remove("caption"),
        image: submission.into_image()?,
    });
    Ok(node(&library, id)?.located())
}

fn node(library: &Library, id: u32) -> Result<Node, Problem> {
    let author = library.authors.get(id)?;
    let portrait = author.portrait.as_ref();
    let iri = AUTHORS.iri(id);
    Ok(Node::typed(&iri, AUTHOR.name)
        .with_all(&author.record)
        .with("works", format!("{}?author={iri}", BOOKS.path))
        .with("portrait", portrait.map(|_| format!("{iri}/portrait")))
        .with(
            "caption",
            portrait.and_then(|portrait| portrait.caption.clone()),
        )
        .with("retractedOperation", retractions(library, id)))
}

fn retractions(library: &Library, id: u32) -> Option<Value> {
    reason_to_stay(library, id).map(|why| json!([REMOVE_AUTHOR.retract(Reason::Unavailable, &why)]))
}

fn reason_to_stay(library: &Library, id: u32) -> Option<String> {
    let iri = AUTHORS.iri(id);
    let works = library
        .books
        .iter()
        .filter(|(_, book)| text(&book.record, "author") == iri);
    match works.count() {
        0 => None,
        1 => Some("Still has a book here".to_owned()),
        count => Some(format!("Still has {count} books here")),
    }
}
