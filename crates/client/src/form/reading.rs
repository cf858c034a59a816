//! What a field makes of a text, for a caller that compares values before it fills a form.

use serde_json::Value as Json;

use super::{Field, check, values::TextValue};
use crate::model::Kind;

impl Field {
    /// Whether nothing declares its [kind](Field::kind), which then follows from the server's values or is text.
    pub fn is_kind_guessed(&self) -> bool {
        self.guessed
    }

    /// The number, boolean, date, time or choice that `text` is read as. `None` if it is none, and for other kinds.
    pub fn read(&self, text: &str) -> Option<Json> {
        match self.kind {
            Kind::Text | Kind::Link | Kind::Object | Kind::File | Kind::Json => None,
            _ => check::read(self, &TextValue::typed(text), "").ok(),
        }
    }
}
