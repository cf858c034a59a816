//! The inside of the `hydra-tui` program. It is a library only so that tests and benchmarks can
//! drive the real event loop, and is not a stable interface: that is `hydra-ld-client`.

pub mod app;
pub mod cli;
pub mod config;
pub mod session;
pub mod store;
mod text;
mod ui;
mod wording;
