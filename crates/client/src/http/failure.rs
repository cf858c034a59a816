//! What went wrong on the wire, in plain words.
//!
//! A [`Failure`] does not yet know whether its request was a write. That decides whether it means
//! "nothing happened" or "the outcome is unknown".

use std::error::Error as StdError;
use std::io::{self, ErrorKind};
use std::iter::successors;

use rustls::{AlertDescription, CertificateError};
use url::Url;

use super::Network;
use super::wire::Request;
use crate::Error;

pub(super) enum Failure {
    Http(reqwest::Error),
    TimedOut,
    TooLarge,
    /// The body is not in the coding that it claims.
    Damaged(io::Error),
}

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        Self::Http(error)
    }
}

impl Failure {
    /// Whether an open connection ended before any answer came.
    pub fn is_hang_up(&self) -> bool {
        matches!(self, Self::Http(error) if error.is_request() && !error.is_connect())
    }

    /// The error for a request that changes nothing, or whose status is already known.
    pub fn into_error(self, url: &Url, network: &Network) -> Error {
        match self {
            Self::TooLarge => too_large(url, network.max_size),
            Self::Damaged(error) => Error::Network {
                url: url.to_string(),
                cause: format!("the body is damaged: {error}"),
            },
            Self::TimedOut => Error::Timeout {
                url: url.to_string(),
                after: network.timeout,
            },
            Self::Http(error) if error.is_builder() => Error::InvalidUrl {
                url: url.to_string(),
                reason: cause(&error),
            },
            Self::Http(error) => Error::Network {
                url: url.to_string(),
                cause: cause(&error),
            },
        }
    }

    /// The error for a write that got no status.
    pub fn into_write_error(self, request: &Request, network: &Network) -> Error {
        let cause = match &self {
            Self::Http(error) if was_sent(error) => cause(error),
            Self::TimedOut => {
                format!(
                    "it timed out at the time limit of {} s",
                    network.timeout.as_secs_f64()
                )
            }
            _ => return self.into_error(&request.url, network),
        };
        Error::OutcomeUnknown {
            method: request.method.to_string(),
            url: request.url.to_string(),
            cause,
        }
    }
}

pub(super) fn too_large(url: &Url, max_size: u64) -> Error {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    let whole = |&(unit, _): &(u64, &str)| max_size >= unit && max_size.is_multiple_of(unit);
    let (unit, name) = units.into_iter().find(whole).unwrap_or((1, "bytes"));
    Error::Limit {
        url: url.to_string(),
        limit: format!("{} {name} for the size of a body", max_size / unit),
    }
}

fn was_sent(error: &reqwest::Error) -> bool {
    !error.is_connect() && !error.is_builder()
}

/// An error and its causes, with those that `io::Error::source` would skip.
fn chain(error: &reqwest::Error) -> impl Iterator<Item = &(dyn StdError + 'static)> {
    let first: &(dyn StdError + 'static) = error;
    successors(Some(first), |&error| {
        match error.downcast_ref::<io::Error>() {
            Some(wrapper) => wrapper.get_ref().map(|inner| inner as _),
            None => error.source(),
        }
    })
}

fn cause(error: &reqwest::Error) -> String {
    if let Some(cause) = socks_cause(error) {
        return cause;
    }
    if error.is_dns() {
        return "the host name was not found".to_owned();
    }
    if error.is_connect() && error.is_timeout() {
        return "connecting timed out".to_owned();
    }
    if let Some(tls) = chain(error).find_map(|each| each.downcast_ref::<rustls::Error>()) {
        return tls_cause(tls);
    }
    let mut kinds = chain(error).filter_map(|each| each.downcast_ref::<io::Error>());
    let known = kinds.find_map(|each| match each.kind() {
        ErrorKind::ConnectionRefused => Some("connection refused"),
        ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => Some("the connection was dropped"),
        ErrorKind::UnexpectedEof => Some("the connection closed before the answer was complete"),
        _ => None,
    });
    let innermost = || {
        chain(error)
            .last()
            .map(ToString::to_string)
            .unwrap_or_default()
    };
    match known {
        Some(known) => known.to_owned(),
        None if error.is_decode() => format!("the body is damaged: {}", innermost()),
        None if chain(error).any(|each| each.to_string().contains("tunnel")) => {
            format!("the proxy did not connect to it ({})", innermost())
        }
        None => innermost(),
    }
}

/// Blames the proxy, since "connection refused" alone would read as the server's doing. reqwest
/// keeps the type of this error private, so it is known by its text.
fn socks_cause(error: &reqwest::Error) -> Option<String> {
    let failure = chain(error).find(|each| each.to_string().contains("socks proxy"))?;
    if failure.to_string().contains("resolving") {
        return Some(
            "the host name was not found; with socks5h:// the proxy looks it up".to_owned(),
        );
    }
    Some(format!(
        "the proxy did not connect to it ({})",
        chain(error).last()?
    ))
}

fn tls_cause(error: &rustls::Error) -> String {
    use rustls::Error::{AlertReceived, InvalidCertificate, InvalidMessage};
    match error {
        InvalidCertificate(CertificateError::UnknownIssuer) => {
            "its certificate is not trusted; name the authority that issued it".to_owned()
        }
        InvalidCertificate(problem) => {
            format!(
                "its certificate is not trusted: {problem} (add its authority, or skip the check)"
            )
        }
        AlertReceived(AlertDescription::CertificateRequired) => {
            "it asks for a client certificate".to_owned()
        }
        AlertReceived(
            AlertDescription::BadCertificate
            | AlertDescription::CertificateExpired
            | AlertDescription::CertificateUnknown
            | AlertDescription::UnknownCA,
        ) => "it refused the client certificate".to_owned(),
        InvalidMessage(_) => "it does not speak TLS; try http:// in place of https://".to_owned(),
        other => format!("TLS failed: {other}"),
    }
}
