//! The settings of the network layer.

use std::path::PathBuf;
use std::time::Duration;

use url::{Origin, Url};

use super::credentials::{Credentials, Secret};
use super::identity::read_netrc;
use super::log::Warnings;
use super::netrc;
use crate::base::secret::is_secret_header;

/// How requests are made: credentials, TLS, limits and the cache.
///
/// Credentials, extra headers and the client certificate go to the entry point's origin and to
/// [trusted](Self::trust) origins, and nowhere else. Headers and files are checked when a client
/// is made from these settings.
///
/// ```
/// use hydra_ld_client::{Credentials, Network};
///
/// let network = Network::default()
///     .credentials(Credentials::bearer("token"))
///     .read_only(true);
/// assert!(network.is_read_only());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Network {
    pub(super) credentials: Option<Credentials>,
    pub(super) headers: Vec<(String, Secret)>,
    pub(super) trusted: Vec<Origin>,
    pub(super) netrc: Option<PathBuf>,
    pub(super) client_certificate: Option<PathBuf>,
    pub(super) ca_certificate: Option<PathBuf>,
    pub(super) language: Option<String>,
    pub(crate) accept: Option<String>,
    pub(super) timeout: Duration,
    pub(crate) max_size: u64,
    pub(super) cache_dir: Option<PathBuf>,
    pub(super) cache_size: u64,
    pub(crate) is_confined: bool,
    insecure: bool,
    offline: bool,
    read_only: bool,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            credentials: None,
            headers: Vec::new(),
            trusted: Vec::new(),
            netrc: None,
            client_certificate: None,
            ca_certificate: None,
            language: None,
            accept: None,
            timeout: Duration::from_secs(30),
            max_size: 64 << 20,
            cache_dir: None,
            cache_size: 256 << 20,
            is_confined: false,
            insecure: false,
            offline: false,
            read_only: false,
        }
    }
}

impl Network {
    /// Signs requests with these credentials. They replace an extra header of the same name.
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.credentials = Some(credentials);
        self
    }

    /// Adds a header, which is guarded like a credential. It replaces a default of the same name.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.push((name.into(), Secret::new(value.into())));
        self
    }

    /// Lets the origin of this URL receive credentials too.
    pub fn trust(mut self, origin: &Url) -> Self {
        self.trusted.push(origin.origin());
        self
    }

    /// Looks hosts up in this netrc file when there are no other credentials. It need not exist.
    pub fn netrc(mut self, file: impl Into<PathBuf>) -> Self {
        self.netrc = Some(file.into());
        self
    }

    /// Presents the certificate chain and unencrypted private key in this PEM file.
    pub fn client_certificate(mut self, file: impl Into<PathBuf>) -> Self {
        self.client_certificate = Some(file.into());
        self
    }

    /// Trusts the certificate authorities in this PEM file, beside the system's.
    pub fn ca_certificate(mut self, file: impl Into<PathBuf>) -> Self {
        self.ca_certificate = Some(file.into());
        self
    }

    /// Accepts any server certificate, which lets others on the network read and alter requests.
    pub fn insecure(mut self, insecure: bool) -> Self {
        self.insecure = insecure;
        self
    }

    /// Sends this value as `Accept-Language`.
    pub fn language(mut self, ranges: impl Into<String>) -> Self {
        self.language = Some(ranges.into());
        self
    }

    /// Asks for this media type before JSON-LD. Its answers are cached apart from the others.
    pub fn accept(mut self, media_type: impl Into<String>) -> Self {
        self.accept = Some(media_type.into()).filter(|wanted| wanted != "application/ld+json");
        self
    }

    /// Limits the time of one request, from connecting to the last byte. The default is 30 s.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Limits the size of a body after decompression. The default is 64 MiB.
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.max_size = bytes;
        self
    }

    /// Keeps responses in this folder. Without one, nothing is cached.
    pub fn cache_dir(mut self, dir: impl Into<PathBuf>) -> Self {
        self.cache_dir = Some(dir.into());
        self
    }

    /// Caps the size of the cache. The default is 256 MiB; 0 stores nothing.
    pub fn cache_size(mut self, bytes: u64) -> Self {
        self.cache_size = bytes;
        self
    }

    /// Answers reads from the cache alone, and holds writes back.
    pub fn offline(mut self, offline: bool) -> Self {
        self.offline = offline;
        self
    }

    /// Holds writes back.
    pub fn read_only(mut self, read_only: bool) -> Self {
        self.read_only = read_only;
        self
    }

    /// For a client that takes its URLs and values from somebody who is not trusted with this machine.
    ///
    /// Pages and writes are held back unless they are on the entry point's origin, also after a redirect, and no
    /// form reads a local file. Contexts and documentation are still loaded from where the API or the settings say.
    pub fn confined(mut self, confined: bool) -> Self {
        self.is_confined = confined;
        self
    }

    /// Whether requests to `url` would carry a secret, if its origin is trusted: the credentials, a
    /// header such as `Cookie` or `X-Api-Key`, or its host's entry in the netrc file, which this reads.
    pub fn has_credentials_for(&self, url: &Url) -> bool {
        self.credentials.is_some()
            || self.headers.iter().any(|(name, _)| is_secret_header(name))
            || netrc::find(&read_netrc(self, &Warnings::default()), url).is_some()
    }

    /// Without the credentials that signing in replaces.
    pub(crate) fn anonymous(mut self) -> Self {
        self.headers
            .retain(|(name, _)| !name.trim().eq_ignore_ascii_case("authorization"));
        Self {
            credentials: None,
            netrc: None,
            ..self
        }
    }

    /// The limit on a file in a form. With 0, none is opened.
    pub(crate) fn size_limit(&self) -> u64 {
        if self.is_confined { 0 } else { self.max_size }
    }

    /// Whether only the cache is used.
    pub fn is_offline(&self) -> bool {
        self.offline
    }

    /// Whether [`read_only`](Self::read_only) was set.
    pub fn is_read_only(&self) -> bool {
        self.read_only
    }

    /// Whether server certificates go unchecked.
    pub fn is_insecure(&self) -> bool {
        self.insecure
    }
}
