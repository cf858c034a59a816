//! Why a request gave no usable answer.
//!
//! Programs match on the variants and construct them, so their fields are fixed, and a cause can
//! only be text. Messages name no command-line flag: that advice is for the program to add.

use std::fmt;
use std::time::Duration;

use ref_cast::RefCast;

use super::secret::mask_secrets;

/// Why a request gave no usable answer. A 4xx or 5xx response is an answer, not an error.
///
/// URLs in it never hold a user name or password. Its text can quote a server, so escape it
/// before showing it on a terminal.
///
/// A variant's `cause` is its [`source`](std::error::Error::source). The message is complete and
/// holds the cause too, so print either the message or the chain of sources.
#[derive(Clone)]
#[non_exhaustive]
pub enum Error {
    /// The URL cannot be requested.
    InvalidUrl {
        /// The URL as given.
        url: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The server could not be reached, or its answer broke off. Nothing was changed.
    Network {
        /// The URL that was asked for.
        url: String,
        /// What went wrong.
        cause: String,
    },
    /// A read took too long.
    Timeout {
        /// The URL that was asked for.
        url: String,
        /// The time that was allowed.
        after: Duration,
    },
    /// A write may have arrived, but no answer came back.
    OutcomeUnknown {
        /// The method of the write.
        method: String,
        /// Its target.
        url: String,
        /// What happened instead of an answer.
        cause: String,
    },
    /// An answer is too large, too deep or too many redirects away.
    Limit {
        /// The URL that was asked for.
        url: String,
        /// The limit, worded to follow "the limit of", such as "10 redirects".
        limit: String,
    },
    /// Only the cache was to be used, and it has no copy.
    NotCached {
        /// The URL that was asked for.
        url: String,
    },
    /// A write was not sent.
    HeldBack {
        /// Why not.
        reason: String,
    },
    /// A local file could not be read.
    File {
        /// The file.
        path: String,
        /// What went wrong.
        cause: String,
    },
    /// An answer arrived, but its body makes no sense.
    Unreadable {
        /// Where the body came from.
        url: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A header, a certificate or another setting cannot be used.
    Settings {
        /// Which setting, and what is wrong with it.
        reason: String,
    },
    /// Signing in, or renewing the sign-in, gave no token or cookie.
    #[non_exhaustive]
    SignIn {
        /// Where it was tried.
        url: String,
        /// The status of a refusal. One that came by way of the web browser counts as 400.
        status: Option<u16>,
        /// What the server said, or what is wrong with its answer. It never holds the password.
        reason: String,
    },
}

/// The variant of an [`Error`] without its details, to compare, count or store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// [`Error::InvalidUrl`]
    InvalidUrl,
    /// [`Error::Network`]
    Network,
    /// [`Error::Timeout`]
    Timeout,
    /// [`Error::OutcomeUnknown`]
    OutcomeUnknown,
    /// [`Error::Limit`]
    Limit,
    /// [`Error::NotCached`]
    NotCached,
    /// [`Error::HeldBack`]
    HeldBack,
    /// [`Error::File`]
    File,
    /// [`Error::Unreadable`]
    Unreadable,
    /// [`Error::Settings`]
    Settings,
    /// [`Error::SignIn`]
    SignIn,
}

impl Error {
    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::InvalidUrl { .. } => ErrorKind::InvalidUrl,
            Self::Network { .. } => ErrorKind::Network,
            Self::Timeout { .. } => ErrorKind::Timeout,
            Self::OutcomeUnknown { .. } => ErrorKind::OutcomeUnknown,
            Self::Limit { .. } => ErrorKind::Limit,
            Self::NotCached { .. } => ErrorKind::NotCached,
            Self::HeldBack { .. } => ErrorKind::HeldBack,
            Self::File { .. } => ErrorKind::File,
            Self::Unreadable { .. } => ErrorKind::Unreadable,
            Self::Settings { .. } => ErrorKind::Settings,
            Self::SignIn { .. } => ErrorKind::SignIn,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidUrl { url, reason } => write!(f, "cannot open {url}: {reason}"),
            Self::Network { url, cause } => write!(f, "cannot reach {url}: {cause}"),
            Self::Timeout { url, after } => write!(
                f,
                "{url} timed out: the time limit is {} s",
                after.as_secs_f64()
            ),
            Self::OutcomeUnknown { method, url, cause } => write!(
                f,
                "the outcome of {method} {url} is unknown: {cause}. It was not sent again; \
                 check whether it took effect before repeating it"
            ),
            Self::Limit { url, limit } => write!(f, "{url} is over the limit of {limit}"),
            Self::NotCached { url } => {
                write!(
                    f,
                    "{url} is not in the cache: open it once online, with the same credentials"
                )
            }
            Self::HeldBack { reason } => write!(f, "not sent: {reason}"),
            Self::File { path, cause } => write!(f, "cannot read {path}: {cause}"),
            Self::Unreadable { url, cause } => write!(f, "cannot read {url}: {cause}"),
            Self::Settings { reason } => f.write_str(reason),
            Self::SignIn {
                url,
                status: Some(400..500),
                reason,
            } => {
                write!(f, "the sign-in at {url} was refused: {reason}")
            }
            Self::SignIn { url, reason, .. } => write!(f, "cannot sign in at {url}: {reason}"),
        }
    }
}

/// The kind and the message, with the secrets in its URLs masked.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?}({:?})",
            self.kind(),
            mask_secrets(&self.to_string())
        )
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Network { cause, .. }
            | Self::OutcomeUnknown { cause, .. }
            | Self::File { cause, .. }
            | Self::Unreadable { cause, .. } => Some(Cause::ref_cast(cause)),
            _ => None,
        }
    }
}

/// A `cause` field seen as an error. `source` must lend one, and the variants have only the text.
#[derive(RefCast, thiserror::Error)]
#[error("{0}")]
#[repr(transparent)]
struct Cause(String);

impl fmt::Debug for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&mask_secrets(&self.0), f)
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error as _;

    use super::*;

    #[test]
    fn a_cause_is_the_source_and_debug_hides_secrets() {
        let error = Error::Network {
            url: "http://a.example/?pwd=hunter2".into(),
            cause: "connection refused".into(),
        };
        assert_eq!(error.kind(), ErrorKind::Network);
        assert_eq!(error.source().unwrap().to_string(), "connection refused");
        assert_eq!(
            format!("{error:?}"),
            r#"Network("cannot reach http://a.example/?pwd=*** connection refused")"#
        );
        assert!(
            Error::HeldBack {
                reason: "retracted".into()
            }
            .source()
            .is_none()
        );
    }
}
