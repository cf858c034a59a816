//! What the library holds.

mod stock;
mod table;
mod titles;

use axum::body::Bytes;
use serde_json::{Map, Value};

pub use table::{NotFound, Table};

use crate::vocabulary::collections::{AUTHORS, MEMBERS};

/// The writable fields of a class, by key, as validation leaves them.
pub type Record = Map<String, Value>;

#[derive(Default)]
pub struct Library {
    pub books: Table<Book>,
    pub authors: Table<Author>,
    pub members: Table<Member>,
}

#[derive(Default)]
pub struct Book {
    pub record: Record,
    pub loan: Option<Record>,
    pub reviews: Table<Record>,
    pub cover: Option<Image>,
}

#[derive(Default)]
pub struct Author {
    pub record: Record,
    pub portrait: Option<Portrait>,
}

#[derive(Default)]
pub struct Member {
    pub record: Record,
    pub reservation: Option<Record>,
}

pub struct Portrait {
    pub image: Image,
    pub caption: Option<Value>,
}

#[derive(Clone)]
pub struct Image {
    pub media_type: String,
    pub bytes: Bytes,
}

impl Library {
    /// The name of the author or member with this IRI, if there is one.
    pub fn name_of(&self, iri: &str) -> Option<&str> {
        let record = match AUTHORS.id_in(iri) {
            Some(id) => &self.authors.get(id).ok()?.record,
            None => &self.members.get(MEMBERS.id_in(iri)?).ok()?.record,
        };
        Some(text(record, "name"))
    }
}

/// The text under `key`, or an empty one.
pub fn text<'a>(record: &'a Record, key: &str) -> &'a str {
    record.get(key).and_then(Value::as_str).unwrap_or_default()
}
