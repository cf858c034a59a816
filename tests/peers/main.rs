//! The built program against live servers that others wrote. Run with `cargo test --workspace --test peers`.

#![cfg(unix)]
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod check;
mod fragments;
mod hydra_box;
mod hydrus;
mod ketting;
mod mcp;
mod mercure;
mod oidc;
mod peer;
mod report;
mod served;
mod syntaxes;
