//! What a server refused, and why.

use serde_json::{Map, Value as Json};

/// A complaint about one field, from the server or from the client's own checks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    path: String,
    message: String,
}

impl Violation {
    pub(crate) fn new(path: impl Into<String>, message: impl Into<String>) -> Violation {
        Violation {
            path: path.into(),
            message: message.into(),
        }
    }

    /// The field, such as `size.width` or `keywords[1]`. Empty when it is about the whole body.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What is wrong with it.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// What went wrong, from problem+json, `hydra:Error`, HTML or plain text.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) kind: Option<String>,
    pub(crate) title: String,
    pub(crate) detail: Option<String>,
    pub(crate) status: u16,
    pub(crate) explanation: Option<String>,
    pub(crate) violations: Vec<Violation>,
    pub(crate) extensions: Map<String, Json>,
}

impl Problem {
    /// The IRI of its type.
    pub fn kind(&self) -> Option<&str> {
        self.kind.as_deref()
    }

    /// A short summary; the status's name when the server gives none.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What happened this time.
    pub fn detail(&self) -> Option<&str> {
        self.detail.as_deref()
    }

    /// The HTTP status code.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// What the documentation says this status means.
    pub fn explanation(&self) -> Option<&str> {
        self.explanation.as_deref()
    }

    /// The complaints about single fields.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Every other key of the body.
    pub fn extensions(&self) -> &Map<String, Json> {
        &self.extensions
    }
}
