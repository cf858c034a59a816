//! HTTP: credentials, TLS, limits, redirects and the disk cache. Knows nothing of JSON-LD.
//!
//! A request goes from [`Transport`] through `read` or `write`, which handle the cache and redirects,
//! and `sign_in`, which adds a token, to `wire`, which sends one message with its cookies. Redirects
//! are followed here and not by reqwest, so that each step gets only the headers of its own origin,
//! and a write is never sent twice.

mod accept;
mod body;
mod cache;
mod clients;
pub(crate) mod coding;
mod confinement;
mod cookies;
mod credentials;
mod dates;
mod decode;
mod events;
mod failure;
mod file_name;
mod headers;
mod identity;
mod link;
mod log;
pub(crate) mod netrc;
mod network;
mod nonce;
mod read;
mod response;
mod sign_in;
mod sign_in_page;
mod transport;
mod wire;
mod write;

#[cfg(test)]
mod tests;

pub use body::Progress;
pub use cache::clear_cache;
pub use confinement::CredentialMask;
pub use credentials::Credentials;
pub use log::Exchange;
pub use network::Network;
pub use response::{CacheState, Response};
pub use sign_in::{Approval, Login, OAuth, OAuthFlow, SignInMethod, SignInOffer, TokenStore};

pub(crate) use cache::IndexSlot;
pub(crate) use events::{Authorization, EventStream, ServerEvent, StreamAnswer};
pub(crate) use link::LinkHeader;
pub(crate) use read::{CacheUse, Fetch};
pub(crate) use sign_in::LoginKeys;
pub(crate) use transport::Transport;
