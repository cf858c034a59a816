//! The built program, over HTTP on the loopback interface.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod changes;
mod collections;
mod database;
mod documentation;
mod protocol;
mod shapes;
mod support;
mod vocabularies;
mod writing;
