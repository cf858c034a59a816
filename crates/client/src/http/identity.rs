//! Which headers go to which origin.
//!
//! Any header that the user gave may be a secret, so all of them stay on trusted origins, and all of
//! them count towards whose copies the cache shows. What a server hands out does not: the token and
//! the cookies of an [`Account`] change from run to run, while its user stays the same.

use std::io::ErrorKind;
use std::sync::{Arc, Mutex};

use http::header::{ACCEPT, ACCEPT_LANGUAGE, AUTHORIZATION, CONTENT_TYPE, USER_AGENT};
use http::{HeaderMap, HeaderName, HeaderValue};
use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use url::{Origin, Url};

use super::cookies::CookieJar;
use super::log::Warnings;
use super::netrc::{self, Login};
use super::sign_in::Account;
use super::transport::requestable_form;
use super::{Credentials, Network, accept, decode, headers};
use crate::Error;
use crate::base::secret::is_secret_header;
use crate::base::sync::lock;

const AGENT: &str = concat!("hydra-tui/", env!("CARGO_PKG_VERSION"));

/// The headers for one URL, and who they say is asking.
pub(super) struct StandingHeaders {
    pub headers: HeaderMap,
    /// A digest of all that could identify the user, which keeps cached copies apart.
    pub identity: [u8; 32],
    pub caller: Caller,
}

/// Who a request is made as. The request keeps it, so that if somebody else signs in meanwhile,
/// their answer cannot land among this user's cached copies. It is empty for an origin that is not trusted.
#[derive(Clone, Default)]
pub(super) struct Caller {
    credentials: Option<(HeaderName, HeaderValue)>,
    pub account: Option<Arc<Account>>,
    pub cookies: Option<Arc<CookieJar>>,
}

impl Caller {
    fn new(credentials: Option<&Credentials>) -> Result<Self, Error> {
        let credentials = credentials.map(Credentials::to_header).transpose()?;
        Ok(Self {
            credentials,
            account: None,
            cookies: Some(Arc::default()),
        })
    }
}

/// The user's credentials and extra headers, and the origins that may see them.
pub(super) struct Identity {
    home: Origin,
    entry_point: Url,
    trusted: Vec<Origin>,
    public: HeaderMap,
    extra: HeaderMap,
    caller: Mutex<Caller>,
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
        public.insert(ACCEPT, HeaderValue::from_static(accept::DEFAULT));
        if let Some(media_type) = &network.accept {
            let (name, value) = headers::parse(ACCEPT.as_str(), &accept::preferring(media_type))?;
            public.insert(name, value);
        }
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
            home: home.origin(),
            entry_point: requestable_form(home),
            trusted: [&[home.origin()], &network.trusted[..]].concat(),
            public,
            extra,
            caller: Mutex::new(Caller::new(credentials.as_ref())?),
            logins,
            certificate,
        })
    }

    pub fn home(&self) -> &Origin {
        &self.home
    }

    pub fn entry_point(&self) -> &Url {
        &self.entry_point
    }

    pub fn is_trusted(&self, url: &Url) -> bool {
        self.trusted.contains(&url.origin())
    }

    pub fn set_credentials(&self, credentials: &Credentials) -> Result<(), Error> {
        *lock(&self.caller) = Caller::new(Some(credentials))?;
        Ok(())
    }

    pub fn set_account(&self, account: Account, cookies: Arc<CookieJar>) {
        *lock(&self.caller) = Caller {
            credentials: None,
            account: Some(Arc::new(account)),
            cookies: Some(cookies),
        };
    }

    pub fn standing_headers(&self, url: &Url) -> StandingHeaders {
        let mut headers = self.public.clone();
        let mut digest = Sha256::new();
        if !self.is_trusted(url) {
            return StandingHeaders {
                headers,
                identity: digest.finalize().into(),
                caller: Caller::default(),
            };
        }
        let caller = lock(&self.caller).clone();
        let mut private = self.extra.clone();
        let mut credentials = None;
        if caller.account.is_some() {
            private.remove(AUTHORIZATION);
        } else {
            credentials = caller.credentials.clone().or_else(|| self.login_for(url));
        }
        let mut identifying = private.clone();
        identifying.extend(credentials.clone());
        headers::remove_write_conditions(&mut identifying);
        // Sorted, so that the order in which headers were given makes no other identity.
        let mut pairs = headers::revealed(&identifying);
        pairs.sort();
        for (name, value) in &pairs {
            digest.update(format!("{name}:{value}\n"));
        }
        if let Some(certificate) = self.certificate {
            digest.update(certificate);
        }
        headers.extend(private);
        if let Some((name, value)) = credentials {
            headers.insert(name, value);
        }

        let has_credentials = caller.credentials.is_some()
            || self.certificate.is_some()
            || pairs.iter().any(|(name, _)| is_secret_header(name));
        if let Some(account) = &caller.account {
            digest.update(account.user());
        } else if !has_credentials && let Some(cookies) = &caller.cookies {
            // Only cookies can say who this is, so the cache sees them and can honour `Vary: Cookie`.
            // Those that reads set make no other identity, or a load balancer's would empty the offline cache.
            cookies.add_to(&mut headers, url);
            if let Some(session) = cookies.set_by_writes() {
                digest.update(session);
            }
        }
        StandingHeaders {
            headers,
            identity: digest.finalize().into(),
            caller,
        }
    }

    /// The standing headers without credentials, and without those that the user meant for a write.
    pub fn headers_for_sign_in(&self, url: &Url) -> HeaderMap {
        let mut headers = self.public.clone();
        if self.is_trusted(url) {
            headers.extend(self.extra.clone());
        }
        headers.remove(AUTHORIZATION);
        headers.remove(CONTENT_TYPE);
        headers::remove_write_conditions(&mut headers);
        headers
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
    (!user.is_empty() || !password.is_empty())
        .then(|| Credentials::basic(decoded(user), decoded(password)))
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
