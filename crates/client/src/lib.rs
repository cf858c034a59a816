#![doc = include_str!("../README.md")]
#![warn(missing_docs, missing_debug_implementations)]

#[macro_use]
mod base;

mod client;
mod description;
mod form;
mod graph;
mod http;
mod hypermedia;
mod model;
mod page;
mod syntax;

pub use base::error::{Error, ErrorKind};
pub use base::iri::{local_name, shorten};
pub use base::loopback::is_loopback;
pub use base::method::is_safe_method;
pub use base::notice::Notice;
pub use base::secret::{is_secret_name, mask_secrets};
pub use client::Fault;
#[cfg(fuzzing)]
pub use client::fuzzing;
pub use client::{Batch, Client, Settings, Walk, WalkError};
pub use client::{Revision, Watch, WatchEvent};
pub use form::{BodyStyle, Change, Field, FieldPath, Form, InvalidForm, Request, Row};
pub use graph::{Literal, Members, Node, Property, Value};
pub use http::{
    Approval, CacheState, CredentialMask, Credentials, Exchange, Login, Network, OAuth, OAuthFlow,
    Progress, Response, SignInMethod, SignInOffer, TokenStore, clear_cache,
};
pub use model::{
    Choice, ClassInfo, Collection, Constraint, Declared, Difference, DifferenceKind, Documentation,
    Kind, Link, Operation, Picker, Problem, PropertyInfo, Retraction, Status, Template, Variable,
    Violation,
};
pub use model::{LexicalForm, ResourceChange, ResourceChangeKind, ValueChange};
pub use page::{Content, Glimpse, Page, Record, Skimmer, Visit};
pub use syntax::rdf::RdfFormat;
pub use url::Url;
