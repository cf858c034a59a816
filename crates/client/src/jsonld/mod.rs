//! JSON and JSON-LD: parsing, contexts, and every call into the `json-ld` crate.

pub(crate) mod builtin;
mod expanded;
mod processor;
mod remote;
mod scope;
mod source;

pub(crate) use expanded::expand;
#[cfg(fuzzing)]
pub use processor::PROCESSOR_THREAD;
pub(crate) use remote::{Contexts, MAX_REMOTE_CONTEXTS, Remote, references};
pub(crate) use scope::{Coercion, Container, Key, Meaning, Scope};
pub(crate) use source::{Source, check_depth, parse};
