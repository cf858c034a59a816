//! What every layer needs and none owns: IRIs, errors, notices, and the rules that must be the same everywhere.

#[macro_use]
pub(crate) mod vocab;

pub(crate) mod bounded_cache;
pub(crate) mod calendar;
mod catalogue;
pub(crate) mod error;
pub(crate) mod hash;
pub(crate) mod iri;
pub(crate) mod json;
pub(crate) mod loopback;
pub(crate) mod method;
pub(crate) mod notice;
pub(crate) mod secret;
pub(crate) mod sync;
pub(crate) mod terms;

pub(crate) use catalogue::Repair;
