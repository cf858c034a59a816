//! What has become of a resource between two readings.

use serde_json::Value as Json;

/// What happened to a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResourceChangeKind {
    /// It is new, or new to the collection.
    Created,
    /// It has other values than before.
    Changed,
    /// It is gone.
    Deleted,
}

/// A resource that was created, changed or deleted.
#[derive(Clone, Debug, PartialEq)]
pub struct ResourceChange {
    pub(crate) kind: ResourceChangeKind,
    pub(crate) id: String,
    pub(crate) values: Vec<ValueChange>,
}

impl ResourceChange {
    /// What happened.
    pub fn kind(&self) -> ResourceChangeKind {
        self.kind
    }

    /// The resource's absolute IRI, or its page's URL if it has none.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The values that differ: all of them, for a resource that was created or deleted.
    ///
    /// It is empty for a body that is not data, such as a picture.
    pub fn values(&self) -> &[ValueChange] {
        &self.values
    }
}

/// One property's value before and after.
///
/// A link is its absolute IRI, a list is an array, and no value is `null`.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueChange {
    pub(crate) keys: Vec<String>,
    pub(crate) before: Json,
    pub(crate) after: Json,
}

impl ValueChange {
    /// The name under which a resource's retracted operations are given, as an array of texts.
    pub const RETRACTED: &str = "retractedOperation";

    /// The keys that lead to the value, as the server wrote them: `["size", "width"]`.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// The earlier value.
    pub fn before(&self) -> &Json {
        &self.before
    }

    /// The present value.
    pub fn after(&self) -> &Json {
        &self.after
    }
}
