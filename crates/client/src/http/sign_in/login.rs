//! Signing in by posting a user and a password as JSON, as JWT bundles and session logins expect.

use std::fmt;
use std::sync::Arc;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue};
use serde_json::{Map, Value};
use url::Url;

use super::account::{Account, Renewal};
use super::grant::Grant;
use super::{digest, failure, refusal};
use crate::Error;
use crate::base::secret::mask_secrets;
use crate::http::Response;
use crate::http::cookies::{CookieJar, set_cookies};
use crate::http::credentials::Secret;
use crate::http::transport::{TransportState, requestable_form};

/// Where answers usually have their token, the likeliest first.
const TOKEN_KEYS: [&str; 6] = ["token", "access_token", "accessToken", "jwt", "access", "id_token"];

/// A URL that takes a user and a password as JSON, and answers with a bearer token or a cookie.
///
/// The password goes to this URL alone: a redirect is not followed. In a key, a dot leads into an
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
    pub(super) url: Url,
    user: String,
    password: Secret,
    user_key: Option<String>,
    password_key: Option<String>,
    token_key: Option<String>,
}

impl Login {
    /// A login at `url`, which still needs its [`user`](Self::user).
    pub fn new(url: &Url) -> Self {
        Self {
            url: requestable_form(url),
            user: String::new(),
            password: Secret::new(String::new()),
            user_key: None,
            password_key: None,
            token_key: None,
        }
    }

    /// Who signs in. The password stays in memory, to sign in again when the token expires.
    pub fn user(self, name: impl Into<String>, password: impl Into<String>) -> Self {
        Self { user: name.into(), password: Secret::new(password.into()), ..self }
    }

    /// The key for the user. The default is `username`, and beside it `email` for an address.
    pub fn user_key(self, key: impl Into<String>) -> Self {
        Self { user_key: Some(key.into()), ..self }
    }

    /// The key for the password. The default is `password`.
    pub fn password_key(self, key: impl Into<String>) -> Self {
        Self { password_key: Some(key.into()), ..self }
    }

    /// Where the answer has the token. By default the usual keys are tried, such as `token` and `access_token`.
    pub fn token_key(self, key: impl Into<String>) -> Self {
        Self { token_key: Some(key.into()), ..self }
    }

    pub(super) async fn sign_in(
        self: Box<Self>,
        transport: &TransportState,
        cookies: &Arc<CookieJar>,
    ) -> Result<Account, Error> {
        if self.user.is_empty() {
            return Err(Error::Settings { reason: "signing in needs the name of a user".to_owned() });
        }
        // Without the password, which a digest on disk would expose to guessing.
        let user = digest(["login", self.url.as_str(), &self.user]);
        if transport.network.is_offline() {
            return Ok(Account::new(user, Grant::default(), Renewal::Offline));
        }
        let grant = self.post(transport, cookies).await?;
        Ok(Account::new(user, grant, Renewal::Login(self, Arc::clone(cookies))))
    }

    pub(super) async fn post(&self, transport: &TransportState, cookies: &Arc<CookieJar>) -> Result<Grant, Error> {
        let headers = HeaderMap::from_iter([(CONTENT_TYPE, HeaderValue::from_static("application/json"))]);
        let body = self.body().to_string().into_bytes();
        let answer = transport.post_secret(&self.url, headers, body, Some(cookies)).await?;
        let has_cookie = set_cookies(&answer).next().is_some() && !cookies.is_empty();
        match answer.status() {
            200..300 => {}
            // A session login often sends the browser on to a first page.
            302 | 303 if has_cookie => {}
            _ => return Err(refusal(&answer, &[self.password.expose()])),
        }
        match (self.grant_in(&answer), &self.token_key) {
            (Some(grant), _) => Ok(grant),
            (None, Some(key)) => Err(failure(&self.url, format!("its answer has no token at {key:?}"))),
            // Signing in again may revive the session of the cookie that was sent.
            (None, None) if !cookies.is_empty() => Ok(Grant::default()),
            (None, None) => Err(failure(&self.url, "its answer has neither a token nor a cookie")),
        }
    }

    fn body(&self) -> Value {
        let user_keys = match &self.user_key {
            Some(key) => vec![key.as_str()],
            None if self.user.contains('@') => vec!["username", "email"],
            None => vec!["username"],
        };
        let mut body = Map::new();
        for key in user_keys {
            insert(&mut body, key, &self.user);
        }
        insert(&mut body, self.password_key.as_deref().unwrap_or("password"), self.password.expose());
        body.into()
    }

    fn grant_in(&self, answer: &Response) -> Option<Grant> {
        let body: Value = serde_json::from_slice(answer.body()).unwrap_or_default();
        let keys = match &self.token_key {
            Some(key) => vec![key.clone()],
            None => ["", "data."].iter().flat_map(|parent| TOKEN_KEYS.map(|key| format!("{parent}{key}"))).collect(),
        };
        let in_body = keys.iter().find_map(|key| {
            let (parent, token) = look_up(&body, key)?;
            let seconds = ["expires_in", "expiresIn"].iter().find_map(|key| parent.get(key)?.as_u64());
            Grant::new(token, seconds, answer)
        });
        in_body.or_else(|| Grant::new(answer.header("authorization")?.strip_prefix("Bearer ")?, None, answer))
    }
}

impl fmt::Debug for Login {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Login").field("url", &mask_secrets(self.url.as_str())).finish_non_exhaustive()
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

/// The text at a dotted key, and the object that has it.
fn look_up<'a>(body: &'a Value, key: &str) -> Option<(&'a Value, &'a str)> {
    let mut names = key.split('.');
    let last = names.next_back()?;
    let parent = names.try_fold(body, |value, name| value.get(name))?;
    Some((parent, parent.get(last)?.as_str()?))
}
