//! What a page affords, as plain data that no format has left a mark on.
//!
//! Hypermedia formats and descriptions fill these types in, and forms and panes read them. Only
//! [`Schema`] is lazy, since a class may hold itself.

mod announced;
mod collection;
mod difference;
mod info;
mod lexical;
mod limits;
mod link;
mod operation;
mod problem;
mod quirks;
mod resource_change;
mod retraction;
mod schema;
mod template;

use std::sync::Arc;

pub(crate) use announced::{AnnouncedForm, OptionsFormat};
pub use collection::Collection;
pub use difference::{Difference, DifferenceKind};
pub use info::{ClassInfo, Documentation, PropertyInfo};
pub use lexical::LexicalForm;
pub use limits::Constraint;
pub(crate) use limits::{Alternative, Bound, Format, Limits, Pattern};
pub use link::Link;
pub use operation::{Declared, Operation, Status};
pub(crate) use operation::{Effect, Input};
pub use problem::{Problem, Violation};
pub(crate) use quirks::ServerQuirks;
pub use resource_change::{ResourceChange, ResourceChangeKind, ValueChange};
pub use retraction::Retraction;
pub(crate) use schema::{
    Cardinality, ClassSchema, PropertySchema, Schema, SchemaSource, ValueType,
};
pub use schema::{Choice, Kind, Picker};
pub(crate) use template::syntax::normalise as normalise_template;
pub use template::{Template, Variable};

/// The link that led to a resource. Its documentation can add operations and types.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinkProvenance {
    pub link: Option<FollowedLink>,
    /// The types that the resource's collection gives its members.
    pub types: Vec<Arc<str>>,
    /// The part of the document that the link names. No request carries it.
    pub fragment: Option<String>,
}

/// The key under which a link stood.
#[derive(Clone, Debug)]
pub(crate) struct FollowedLink {
    pub owner_types: Vec<Arc<str>>,
    pub name: String,
    pub iri: Option<String>,
}
