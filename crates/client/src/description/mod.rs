//! What an API says of itself apart from any one resource: its classes, properties and habits.
//!
//! Each language for saying so has a module. Forms see it only as a [`Description`]. Pages hold
//! the Hydra one, since operations in a response are read with its help.

pub(crate) mod hydra;
pub(crate) mod openapi;

use std::sync::Arc;

use crate::model::{Documentation, PropertyInfo, PropertySchema, Schema, ServerQuirks, Status};

/// All that has been loaded about one API. It answers from memory, and says nothing where it knows nothing.
pub(crate) trait Description: Send + Sync {
    fn documentation(&self) -> Option<&Documentation>;

    fn quirks(&self) -> ServerQuirks;

    /// The statuses that any request may be answered with.
    fn statuses(&self) -> Vec<Status>;

    fn class(&self, iri: &str) -> Schema;

    /// The class with this title, as another description would name it.
    fn class_titled(&self, title: &str) -> Option<Schema>;

    /// Whether the server makes up `text` for every `method` on a class with this title.
    fn is_stock_wording(&self, text: &str, method: &str, class: &str) -> bool;

    /// What holds for a property whichever class has it.
    fn property(&self, iri: &str) -> PropertySchema;

    /// Whether one of `types` is `class` or a subclass of it.
    fn is_subclass(&self, types: &[&str], class: &str) -> bool;

    /// What is documented of a key of a resource with these types.
    fn explain(&self, types: &[Arc<str>], name: &str, iri: Option<&str>) -> PropertyInfo;

    /// What is documented of every property of a resource with these types.
    fn explain_all(&self, types: &[Arc<str>]) -> Vec<PropertyInfo>;
}
