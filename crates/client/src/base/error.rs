//! Why a request gave no usable answer.

use std::time::Duration;

/// Why a request gave no usable answer. A 4xx or 5xx response is an answer, not an error.
///
/// URLs in it never hold a user name or password. Its text can quote a server, so escape it
/// before showing it on a terminal.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The URL cannot be requested.
    #[error("cannot open {url}: {reason}")]
    InvalidUrl {
        /// The URL as given.
        url: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The server could not be reached, or its answer broke off. Nothing was changed.
    #[error("cannot reach {url}: {cause}")]
    Network {
        /// The URL that was asked for.
        url: String,
        /// What went wrong.
        cause: String,
    },
    /// A read took too long.
    #[error("{url} timed out: the time limit is {} s (--timeout)", after.as_secs_f64())]
    Timeout {
        /// The URL that was asked for.
        url: String,
        /// The time that was allowed.
        after: Duration,
    },
    /// A write may have arrived, but no answer came back.
    #[error(
        "the outcome of {method} {url} is unknown: {cause}. It was not sent again; \
         check whether it took effect before repeating it"
    )]
    OutcomeUnknown {
        /// The method of the write.
        method: String,
        /// Its target.
        url: String,
        /// What happened instead of an answer.
        cause: String,
    },
    /// An answer is too large, too deep or too many redirects away.
    #[error("{url} is over the limit of {limit}")]
    Limit {
        /// The URL that was asked for.
        url: String,
        /// The limit, worded to follow "the limit of", such as "10 redirects".
        limit: String,
    },
    /// Only the cache was to be used, and it has no copy.
    #[error("{url} is not in the cache: open it once online, with the same credentials")]
    NotCached {
        /// The URL that was asked for.
        url: String,
    },
    /// A write was not sent.
    #[error("not sent: {reason}")]
    HeldBack {
        /// Why not.
        reason: String,
    },
    /// A local file could not be read.
    #[error("cannot read {path}: {cause}")]
    File {
        /// The file.
        path: String,
        /// What went wrong.
        cause: String,
    },
    /// An answer arrived, but its body makes no sense.
    #[error("cannot read {url}: {cause}")]
    Unreadable {
        /// Where the body came from.
        url: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A header, a certificate or another setting cannot be used.
    #[error("{reason}")]
    Settings {
        /// Which setting, and what is wrong with it.
        reason: String,
    },
}
