//! A profile's `login` and `oauth`: how it gets a token or a cookie.

use anyhow::Result;
use clap::ValueEnum;
use url::Url;

use super::profile::{Location, set_once};
use super::secret::SecretSource;
use super::source::Setting;

const LOGIN_KEYS: &[&str] = &["url", "user_key", "password_key", "token_key"];
const OAUTH_KEYS: &[&str] = &[
    "issuer",
    "flow",
    "client_id",
    "client_secret_env",
    "client_secret_command",
    "scopes",
    "parameters",
    "token_url",
    "authorization_url",
    "device_url",
    "redirect_url",
    "keyring",
];

/// `login`: a URL, or a table that also has the keys of the body and of the answer.
#[derive(Clone, Debug, Default)]
pub struct LoginSettings {
    pub url: Option<Location>,
    pub user_key: Option<String>,
    pub password_key: Option<String>,
    pub token_key: Option<String>,
}

impl LoginSettings {
    pub(super) fn read(table: &Setting) -> Result<Self> {
        let mut login = Self::default();
        if table.is_text() {
            login.url = Some(Location::read(table)?);
            return Ok(login);
        }
        for setting in &table.entries()? {
            match setting.name() {
                "url" => login.url = Some(Location::read(setting)?),
                "user_key" => login.user_key = Some(setting.text()?),
                "password_key" => login.password_key = Some(setting.text()?),
                "token_key" => login.token_key = Some(setting.text()?),
                _ => return Err(setting.unknown(LOGIN_KEYS)),
            }
        }
        Ok(login)
    }

    pub fn names_keys(&self) -> bool {
        self.user_key.is_some() || self.password_key.is_some() || self.token_key.is_some()
    }
}

/// How an OAuth token is first obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum FlowName {
    /// Approve in a web browser on this computer (authorization code with PKCE)
    Code,
    /// Enter a code in a web browser anywhere
    Device,
    /// No user: the client's own ID and secret
    ClientCredentials,
}

/// The `oauth` table. Flags can supply what it leaves out.
#[derive(Clone, Debug, Default)]
pub struct OAuthSettings {
    pub issuer: Option<Url>,
    pub flow: Option<FlowName>,
    pub client_id: Option<String>,
    pub client_secret: Option<SecretSource>,
    pub scopes: Vec<String>,
    pub parameters: Vec<(String, String)>,
    pub token_url: Option<Url>,
    pub authorization_url: Option<Url>,
    pub device_url: Option<Url>,
    pub redirect_url: Option<Url>,
    pub no_keyring: bool,
}

impl OAuthSettings {
    pub(super) fn read(table: &Setting) -> Result<Self> {
        let mut oauth = Self::default();
        for setting in &table.entries()? {
            match setting.name() {
                "issuer" => oauth.issuer = Some(read_url(setting)?),
                "flow" => oauth.flow = Some(read_flow(setting)?),
                "client_id" => oauth.client_id = Some(setting.text()?),
                "client_secret_env" | "client_secret_command" => {
                    set_once(&mut oauth.client_secret, setting)?
                }
                "client_secret" => return Err(setting.secret_on_disk()),
                "scopes" => oauth.scopes = setting.texts()?,
                "parameters" => {
                    oauth.parameters =
                        setting.each(|each| Ok((each.name().to_owned(), each.text()?)))?
                }
                "token_url" => oauth.token_url = Some(read_url(setting)?),
                "authorization_url" => oauth.authorization_url = Some(read_url(setting)?),
                "device_url" => oauth.device_url = Some(read_url(setting)?),
                "redirect_url" => oauth.redirect_url = Some(read_url(setting)?),
                "keyring" => oauth.no_keyring = !setting.boolean()?,
                _ => return Err(setting.unknown(OAUTH_KEYS)),
            }
        }
        if oauth.issuer.is_some() && oauth.token_url.is_some() {
            return Err(table.mistake("give an issuer or a token_url, not both"));
        }
        Ok(oauth)
    }

    pub fn names_a_server(&self) -> bool {
        self.issuer.is_some() || self.token_url.is_some()
    }
}

fn read_url(setting: &Setting) -> Result<Url> {
    match Url::parse(&setting.text()?) {
        Ok(url) if matches!(url.scheme(), "http" | "https") => Ok(url),
        _ => Err(setting.mistake("expected a URL that starts with https:// or http://")),
    }
}

fn read_flow(setting: &Setting) -> Result<FlowName> {
    FlowName::from_str(&setting.text()?.replace('_', "-"), true)
        .map_err(|_| setting.mistake("expected \"code\", \"device\" or \"client-credentials\""))
}
