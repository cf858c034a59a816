//! Authors and members.

use serde_json::json;

use super::{Class, LINE, NAME, PARAGRAPHS, link};
use crate::vocabulary::{Enumeration, Field, Kind, operations};

const CAPTION: Field = Field::new(
    "caption",
    "schema:caption",
    LINE,
    "What the portrait shows.",
);

pub static AUTHOR: Class = Class {
    name: "Author",
    description: "Someone who writes books.",
    fields: &[
        NAME,
        Field::new("born", "schema:birthDate", Kind::Date, "The date of birth."),
        Field::new(
            "motto",
            "schema:slogan",
            Kind::LanguageText,
            "A favourite saying, in any language.",
        ),
        Field::new(
            "biography",
            "lib:biography",
            PARAGRAPHS,
            "A life in a few lines.",
        ),
        Field::new(
            "series",
            "lib:series",
            Kind::Object(&SERIES),
            "Their best-known series.",
        ),
        link("works", "lib:works", None, "Their books in the catalogue."),
        link(
            "portrait",
            "lib:portrait",
            None,
            "A picture, once one is added.",
        ),
        CAPTION.read_only(),
    ],
    operations: &[
        &operations::REPLACE_AUTHOR,
        &operations::REMOVE_AUTHOR,
        &operations::ADD_PORTRAIT,
    ],
};

pub static SERIES: Class = Class {
    name: "Series",
    description: "Books that belong together.",
    fields: &[
        NAME,
        Field::new(
            "partOf",
            "schema:isPartOf",
            Kind::Object(&SERIES),
            "A larger series around this one.",
        ),
    ],
    operations: &[],
};

pub static PORTRAIT: Class = Class {
    name: "Portrait",
    description: "A picture of an author.",
    fields: &[
        Field::new("image", "schema:image", Kind::File, "An image file.").required(),
        CAPTION,
    ],
    operations: &[],
};

static PLANS: Enumeration = Enumeration {
    name: "Plan",
    instances: &[
        ("Reader", "Regular reader"),
        ("Student", "Student rate"),
        ("Family", "Whole family"),
    ],
};

const EMAIL: Field = Field::new(
    "email",
    "schema:email",
    Kind::Pattern("^[^@ ]+@[^@ ]+$"),
    "Where reminders go.",
)
.required();
static PLAN: Field = Field::new(
    "plan",
    "lib:plan",
    Kind::Enumeration(&PLANS),
    "The kind of membership.",
);
const NEWSLETTER: Field = Field::new(
    "newsletter",
    "lib:newsletter",
    Kind::Boolean,
    "Whether to hear of new books.",
)
.with_default(|| json!(true));
const DEPOSIT: Field = Field::new(
    "deposit",
    "lib:deposit",
    Kind::Decimal {
        min: 0.0,
        max: 100.0,
    },
    "Money held against lost books.",
);
const REMINDER: Field = Field::new(
    "reminder",
    "lib:reminder",
    Kind::Time,
    "The time of day for reminders.",
);

pub static MEMBER: Class = Class {
    name: "Member",
    description: "Someone who may borrow books.",
    fields: &[
        NAME,
        EMAIL,
        PLAN,
        NEWSLETTER,
        DEPOSIT,
        REMINDER,
        Field::new(
            "reservation",
            "lib:reservation",
            Kind::Object(&RESERVATION),
            "Their place in the reading room.",
        )
        .read_only(),
    ],
    operations: &[&operations::REPLACE_MEMBER, &operations::RESERVE],
};

pub static SIGN_UP: Class = Class {
    name: "SignUp",
    description: "What it takes to become a member.",
    fields: &[
        NAME,
        EMAIL,
        Field::new(
            "password",
            "lib:password",
            Kind::Password { min: 8 },
            "Make one up: it is not kept.",
        )
        .required(),
        PLAN,
        NEWSLETTER,
        DEPOSIT,
        REMINDER,
    ],
    operations: &[],
};

pub static RESERVATION: Class = Class {
    name: "Reservation",
    description: "A table in the reading room.",
    fields: &[
        Field::new(
            "starts",
            "schema:startTime",
            Kind::DateTime,
            "When you will arrive.",
        )
        .required(),
        Field::new(
            "seats",
            "schema:partySize",
            Kind::Integer { min: 1, max: 6 },
            "How many are coming.",
        )
        .with_default(|| json!(1)),
    ],
    operations: &[],
};
