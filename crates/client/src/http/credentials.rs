//! What proves who is asking.

use base64::prelude::{BASE64_STANDARD, Engine};
use http::{HeaderName, HeaderValue};
use secrecy::{ExposeSecret, SecretString};

use super::headers;
use crate::Error;

/// Text that `Debug` does not show.
#[derive(Clone, Debug)]
pub(super) struct Secret(SecretString);

impl Secret {
    pub fn new(text: String) -> Self {
        Self(text.into())
    }

    pub fn expose(&self) -> &str {
        self.0.expose_secret()
    }
}

impl PartialEq for Secret {
    fn eq(&self, other: &Self) -> bool {
        self.expose() == other.expose()
    }
}

/// A header that proves who is asking. `Debug` does not show its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Credentials {
    name: String,
    value: Secret,
}

impl Credentials {
    /// HTTP Basic authentication.
    pub fn basic(user: impl AsRef<str>, password: impl AsRef<str>) -> Self {
        let pair = format!("{}:{}", user.as_ref(), password.as_ref());
        Self::authorization(format!("Basic {}", BASE64_STANDARD.encode(pair)))
    }

    /// A bearer token. Space around it, and a `Bearer ` that was copied with it, are dropped.
    pub fn bearer(token: impl AsRef<str>) -> Self {
        let token = token.as_ref().trim();
        let token = token.strip_prefix("Bearer ").unwrap_or(token);
        Self::authorization(format!("Bearer {token}"))
    }

    /// Any header, such as `X-Api-Key`.
    ///
    /// # Errors
    /// [`Error::Settings`] if HTTP does not allow the name or the value.
    pub fn header(name: impl AsRef<str>, value: impl AsRef<str>) -> Result<Self, Error> {
        let credentials = Self {
            name: name.as_ref().to_owned(),
            value: Secret::new(value.as_ref().to_owned()),
        };
        credentials.to_header()?;
        Ok(credentials)
    }

    fn authorization(value: String) -> Self {
        Self {
            name: "Authorization".to_owned(),
            value: Secret::new(value),
        }
    }

    pub(super) fn to_header(&self) -> Result<(HeaderName, HeaderValue), Error> {
        let (name, mut value) = headers::parse(&self.name, self.value.expose())?;
        value.set_sensitive(true);
        Ok((name, value))
    }
}
