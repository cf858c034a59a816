//! What a resource affords: its links, operations, templates and pages, and their documentation.

mod api;
mod collection;
mod documentation;
mod explanation;
mod gather;
mod operation;
mod problem;
mod retraction;
mod tally;
mod template;

pub(crate) use api::{About, Api, Supported};
pub use collection::Collection;
pub(crate) use collection::member_classes;
pub use documentation::Documentation;
pub use explanation::{ClassInfo, PropertyInfo};
pub(crate) use gather::{Arrival, Gatherer};
pub use operation::{Declared, Operation, Status};
pub use problem::{Problem, Violation};
pub(crate) use retraction::Detached;
pub use retraction::Retraction;
pub use template::{Template, Variable};
