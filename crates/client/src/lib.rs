//! A client for Hydra APIs.
#![allow(dead_code, unused_imports)]

mod error;
mod http;

pub use self::http::{CacheState, Credentials, Exchange, Network, Progress, Response, clear_cache};
pub use error::Error;
