//! The commands, run as a user runs them.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

#[path = "../../crates/client/tests/support/mod.rs"]
mod support;

mod demo;
mod escapes;
mod exits;
mod invoke;
mod manual;
mod offline;
mod settings;
mod show;
mod user;
