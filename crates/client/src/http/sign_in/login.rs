//! Signing in by posting a user and a password as JSON, as JWT bundles and session logins expect.

use std::fmt;
use std::sync::Arc;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue};
use serde_json::{Map, Value};
use url::Url;

use super::account::{Account, Renewal};
use super::grant::Grant;
use super::login_answer::{asks_for_password, grant_in, says_no, sends_back};
use super::{digest, failure, refusal, refusal_without_status, words_of_refusal};
use crate::Error;
use crate::base::secret::mask_secrets;
use crate::http::cookies::{CookieJar, set_cookies};
use crate::http::credentials::Secret;
use crate::http::transport::{TransportState, requestable_form};

/// A URL that takes a user and a password as JSON, and answers with a bearer token or a cookie.
///
/// The password goes to this URL alone: a redirect is not followed. Keys that are not given come
/// from the API's OpenAPI description, or else are the defaults. In a key, a dot leads into an
/// object, as in `data.token`. `Debug` shows only the URL.
///
/// ```
/// # let url = "https://shop.example/auth".parse().unwrap();
/// let login = hydra_ld_client::Login::new(&url).user("ida", "s3cret").token_key("data.jwt");
/// assert!(!format!("{login:?}").contains("s3cret"));
/// ```
#[derive(Clone)]
#[must_use]
#[non_exhaustive]
pub struct Login {
    url: Url,
    user: String,
    password: Secret,
    given: LoginKeys,
    /// `None` until the API's description has been looked for.
    described: Option<LoginKeys>,
}

#[derive(Clone, Default)]
pub(crate) struct LoginKeys {
    pub user: Option<String>,
    pub password: Option<String>,
    pub token: Option<String>,
}

impl Login {
    /// A login at `url`, which still needs its [`user`](Self::user).
    pub fn new(url: &Url) -> Self {
        Self {
            url: requestable_form(url),
            user: String::new(),
            password: Secret::new(String::new()),
            given: LoginKeys::default(),
            described: None,
        }
    }

    /// Who signs in. The password stays in memory, to sign in again when the token expires.
    pub fn user(self, name: impl Into<String>, password: impl Into<String>) -> Self {
        Self {
            user: name.into(),
            password: Secret::new(password.into()),
            ..self
        }
    }

    /// The key for the user. The default is `username`, and beside it `email` for an address.
    pub fn user_key(mut self, key: impl Into<String>) -> Self {
        self.given.user = Some(key.into());
        self
    }

    /// The key for the password. The default is `password`.
    pub fn password_key(mut self, key: impl Into<String>) -> Self {
        self.given.password = Some(key.into());
        self
    }

    /// Where the answer has the token. By default the usual keys are tried, such as `token` and `access_token`.
    pub fn token_key(mut self, key: impl Into<String>) -> Self {
        self.given.token = Some(key.into());
        self
    }

    pub(crate) fn described(self, keys: LoginKeys) -> Self {
        Self {
            described: Some(keys),
            ..self
        }
    }

    /// Whether the API's description is worth fetching for the keys of the body.
    pub(crate) fn lacks_keys(&self) -> bool {
        self.described.is_none() && (self.given.user.is_none() || self.given.password.is_none())
    }

    pub(crate) fn url(&self) -> &Url {
        &self.url
    }

    /// A key as it was given, or else as it is described.
    fn key(&self, of: fn(&LoginKeys) -> &Option<String>) -> Option<&str> {
        of(&self.given)
            .as_deref()
            .or_else(|| of(self.described.as_ref()?).as_deref())
    }

    pub(super) async fn sign_in(
        self: Box<Self>,
        transport: &TransportState,
        cookies: &Arc<CookieJar>,
    ) -> Result<Account, Error> {
        if self.user.is_empty() {
            return Err(Error::Settings {
                reason: "signing in needs the name of a user".to_owned(),
            });
        }
        // Without the password, which a digest on disk would expose to guessing.
        let user = digest(["login", self.url.as_str(), &self.user]);
        if transport.network.is_offline() {
            return Ok(Account::new(user, Grant::default(), Renewal::Offline));
        }
        let grant = self.post(transport, cookies).await?;
        let api = transport.identity.entry_point();
        if grant.token.is_none() && !cookies.has_any_for(api) {
            transport.warnings.add(mask_secrets(&format!(
                "The login gave only a cookie, and its Domain, Path or Secure keeps it from {api}"
            )));
        }
        Ok(Account::new(
            user,
            grant,
            Renewal::Login(self, Arc::clone(cookies)),
        ))
    }

    pub(super) async fn post(
        &self,
        transport: &TransportState,
        cookies: &Arc<CookieJar>,
    ) -> Result<Grant, Error> {
        let headers =
            HeaderMap::from_iter([(CONTENT_TYPE, HeaderValue::from_static("application/json"))]);
        let body = self.body().to_string().into_bytes();
        let answer = transport
            .post_secret(&self.url, headers, body, Some(cookies))
            .await?;
        let secrets = [self.password.expose()];
        let has_cookie = set_cookies(&answer).next().is_some() && !cookies.is_empty();
        match answer.status() {
            200..300 => {}
            302 | 303 if has_cookie && sends_back(&answer) => {
                return Err(self.refused("it leads back to a login, or to an error"));
            }
            // A session login often sends the browser on to a first page.
            302 | 303 if has_cookie => {}
            _ => return Err(refusal(&answer, &secrets)),
        }
        // A description may be out of date, but the user means what they say.
        let may_guess = self.given.token.is_none();
        if let Some(grant) = grant_in(&answer, self.key(|keys| &keys.token), may_guess) {
            return Ok(grant);
        }
        // A visitor gets a cookie too, so one proves nothing where the answer says no.
        if says_no(&answer) {
            let said = words_of_refusal(&answer, &secrets);
            return Err(self.refused(said.as_deref().unwrap_or("its answer says that it failed")));
        }
        if asks_for_password(&answer) {
            return Err(self.refused("its answer is a web page that asks for a password"));
        }
        match &self.given.token {
            Some(key) => Err(failure(
                &self.url,
                format!("its answer has no token at {key:?}"),
            )),
            // Signing in again may revive the session of the cookie that was sent.
            None if !cookies.is_empty() => Ok(Grant::default()),
            None => Err(failure(
                &self.url,
                "its answer has neither a token nor a cookie",
            )),
        }
    }

    fn refused(&self, reason: &str) -> Error {
        refusal_without_status(&self.url, reason)
    }

    fn body(&self) -> Value {
        let user_keys = match self.key(|keys| &keys.user) {
            Some(key) => vec![key],
            None if self.user.contains('@') => vec!["username", "email"],
            None => vec!["username"],
        };
        let mut body = Map::new();
        for key in user_keys {
            insert(&mut body, key, &self.user);
        }
        insert(
            &mut body,
            self.key(|keys| &keys.password).unwrap_or("password"),
            self.password.expose(),
        );
        body.into()
    }
}

impl fmt::Debug for Login {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Login")
            .field("url", &mask_secrets(self.url.as_str()))
            .finish_non_exhaustive()
    }
}

fn insert(mut object: &mut Map<String, Value>, key: &str, text: &str) {
    let mut names = key.split('.');
    let last = names.next_back().unwrap_or(key);
    for name in names {
        match object.entry(name).or_insert_with(|| Map::new().into()) {
            Value::Object(inner) => object = inner,
            _ => return,
        }
    }
    object.insert(last.to_owned(), text.into());
}
