//! Which headers go to which origin.
//!
//! Any header that the user gave may be a secret, so all of them stay on trusted origins, and all of
//! them count towards whose copies the cache shows.

use std::io::ErrorKind;
use std::sync::Mutex;

use http::header::{ACCEPT, ACCEPT_LANGUAGE, AUTHORIZATION, USER_AGENT};
use http::{HeaderMap, HeaderName, HeaderValue};
use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use url::{Origin, Url};

use super::log::Warnings;
use super::netrc::{self, Login};
use super::{Credentials, Network, decode, headers};
use crate::Error;
use crate::base::sync::lock;

/// API Platform refuses a `profile` parameter, and Linked Data Fragments servers answer with HTML
/// once `*/*` weighs more than 0.1.
const ACCEPTED: &str = "application/ld+json, application/json;q=0.5, */*;q=0.1";
const AGENT: &str = concat!("hydra-tui/", env!("CARGO_PKG_VERSION"));

/// The headers for one URL, and who they say is asking.
pub(super) struct StandingHeaders {
    pub headers: HeaderMap,
    /// A digest of all that could identify the user, which keeps cached copies apart.
    pub identity: [u8; 32],
}

/// The user's credentials and extra headers, and the origins that may see them.
pub(super) struct Identity {
    trusted: Vec<Origin>,
    public: HeaderMap,
    extra: HeaderMap,
    credentials: Mutex<Option<(HeaderName, HeaderValue)>>,
    logins: Vec<Login>,
    certificate: Option<[u8; 32]>,
}

impl Identity {
    pub fn new(
        home: &Url,
        network: &Network,
        certificate: Option<[u8; 32]>,
        warnings: &Warnings,
    ) -> Result<Self, Error> {
        let mut public = HeaderMap::new();
        public.insert(ACCEPT, HeaderValue::from_static(ACCEPTED));
        public.insert(USER_AGENT, HeaderValue::from_static(AGENT));
        if let Some(language) = &network.language {
            public.extend([headers::parse(ACCEPT_LANGUAGE.as_str(), language)?]);
        }
        let mut extra = HeaderMap::new();
        for (name, value) in &network.headers {
            let (name, value) = headers::parse(name, value.expose())?;
            extra.append(name, value);
        }
        let credentials = network.credentials.clone().or_else(|| userinfo(home));
        let logins = if credentials.is_some() || extra.contains_key(AUTHORIZATION) {
            Vec::new()
        } else {
            read_netrc(network, warnings)
        };
        Ok(Self {
            trusted: [&[home.origin()], &network.trusted[..]].concat(),
            public,
            extra,
            credentials: Mutex::new(credentials.map(|each| each.to_header()).transpose()?),
            logins,
            certificate,
        })
    }

    pub fn is_trusted(&self, url: &Url) -> bool {
        self.trusted.contains(&url.origin())
    }

    pub fn set_credentials(&self, credentials: &Credentials) -> Result<(), Error> {
        *lock(&self.credentials) = Some(credentials.to_header()?);
        Ok(())
    }

    pub fn standing_headers(&self, url: &Url) -> StandingHeaders {
        let mut headers = self.public.clone();
        let mut digest = Sha256::new();
        if self.is_trusted(url) {
            let mut private = self.extra.clone();
            let credentials = lock(&self.credentials).clone();
            private.extend(credentials.or_else(|| self.login_for(url)));
            let mut identifying = private.clone();
            headers::remove_write_conditions(&mut identifying);
            // Sorted, so that the order in which headers were given makes no other identity.
            let mut pairs = headers::revealed(&identifying);
            pairs.sort();
            for (name, value) in pairs {
                digest.update(format!("{name}:{value}\n"));
            }
            if let Some(certificate) = self.certificate {
                digest.update(certificate);
            }
            headers.extend(private);
        }
        StandingHeaders { headers, identity: digest.finalize().into() }
    }

    fn login_for(&self, url: &Url) -> Option<(HeaderName, HeaderValue)> {
        let login = netrc::find(&self.logins, url)?;
        let credentials = Credentials::basic(&login.user, &login.password);
        credentials.to_header().ok()
    }
}

fn userinfo(url: &Url) -> Option<Credentials> {
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy();
    let (user, password) = (url.username(), url.password().unwrap_or_default());
    (!user.is_empty() || !password.is_empty()).then(|| Credentials::basic(decoded(user), decoded(password)))
}

pub(super) fn read_netrc(network: &Network, warnings: &Warnings) -> Vec<Login> {
    let Some(path) = &network.netrc else {
        return Vec::new();
    };
    let cause = match std::fs::read(path).map(|bytes| decode::decode(&bytes, None, None)) {
        Ok(Some(decoded)) => return netrc::parse(&decoded.text),
        Err(error) if error.kind() == ErrorKind::NotFound => return Vec::new(),
        Ok(None) => "it is not text".to_owned(),
        Err(error) => error.to_string(),
    };
    warnings.once(format!("{} was not used: {cause}", path.display()));
    Vec::new()
}
