//! The commands, run as a user runs them.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use test_support as support;

mod demo;
mod escapes;
mod exits;
mod invoke;
mod manual;
mod offline;
mod settings;
mod show;
mod user;
