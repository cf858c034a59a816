//! Signing in: from a password or an OAuth grant to a token or a cookie, and renewing it.
//!
//! The result is an [`Account`]. Its token is added to a request below the cache, which sees only
//! who the user is, so cached copies outlive the token. Requests for a token use the transport's
//! connections and log, but pass the cache and read-only mode, and follow no redirect.

mod account;
mod grant;
mod login;
mod login_answer;
mod oauth;
mod offer;

use std::sync::Arc;

use http::header::ACCEPT;
use http::{HeaderMap, HeaderValue, Method};
use serde_json::Value;
use sha2::{Digest, Sha256};
use url::Url;

pub(super) use self::account::Account;
pub use self::login::Login;
pub(crate) use self::login::LoginKeys;
pub use self::oauth::{Approval, OAuth, OAuthFlow, TokenStore};
pub use self::offer::SignInOffer;
use super::Response;
use super::cookies::CookieJar;
use super::transport::{TransportState, web_url};
use super::wire::Request;
use crate::Error;
use crate::base::secret::mask_secrets;

/// A way to get a token or a cookie, for [`Client::sign_in`](crate::Client::sign_in).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SignInMethod {
    /// A user and a password, posted as JSON.
    Login(Box<Login>),
    /// OAuth 2 or OpenID Connect.
    OAuth(Box<OAuth>),
}

impl SignInMethod {
    /// Who is given the password or the client's secret: the login URL, the token endpoint, or else the issuer.
    pub fn url(&self) -> &Url {
        match self {
            Self::Login(login) => login.url(),
            Self::OAuth(oauth) => oauth.url(),
        }
    }
}

impl From<Login> for SignInMethod {
    fn from(login: Login) -> Self {
        Self::Login(Box::new(login))
    }
}

impl From<OAuth> for SignInMethod {
    fn from(oauth: OAuth) -> Self {
        Self::OAuth(Box::new(oauth))
    }
}

/// Shows the user what to approve.
pub(crate) type AskApproval<'a> = &'a (dyn Fn(Approval) + Send + Sync);

impl TransportState {
    /// Until it succeeds, requests are made as before.
    pub(super) async fn sign_in(
        &self,
        method: SignInMethod,
        ask: AskApproval<'_>,
    ) -> Result<(), Error> {
        let cookies = Arc::new(CookieJar::default());
        let account = match method {
            SignInMethod::Login(login) => login.sign_in(self, &cookies).await?,
            SignInMethod::OAuth(oauth) => oauth.sign_in(self, ask).await?,
        };
        self.identity.set_account(account, cookies);
        Ok(())
    }

    /// A GET for JSON that carries nothing of an earlier sign-in.
    fn sign_in_request(&self, url: &Url) -> Result<Request, Error> {
        let url = web_url(url)?;
        let mut headers = self.identity.headers_for_sign_in(&url);
        headers.insert(ACCEPT, HeaderValue::from_static("application/json"));
        Ok(Request {
            method: Method::GET,
            url,
            headers,
            body: Default::default(),
            caller: Default::default(),
        })
    }

    /// Posts a secret to `url`, and nowhere else.
    async fn post_secret(
        &self,
        url: &Url,
        headers: HeaderMap,
        body: Vec<u8>,
        cookies: Option<&Arc<CookieJar>>,
    ) -> Result<Response, Error> {
        let mut request = Request {
            method: Method::POST,
            body: body.into(),
            ..self.sign_in_request(url)?
        };
        request.headers.extend(headers);
        request.caller.cookies = cookies.cloned();
        self.write_once(&request)
            .await
            .map_err(|error| match error {
                // A sign-in changes nothing that the user would have to check.
                Error::OutcomeUnknown { url, cause, .. } => Error::Network { url, cause },
                other => other,
            })
    }
}

/// A sign-in that failed although nobody refused it.
fn failure(url: &Url, reason: impl Into<String>) -> Error {
    Error::SignIn {
        url: mask_secrets(url.as_str()),
        status: None,
        reason: mask_secrets(&reason.into()),
    }
}

/// The error for an answer that is no success.
fn refusal(answer: &Response, secrets: &[&str]) -> Error {
    let status = format!("{} {}", answer.status(), answer.reason());
    let mut reason = status.trim_end().to_owned();
    if let Some(said) = words_of_refusal(answer, secrets) {
        reason.extend([": ", &said]);
    }
    Error::SignIn {
        url: mask_secrets(answer.url().as_str()),
        status: Some(answer.status()),
        reason,
    }
}

/// A refusal that came in words, by a redirect or with the status of a success. It counts as a 400.
fn refusal_without_status(url: &Url, reason: &str) -> Error {
    Error::SignIn {
        url: mask_secrets(url.as_str()),
        status: Some(400),
        reason: mask_secrets(reason),
    }
}

/// Why the server refuses, unless its words hold one of `secrets`.
fn words_of_refusal(answer: &Response, secrets: &[&str]) -> Option<String> {
    const LONGEST: usize = 300;

    let body: Value = serde_json::from_slice(answer.body()).unwrap_or_default();
    let said = match answer.redirect() {
        Some(location) => format!("it points to {location}, where nothing was sent"),
        None => message_in(&body)?.to_owned(),
    };
    let is_safe = !secrets.iter().any(|secret| quotes(&said, secret));
    is_safe.then(|| mask_secrets(&said).chars().take(LONGEST).collect())
}

/// The first message in a body, which may be in a list or in an object of its own.
fn message_in(body: &Value) -> Option<&str> {
    const KEYS: [&str; 10] = [
        "error_description",
        "message",
        "detail",
        "hydra:description",
        "description",
        "violations",
        "non_field_errors",
        "errors",
        "error",
        "title",
    ];
    KEYS.iter().find_map(|key| {
        let value = body.get(key)?;
        let first = value.get(0).unwrap_or(value);
        let text = first.as_str().or_else(|| message_in(first))?;
        Some(text).filter(|text| !text.trim().is_empty())
    })
}

/// Whether `text` holds `secret` as it is, or escaped as for JSON, a URL or a web page.
fn quotes(text: &str, secret: &str) -> bool {
    let in_json = serde_json::Value::from(secret).to_string();
    let decoded = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
    // Whatever a server escapes, it leaves letters and digits alone. A short run could turn up by chance.
    let mut runs = secret.split(|character: char| !character.is_ascii_alphanumeric());
    !secret.is_empty()
        && (text.contains(secret)
            || runs.any(|run| run.len() >= 5 && text.contains(run))
            || text.contains(in_json.trim_matches('"'))
            || decoded
                .replace('+', " ")
                .contains(&secret.replace('+', " ")))
}

/// A digest of several texts that no other list of texts shares.
fn digest<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let mut digest = Sha256::new();
    for part in parts {
        digest.update(format!("{}:{part}", part.len()));
    }
    format!("{:x}", digest.finalize())
}
