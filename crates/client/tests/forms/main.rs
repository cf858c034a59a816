//! Forms, from a server's description to the request that it receives.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use test_support as support;

mod api;
mod assigning;
mod bodies;
mod checks;
#[cfg(unix)]
mod curl;
mod documents;
mod drafts;
mod editing;
mod exactness;
mod fields;
mod files;
mod guards;
mod json_schema;
mod json_schema_rules;
mod layouts;
mod look_alikes;
mod outcomes;
mod picker;
mod properties;
mod rdf;
mod rdf_exactness;
mod shapes;
mod source;
mod targets;
mod undescribed;
mod updates;
