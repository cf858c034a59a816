//! The JSON-LD that is served. It needs no context but the server's own.
//!
//! Hydra's terms always have their prefix, so that a `title` or a `member` in the data is never
//! taken for one.

mod context;
mod documentation;
mod operation;
mod resource;
mod search;

use serde_json::{Map, Value as Json};

pub use context::Contexts;
pub use documentation::{documentation, entry_point};
pub use resource::{Renderer, View};
pub use search::{FREE_TEXT, filters};

use crate::model::Class;
use crate::vocabulary::own_term;

/// The IRI of something that the server adds to the description's own terms.
fn added_term(name: &str) -> String {
    own_term(&format!("api/{name}"))
}

fn collection_class(class: &Class) -> String {
    added_term(&format!("{}Collection", class.name))
}

/// An object whose keys keep the order in which they are added.
#[derive(Default)]
struct Object(Map<String, Json>);

impl Object {
    fn named(iri: &str) -> Self {
        Self::default().with("@id", iri)
    }

    /// Adds a key, unless its value is `None` or an empty list.
    fn with(mut self, key: &str, value: impl Into<Json>) -> Self {
        self.set(key, value);
        self
    }

    fn set(&mut self, key: &str, value: impl Into<Json>) {
        let value = value.into();
        if !value.is_null() && !value.as_array().is_some_and(Vec::is_empty) {
            self.0.insert(key.to_owned(), value);
        }
    }
}

impl From<Object> for Json {
    fn from(object: Object) -> Self {
        Self::Object(object.0)
    }
}
