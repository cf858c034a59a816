//! The event loop, and the real terminal that it runs on.
//!
//! The loop knows the terminal only as a [`Host`] and a ratatui backend, so tests and the benchmark
//! drive this same loop with a keyboard and a screen of their own.

mod clipboard;
mod crash;
mod crossterm_host;
mod runner;
mod signals;
mod store_thread;
mod task_pool;

pub use crossterm_host::{browse, take_over_for_good};
pub use runner::{Host, Runner};
