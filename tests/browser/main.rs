//! The real event loop, driven by keys against real servers and read from its screen.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use test_support as support;

mod browsing;
mod check;
mod controls;
mod drafts;
mod driver;
mod exporting;
mod freshness;
mod guards;
mod hal;
mod linked;
mod live;
mod looking;
mod marked;
mod marked_forms;
mod meanwhile;
mod network;
mod openapi;
mod operations;
mod picking;
mod pictures;
mod places;
mod random;
mod rdf;
mod scrolling;
mod search;
mod sending;
mod signing_in;
#[cfg(unix)]
mod slow_files;
mod tables;
mod unannounced;
