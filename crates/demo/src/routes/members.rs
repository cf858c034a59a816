//! Members and their reservations.

use axum::extract::Request;
use axum::http::Uri;
use axum::response::Response;

use super::Shared;
use super::paging::Listing;
use crate::http::{Id, Node, Problem, Submission};
use crate::library::{Member, text};
use crate::vocabulary::classes::MEMBER;
use crate::vocabulary::collections::MEMBERS;
use crate::vocabulary::operations::{REPLACE_MEMBER, RESERVE, SIGN_UP};

pub async fn list(library: Shared, uri: Uri) -> Result<Node, Problem> {
    let library = library.read().await;
    Listing::new(&MEMBERS, &uri).page(library.members.iter().map(|(id, member)| {
        let row = Node::typed(&MEMBERS.iri(id), MEMBER.name)
            .with_columns(&member.record, &["name", "email"]);
        (row, text(&member.record, "name").to_owned())
    }))
}

pub async fn show(library: Shared, Id(id): Id) -> Result<Node, Problem> {
    Ok(node(id, library.read().await.members.get(id)?))
}

pub async fn sign_up(library: Shared, request: Request) -> Result<Response, Problem> {
    let submission = Submission::read(request, &SIGN_UP).await?;
    let mut library = library.write().await;
    let mut record = submission.record(&library)?;
    // Nobody ever logs in, so the safest place for the password is nowhere.
    record.shift_remove("password");
    let id = library.members.insert(Member {
        record,
        reservation: None,
    });
    Ok(node(id, library.members.get(id)?).created())
}

pub async fn replace(library: Shared, Id(id): Id, request: Request) -> Result<Node, Problem> {
    let submission = Submission::read(request, &REPLACE_MEMBER).await?;
    let mut library = library.write().await;
    let record = submission.record(&library);
    let member = library.members.get_mut(id)?;
    member.record = record?;
    Ok(node(id, member))
}

pub async fn reserve(library: Shared, Id(id): Id, request: Request) -> Result<Response, Problem> {
    let submission = Submission::read(request, &RESERVE).await?;
    let mut library = library.write().await;
    let reservation = submission.record(&library);
    let member = library.members.get_mut(id)?;
    member.reservation = Some(reservation?);
    Ok(node(id, member).located())
}

fn node(id: u32, member: &Member) -> Node {
    Node::typed(&MEMBERS.iri(id), MEMBER.name)
        .with_all(&member.record)
        .with("reservation", member.reservation.clone())
}
