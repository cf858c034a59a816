//! Books, with their loans and reviews.

use serde_json::json;

use super::{Class, LINE, NAME, PARAGRAPHS, link};
use crate::vocabulary::collections::{AUTHORS, MEMBERS};
use crate::vocabulary::{Field, Kind, operations};

pub const GENRES: &[&str] = &[
    "adventure",
    "fantasy",
    "history",
    "mystery",
    "nature",
    "poetry",
    "travel",
];
pub const ON_SHELF: &str = "on shelf";
pub const ON_LOAN: &str = "on loan";

const MILLIMETRES: Kind = Kind::Integer { min: 50, max: 600 };

pub static WRITTEN_BY: Field = Field::new(
    "author",
    "schema:author",
    Kind::Reference(&AUTHORS),
    "Who wrote it.",
)
.required();
pub static GENRE: Field = Field::new(
    "genre",
    "schema:genre",
    Kind::Choice(GENRES),
    "The shelf it belongs on.",
);
pub static STATUS: Field = Field::new(
    "status",
    "lib:status",
    Kind::Choice(&[ON_SHELF, ON_LOAN]),
    "Whether it can be borrowed now.",
)
.read_only();
static BORROWER: Field = Field::new(
    "borrower",
    "lib:borrower",
    Kind::Reference(&MEMBERS),
    "The member who takes it home.",
);
const DUE: Field = Field::new("due", "lib:due", Kind::Date, "When it should be back.");

pub static BOOK: Class = Class {
    name: "Book",
    description: "A book that the library lends.",
    fields: &[
        Field::new("title", "dcterms:title", LINE, "As on the cover.").required(),
        WRITTEN_BY,
        Field::new(
            "published",
            "schema:datePublished",
            Kind::Date,
            "When it first came out.",
        ),
        GENRE,
        Field::new(
            "isbn",
            "schema:isbn",
            Kind::Pattern("^97[89][0-9]{10}$"),
            "13 digits, starting with 978 or 979.",
        ),
        Field::new(
            "keywords",
            "schema:keywords",
            Kind::Text { min: 2, max: 30 },
            "What it is about.",
        )
        .multiple(),
        Field::new(
            "summary",
            "schema:abstract",
            PARAGRAPHS,
            "A few lines, without the ending.",
        ),
        Field::new(
            "size",
            "schema:size",
            Kind::Object(&SIZE),
            "The room it takes on the shelf.",
        ),
        STATUS,
        BORROWER.read_only(),
        DUE.read_only(),
        link(
            "returnDesk",
            "lib:returnDesk",
            Some(&operations::RETURN),
            "Where to bring it back.",
        ),
        link(
            "reviews",
            "schema:review",
            Some(&operations::ADD_REVIEW),
            "What readers made of it.",
        ),
        link(
            "cover",
            "lib:cover",
            Some(&operations::UPLOAD_COVER),
            "A picture of the front.",
        ),
    ],
    operations: &[
        &operations::REPLACE_BOOK,
        &operations::EDIT_BOOK,
        &operations::WITHDRAW,
        &operations::LEND,
    ],
};

pub static SIZE: Class = Class {
    name: "Size",
    description: "The measurements of a book.",
    fields: &[
        Field::new("width", "schema:width", MILLIMETRES, "In millimetres.").required(),
        Field::new("height", "schema:height", MILLIMETRES, "In millimetres.").required(),
    ],
    operations: &[],
};

pub static LOAN: Class = Class {
    name: "Loan",
    description: "Who has a book, and until when.",
    fields: &[
        BORROWER.required(),
        DUE.required().with_default(|| json!("2035-06-01")),
    ],
    operations: &[],
};

pub static REVIEW: Class = Class {
    name: "Review",
    description: "A reader's opinion of a book.",
    fields: &[
        Field::new(
            "rating",
            "schema:ratingValue",
            Kind::Integer { min: 1, max: 5 },
            "From 1 (dull) to 5 (splendid).",
        )
        .required()
        .with_default(|| json!(4)),
        Field::new(
            "body",
            "schema:reviewBody",
            Kind::Text { min: 10, max: 2000 },
            "What you thought of it.",
        )
        .required(),
        Field::new(
            "reviewer",
            "lib:reviewer",
            Kind::Object(&REVIEWER),
            "Leave out to stay anonymous.",
        ),
        Field::new(
            "spoilers",
            "lib:spoilers",
            Kind::Boolean,
            "Whether it gives the ending away.",
        )
        .with_default(|| json!(false)),
    ],
    operations: &[],
};

pub static REVIEWER: Class = Class {
    name: "Reviewer",
    description: "The writer of a review.",
    fields: &[
        NAME,
        Field::new("town", "schema:addressLocality", LINE, "Where you live."),
    ],
    operations: &[],
};
