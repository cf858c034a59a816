//! What the tests of several packages share: servers on loopback and, with the feature `pty`, a
//! pseudo-terminal.
//!
//! It uses neither the client nor the program, so a fault in those cannot hide itself here.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod events;
pub mod imports;
#[cfg(all(feature = "pty", unix))]
pub mod pty;
mod server;

pub use events::Events;
pub use server::*;
