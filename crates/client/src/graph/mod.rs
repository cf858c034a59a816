//! A body as a graph that keeps its source beside its meaning: keys as written, in the server's order.
//!
//! Every syntax reads into this one shape, and it is all that the panes see of a resource. It knows
//! neither how it was written nor which of its properties are hypermedia: it is told both.

mod builder;
mod document;
mod edit;
mod key;
mod members;
mod node;
mod snapshot;
mod source_text;
mod storage;
mod to_json;
mod value;

pub(crate) use builder::{GraphBuilder, NodeData, PropertyData, RelativeTo, Shape, ValueData};
pub(crate) use document::Document;
pub(crate) use edit::{NewValue, NodeEdit, PropertyChange, PropertyEdit, ValueEdit};
pub(crate) use key::{Coercion, Container, Key, Naming};
pub use members::Members;
pub use node::Node;
pub(crate) use node::{Graph, GraphSettings};
pub(crate) use snapshot::Snapshot;
pub use value::{Literal, Property, Value};
