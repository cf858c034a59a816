#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

#[macro_use]
mod vocab;

mod client;
mod document;
mod error;
mod form;
mod hash;
mod html;
mod http;
mod hydra;
mod iri;
mod jsonld;
mod notice;
mod page;
mod repair;
mod sync;

#[cfg(fuzzing)]
pub use client::fuzzing;
pub use client::{Client, Settings, Visit};
pub use document::{Literal, Members, Node, Property, Value};
pub use error::Error;
pub use form::{BodyStyle, Change, Choice, Field, FieldPath, Form, InvalidForm, Kind, Picker, Request, Row};
pub use http::{CacheState, Credentials, Exchange, Network, Progress, Response, clear_cache};
pub use hydra::{
    ClassInfo, Collection, Declared, Documentation, Operation, Problem, PropertyInfo, Retraction, Status, Template,
    Variable, Violation,
};
pub use iri::{local_name, shorten};
pub use notice::Notice;
pub use page::{Content, Link, Page};
pub use url::Url;
