//! The commands, run as a user runs them.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use test_support as support;

mod advice;
mod demo;
mod escapes;
mod exits;
mod export;
mod fill;
mod invoke;
mod logging;
mod manual;
mod offline;
#[cfg(unix)]
mod on_a_terminal;
mod openapi;
mod settings;
mod show;
mod sign_in;
mod socks;
mod user;
mod writes;
