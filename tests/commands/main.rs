//! The commands, run as a user runs them.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use test_support as support;

mod advice;
mod check;
mod check_links;
mod check_values;
mod demo;
mod escapes;
mod exits;
mod export;
mod fill;
mod hal;
mod hal_forms;
mod import;
mod import_again;
mod import_formats;
mod import_unedited;
mod invoke;
mod logging;
mod lookalike_data;
mod manual;
mod mcp;
mod offline;
#[cfg(unix)]
mod on_a_terminal;
mod openapi;
mod plain_json;
mod rdf;
mod served;
mod settings;
mod show;
mod sign_in;
mod siren;
mod socks;
mod unlisted;
mod user;
mod watch;
mod writes;
