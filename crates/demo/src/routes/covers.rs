//! A book's cover: a bare file, in and out.

use axum::body::Bytes;
use axum::extract::Request;
use axum::response::Response;

use super::{Shared, books};
use crate::http::{Id, Problem, Submission};
use crate::library::Image;
use crate::vocabulary::collections::BOOKS;
use crate::vocabulary::operations::UPLOAD_COVER;

/// Stands in until a cover is uploaded, so that the link always leads somewhere.
const PLAIN_COVER: &[u8] = br#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 3">
  <rect width="2" height="3" fill="teal"/>
</svg>
"#;

pub fn path(book: u32) -> String {
    format!("{}/cover", BOOKS.iri(book))
}

pub async fn show(library: Shared, Id(id): Id) -> Result<Image, Problem> {
    let cover = library.read().await.books.get(id)?.cover.clone();
    Ok(cover.unwrap_or_else(|| Image {
        media_type: "image/svg+xml".to_owned(),
        bytes: Bytes::from_static(PLAIN_COVER),
    }))
}

pub async fn upload(library: Shared, Id(id): Id, request: Request) -> Result<Response, Problem> {
    let image = Submission::read(request, &UPLOAD_COVER)
        .await?
        .into_image()?;
    let mut library = library.write().await;
    library.books.get_mut(id)?.cover = Some(image);
    Ok(books::node(&library, id)?.located())
}
