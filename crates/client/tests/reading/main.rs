//! Reading through the public API, against a scripted server on loopback.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use test_support as support;

mod collections;
mod discovery;
mod documentation_repairs;
mod documents;
mod expansion;
mod layers;
mod limits;
mod look_alikes;
mod openapi_discovery;
mod openapi_paths;
mod operations;
mod pages;
mod problems;
mod properties;
mod rdf;
mod rdf_limits;
mod repairs;
mod retraction;
mod stored_index;
mod templates;
mod triples;
mod unknown_urls;
mod walks;
mod watching;
mod watching_collections;
mod write_only_urls;
