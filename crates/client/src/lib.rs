#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

#[macro_use]
mod base;

mod client;
mod document;
mod form;
mod html;
mod http;
mod hydra;
mod jsonld;
mod page;
mod repair;

pub use base::error::Error;
pub use base::iri::{local_name, shorten};
pub use base::notice::Notice;
#[cfg(fuzzing)]
pub use client::fuzzing;
pub use client::{Client, Settings, Visit};
pub use document::{Literal, Members, Node, Property, Value};
pub use form::{BodyStyle, Change, Choice, Field, FieldPath, Form, InvalidForm, Kind, Picker, Request, Row};
pub use http::{CacheState, Credentials, Exchange, Network, Progress, Response, clear_cache};
pub use hydra::{
    ClassInfo, Collection, Declared, Documentation, Operation, Problem, PropertyInfo, Retraction, Status, Template,
    Variable, Violation,
};
pub use page::{Content, Link, Page};
pub use url::Url;
