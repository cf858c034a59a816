//! The inside of the `hydra-tui` program. It is a library only so that tests and benchmarks can
//! drive the real event loop, and is not a stable interface: that is `hydra-ld-client`.
//!
//! The modules are layers, and tests/layers.rs holds their order.

pub mod app;
pub mod check;
pub mod cli;
pub mod config;
pub mod crawl;
pub mod export;
pub mod import;
pub mod message;
pub mod panes;
pub mod search;
pub mod services;
pub mod session;
pub mod store;
pub mod task;
pub mod terminal;
mod text;
pub mod ui;
mod wording;
