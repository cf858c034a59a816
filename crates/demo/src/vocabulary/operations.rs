//! The operations of the API: how each is described, and how it is retracted.

use hydra_tui_http::{JSON_LD, MERGE_PATCH};
use serde_json::{Value, json};

use super::classes::{self, Class};

pub struct Operation {
    method: &'static str,
    title: &'static str,
    description: &'static str,
    pub payload: Payload,
    statuses: &'static [Status],
}

/// What an operation's request carries.
#[derive(Clone, Copy)]
pub enum Payload {
    Nothing,
    Json(&'static Class),
    MergePatch(&'static Class),
    UrlEncoded(&'static Class),
    Multipart(&'static Class),
    Image,
}

/// Why an operation is retracted.
#[derive(Clone, Copy, serde::Serialize)]
pub enum Reason {
    Unavailable,
    Unauthorized,
}

/// A status code, and what it means for one operation.
type Status = (u16, &'static str);

impl Payload {
    pub fn class(self) -> Option<&'static Class> {
        match self {
            Self::Json(class)
            | Self::MergePatch(class)
            | Self::UrlEncoded(class)
            | Self::Multipart(class) => Some(class),
            Self::Nothing | Self::Image => None,
        }
    }

    /// The media types or ranges that it may come as.
    pub fn media_types(self) -> &'static [&'static str] {
        match self {
            Self::Nothing => &[],
            Self::Json(_) => &[JSON_LD, "application/json"],
            Self::MergePatch(_) => &[MERGE_PATCH],
            Self::UrlEncoded(_) => &["application/x-www-form-urlencoded"],
            Self::Multipart(_) => &["multipart/form-data"],
            Self::Image => &["image/*"],
        }
    }
}

impl Operation {
    /// The operation as a node, for the documentation or for a resource to carry inline.
    pub fn describe(&self) -> Value {
        // `title` is spelled with its prefix because in a resource the bare key is a book's title.
        let mut node = json!({
            "@type": "Operation",
            "method": self.method,
            "hydra:title": self.title,
            "description": self.description,
        });
        if let Some(class) = self.payload.class() {
            node["expects"] = json!(class.iri());
        }
        match self.payload {
            Payload::Nothing => node["expects"] = json!("owl:Nothing"),
            Payload::Json(_) => {}
            other => {
                node["expectsHeader"] =
                    json!({ "headerName": "Content-Type", "possibleValue": other.media_types() });
            }
        }
        node["possibleStatus"] = self
            .statuses
            .iter()
            .map(|(code, meaning)| json!({ "statusCode": code, "description": meaning }))
            .collect();
        node
    }

    /// A value of `retractedOperation` that matches this operation.
    pub fn retract(&self, reason: Reason, description: &str) -> Value {
        let mut node = json!({ "method": self.method });
        if let Some(class) = self.payload.class() {
            node["expects"] = json!(class.iri());
        }
        node["reason"] = json!(reason);
        node["description"] = json!(description);
        node
    }
}

const SAVED: Status = (200, "Saved.");
const CREATED: Status = (201, "Added.");
const GONE: Status = (204, "Removed.");
const LENT_OUT: Status = (409, "The book is on loan.");
const STALE: Status = (412, "It has changed since you loaded it.");
const INVALID: Status = (422, "Some fields need another look.");
const NOT_AN_IMAGE: Status = (415, "The file is not an image.");

pub static RESTOCK: Operation = Operation {
    method: "POST",
    title: "Restock the library",
    description: "Undoes every change. Needs the librarian's token.",
    payload: Payload::Nothing,
    statuses: &[
        (200, "Everything is as it was at the start."),
        (401, "The token is missing or wrong."),
    ],
};

pub static ADD_BOOK: Operation = Operation {
    method: "POST",
    title: "Add a book",
    description: "Puts a new book on the shelf.",
    payload: Payload::Json(&classes::BOOK),
    statuses: &[CREATED, INVALID],
};

pub static REPLACE_BOOK: Operation = Operation {
    method: "PUT",
    title: "Replace the book",
    description: "Sends the whole record anew.",
    payload: Payload::Json(&classes::BOOK),
    statuses: &[SAVED, STALE, INVALID],
};

pub static EDIT_BOOK: Operation = Operation {
    method: "PATCH",
    title: "Edit the book",
    description: "Sends only what you change.",
    payload: Payload::MergePatch(&classes::BOOK),
    statuses: &[SAVED, STALE, INVALID],
};

pub static WITHDRAW: Operation = Operation {
    method: "DELETE",
    title: "Withdraw",
    description: "Takes the book out of the catalogue.",
    payload: Payload::Nothing,
    statuses: &[GONE, LENT_OUT, STALE],
};

pub static LEND: Operation = Operation {
    method: "POST",
    title: "Lend",
    description: "Hands the book to a member.",
    payload: Payload::Json(&classes::LOAN),
    statuses: &[(200, "Lent."), LENT_OUT, INVALID],
};

pub static RETURN: Operation = Operation {
    method: "POST",
    title: "Return",
    description: "Puts the book back on the shelf.",
    payload: Payload::Nothing,
    statuses: &[(200, "Returned."), (409, "The book is not on loan.")],
};

pub static ADD_REVIEW: Operation = Operation {
    method: "POST",
    title: "Add a review",
    description: "Tells other readers what you thought.",
    payload: Payload::Json(&classes::REVIEW),
    statuses: &[CREATED, INVALID],
};

pub static UPLOAD_COVER: Operation = Operation {
    method: "POST",
    title: "Upload a cover",
    description: "Sends an image file as it is.",
    payload: Payload::Image,
    statuses: &[SAVED, NOT_AN_IMAGE],
};

pub static ADD_AUTHOR: Operation = Operation {
    method: "POST",
    title: "Add an author",
    description: "Makes a new author known to the catalogue.",
    payload: Payload::Json(&classes::AUTHOR),
    statuses: &[CREATED, INVALID],
};

pub static REPLACE_AUTHOR: Operation = Operation {
    method: "PUT",
    title: "Replace the author",
    description: "Sends the whole record anew.",
    payload: Payload::Json(&classes::AUTHOR),
    statuses: &[SAVED, STALE, INVALID],
};

pub static REMOVE_AUTHOR: Operation = Operation {
    method: "DELETE",
    title: "Remove",
    description: "Forgets an author who has no books here.",
    payload: Payload::Nothing,
    statuses: &[GONE, (409, "The author still has books here."), STALE],
};

pub static ADD_PORTRAIT: Operation = Operation {
    method: "POST",
    title: "Add a portrait",
    description: "Sends an image and its caption as a multipart form.",
    payload: Payload::Multipart(&classes::PORTRAIT),
    statuses: &[SAVED, INVALID],
};

pub static SIGN_UP: Operation = Operation {
    method: "POST",
    title: "Sign up",
    description: "Makes you a member.",
    payload: Payload::Json(&classes::SIGN_UP),
    statuses: &[CREATED, INVALID],
};

pub static REPLACE_MEMBER: Operation = Operation {
    method: "PUT",
    title: "Replace the member",
    description: "Sends the whole record anew.",
    payload: Payload::Json(&classes::MEMBER),
    statuses: &[SAVED, STALE, INVALID],
};

pub static RESERVE: Operation = Operation {
    method: "POST",
    title: "Reserve a table",
    description: "Books the reading room with a URL-encoded form.",
    payload: Payload::UrlEncoded(&classes::RESERVATION),
    statuses: &[(200, "Reserved."), INVALID],
};
