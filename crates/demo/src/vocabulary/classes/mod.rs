//! The classes of the API and their fields.

mod books;
mod people;

pub use books::*;
pub use people::*;

use super::operations::{self, Operation};
use super::{Field, Kind, term};

pub struct Class {
    pub name: &'static str,
    pub description: &'static str,
    pub fields: &'static [Field],
    pub operations: &'static [&'static Operation],
}

impl Class {
    pub(super) fn iri(&self) -> String {
        term(self.name)
    }
}

pub(super) static ALL: &[&Class] = &[
    &LIBRARY,
    &BOOK,
    &SIZE,
    &LOAN,
    &REVIEW,
    &REVIEWER,
    &AUTHOR,
    &SERIES,
    &PORTRAIT,
    &MEMBER,
    &SIGN_UP,
    &RESERVATION,
];

const LINE: Kind = Kind::Text { min: 0, max: 120 };
const PARAGRAPHS: Kind = Kind::Text { min: 0, max: 2000 };

const NAME: Field = Field::new("name", "schema:name", LINE, "The name, in full.").required();

/// A link that the server sets.
const fn link(
    key: &'static str,
    iri: &'static str,
    operation: Option<&'static Operation>,
    description: &'static str,
) -> Field {
    Field::new(key, iri, Kind::Link(operation), description).read_only()
}

pub static LIBRARY: Class = Class {
    name: "Library",
    description: "The front door of the library.",
    fields: &[
        Field::new("welcome", "lib:welcome", LINE, "What this place is.").read_only(),
        link(
            "books",
            "lib:books",
            Some(&operations::ADD_BOOK),
            "The catalogue.",
        ),
        link(
            "authors",
            "lib:authors",
            Some(&operations::ADD_AUTHOR),
            "The people who wrote the books.",
        ),
        link(
            "members",
            "lib:members",
            Some(&operations::SIGN_UP),
            "The people who borrow the books.",
        ),
        Field::new("try", "lib:try", LINE, "Things to try first.")
            .multiple()
            .read_only(),
    ],
    operations: &[&operations::RESTOCK],
};
