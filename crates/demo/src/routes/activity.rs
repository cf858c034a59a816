//! Other people in the library, so that there is something to watch.
//!
//! They keep to the first books, which are on the first screen, and undo what they did, so the
//! library stays about the same however long they go on.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::RwLock;

use super::{books, reviews};
use crate::hub::Hub;
use crate::library::{Book, Library, Record};
use crate::vocabulary::CONTEXT_PATH;
use crate::vocabulary::collections::{AUTHORS, BOOKS, MEMBERS, REVIEWS};

/// The books that are lent and returned, in turn.
const POPULAR: [u32; 6] = [1, 3, 2, 5, 1, 4];

/// The book that gains a review and loses it again.
const REVIEWED: u32 = 1;

/// What was added, and is to be taken away at the next turn of its kind.
#[derive(Default)]
struct Additions {
    book: Option<u32>,
    review: Option<u32>,
}

pub async fn run(library: Arc<RwLock<Library>>, hub: Hub, pause: Duration) {
    let mut additions = Additions::default();
    for (turn, &book) in POPULAR.iter().cycle().enumerate() {
        tokio::time::sleep(pause).await;
        if hub.is_closed() {
            return;
        }
        let mut library = library.write().await;
        lend_or_return(&mut library, book, turn, &hub);
        match turn % 4 {
            1 => review_or_recant(&mut library, &mut additions.review, &hub),
            3 => add_or_withdraw(&mut library, &mut additions.book, &hub),
            _ => {}
        }
    }
}

fn lend_or_return(library: &mut Library, id: u32, turn: usize, hub: &Hub) {
    let Ok(book) = library.books.get_mut(id) else {
        return;
    };
    if book.loan.take().is_none() {
        let borrower = MEMBERS.iri(1 + (turn % 8) as u32);
        book.loan = Some(record(json!({"borrower": borrower, "due": "2035-06-01"})));
    }
    publish_book(library, id, hub);
}

fn review_or_recant(library: &mut Library, added: &mut Option<u32>, hub: &Hub) {
    let Ok(book) = library.books.get_mut(REVIEWED) else {
        return;
    };
    let path = |id| BOOKS.iri(REVIEWED) + &REVIEWS.iri(id);
    if let Some(id) = added.take() {
        let _ = book.reviews.remove(id);
        return hub.publish(&path(id), None);
    }
    let review = record(json!({
        "rating": 4,
        "body": "Finished it in the queue at the desk.",
        "reviewer": {"name": "A passing reader"},
        "spoilers": false,
    }));
    let id = *added.insert(book.reviews.insert(review.clone()));
    let node = reviews::node(REVIEWED, id, &review);
    hub.publish(&path(id), Some(node.with("@context", CONTEXT_PATH).into()));
}

fn add_or_withdraw(library: &mut Library, added: &mut Option<u32>, hub: &Hub) {
    if let Some(id) = added.take() {
        let _ = library.books.remove(id);
        return hub.publish(&BOOKS.iri(id), None);
    }
    let id = *added.insert(library.books.insert(Book {
        record: record(json!({"title": "A Book on Approval", "author": AUTHORS.iri(1)})),
        ..Book::default()
    }));
    publish_book(library, id, hub);
}

fn publish_book(library: &Library, id: u32, hub: &Hub) {
    let node = books::node(library, id).ok();
    let resource = node.map(|node| node.with("@context", CONTEXT_PATH).into());
    hub.publish(&BOOKS.iri(id), resource);
}

fn record(object: Value) -> Record {
    object.as_object().cloned().unwrap_or_default()
}
