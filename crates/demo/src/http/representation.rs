//! Successful answers: JSON-LD nodes and images, with their validators.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use hydra_tui_http::{REVALIDATE, json_ld, tagged};
use serde_json::{Value, json};

use crate::library::{Image, Record, text};
use crate::vocabulary::CONTEXT_PATH;

/// A JSON-LD node, whose keys keep the order in which they are added.
pub struct Node(Record);

impl Node {
    pub fn new(iri: &str) -> Self {
        Self(Record::new()).with("@id", iri)
    }

    pub fn typed(iri: &str, class: &str) -> Self {
        Self::new(iri).with("@type", class)
    }

    /// Adds a key, unless its value is null or `None`.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        if !value.is_null() {
            self.0.insert(key.to_owned(), value);
        }
        self
    }

    pub fn with_all(mut self, record: &Record) -> Self {
        self.0.extend(record.clone());
        self
    }

    /// Adds only these keys of a record: the columns of a collection's table.
    pub fn with_columns(self, record: &Record, keys: &[&str]) -> Self {
        keys.iter()
            .fold(self, |node, key| node.with(key, record.get(*key).cloned()))
    }

    pub fn text(&self, key: &str) -> &str {
        text(&self.0, key)
    }

    /// The answer to a POST that made this resource.
    pub fn created(self) -> Response {
        (StatusCode::CREATED, self.located()).into_response()
    }

    /// The answer to an action that changed this resource, wherever the request was sent.
    pub fn located(self) -> Response {
        let iri = self.text("@id").to_owned();
        (
            [
                (header::LOCATION, iri.clone()),
                (header::CONTENT_LOCATION, iri),
            ],
            self,
        )
            .into_response()
    }
}

impl From<Node> for Value {
    fn from(node: Node) -> Self {
        Self::Object(node.0)
    }
}

impl IntoResponse for Node {
    fn into_response(self) -> Response {
        let mut document = Record::from_iter([("@context".to_owned(), json!(CONTEXT_PATH))]);
        document.extend(self.0);
        json_ld(&document.into(), REVALIDATE)
    }
}

impl IntoResponse for Image {
    fn into_response(self) -> Response {
        tagged(&self.media_type, self.bytes, REVALIDATE)
    }
}

/// A document that cannot change while the server runs.
pub fn long_lived(document: &Value) -> Response {
    json_ld(document, "max-age=3600")
}
