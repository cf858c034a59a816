//! A terminal browser for Hydra APIs.

pub mod cli;
pub mod config;
pub mod store;
