//! What the API offers, declared once. The context, the documentation and validation all derive
//! from these tables, so they cannot disagree.

pub mod classes;
pub mod collections;
mod context;
mod documentation;
mod field;
pub mod operations;

pub use context::{CONTEXT_PATH, context};
pub use documentation::{DOCUMENTATION_PATH, documentation};
pub use field::{Access, Enumeration, Field, Kind};

/// What the `lib:` prefix stands for. A URN is the same on every port, and leads to no other host.
const NAMESPACE: &str = "urn:example:library#";

/// The compact IRI of one of the library's own terms.
fn term(name: &str) -> String {
    format!("lib:{name}")
}
