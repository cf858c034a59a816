//! The demo as a client meets it, over loopback.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod collections;
mod hub;
mod protocol;
mod retraction;
mod support;
mod vocabulary;
mod writing;
