//! A named set of options for one API.

use std::fmt;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use url::Url;

use super::address::parse_address_in;
use super::secret::SecretSource;
use super::sign_in::{LoginSettings, OAuthSettings};
use super::source::{Position, Setting};
use super::{check_header, language_tag, parse_accept};

const KEYS: &[&str] = &[
    "entrypoint",
    "headers",
    "trusted_origins",
    "body_style",
    "read_only",
    "context",
    "api_doc",
    "accept",
    "lang",
    "cacert",
    "cert",
    "insecure",
    "user",
    "password_env",
    "password_command",
    "token_env",
    "token_command",
    "login",
    "oauth",
    "check_allow",
];

/// The shape of the body of a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BodyStyleName {
    /// JSON-LD with the API's context
    Jsonld,
    /// JSON without a context
    Plain,
    /// JSON-LD with full IRIs as keys
    Expanded,
}

/// Who a profile says the user is.
#[derive(Clone, Debug)]
pub enum StoredCredentials {
    /// Without a source for the password, the user is asked.
    User {
        name: String,
        password: Option<SecretSource>,
    },
    Bearer(SecretSource),
}

/// A URL, a file or a path under the entry point. It is resolved only when its profile is used,
/// so that one missing file does not stop the others.
#[derive(Clone, Debug)]
pub struct Location {
    text: String,
    position: Position,
}

impl Location {
    pub(super) fn read(setting: &Setting) -> Result<Self> {
        let (text, position) = (setting.text()?, setting.position().clone());
        Ok(Self { text, position })
    }

    pub fn resolve(&self, base: Option<&Url>) -> Result<Url> {
        parse_address_in(&self.text, base, self.position.dir())
            .map_err(|error| self.position.mistake(error))
    }
}

/// One `[profiles.NAME]` table.
#[derive(Clone, Default)]
pub struct Profile {
    pub name: String,
    pub entrypoint: Option<Url>,
    pub headers: Vec<(String, String)>,
    pub trusted_origins: Vec<Url>,
    pub body_style: Option<BodyStyleName>,
    pub read_only: bool,
    pub context: Option<Location>,
    pub api_doc: Option<Location>,
    pub accept: Option<String>,
    pub lang: Vec<String>,
    pub cacert: Option<PathBuf>,
    pub cert: Option<PathBuf>,
    pub insecure: bool,
    pub credentials: Option<StoredCredentials>,
    pub login: LoginSettings,
    pub oauth: OAuthSettings,
    /// The codes of the findings that do not fail a check.
    pub check_allow: Vec<String>,
}

impl Profile {
    pub(super) fn read(table: &Setting) -> Result<Self> {
        let mut profile = Self {
            name: table.name().to_owned(),
            ..Self::default()
        };
        let mut keys = CredentialKeys::default();
        for setting in &table.entries()? {
            match setting.name() {
                "entrypoint" => profile.entrypoint = Some(read_entrypoint(setting)?),
                "headers" => profile.headers = setting.each(read_header)?,
                "trusted_origins" => profile.trusted_origins = read_origins(setting)?,
                "body_style" => profile.body_style = Some(read_body_style(setting)?),
                "read_only" => profile.read_only = setting.boolean()?,
                "context" => profile.context = Some(Location::read(setting)?),
                "api_doc" => profile.api_doc = Some(Location::read(setting)?),
                "accept" => profile.accept = Some(read_accept(setting)?),
                "lang" => profile.lang = read_languages(setting)?,
                "cacert" => profile.cacert = Some(setting.path()?),
                "cert" => profile.cert = Some(setting.path()?),
                "insecure" => profile.insecure = setting.boolean()?,
                "user" => keys.user = Some(setting.text()?),
                "password_env" | "password_command" => set_once(&mut keys.password, setting)?,
                "token_env" | "token_command" => set_once(&mut keys.token, setting)?,
                "password" | "token" => return Err(setting.secret_on_disk()),
                "login" => profile.login = LoginSettings::read(setting)?,
                "oauth" => profile.oauth = OAuthSettings::read(setting)?,
                "check_allow" => profile.check_allow = setting.texts()?,
                _ => return Err(setting.unknown(KEYS)),
            }
        }
        profile.credentials = keys.finish()?;
        let has_token = matches!(profile.credentials, Some(StoredCredentials::Bearer(_)));
        let has_login = profile.login.url.is_some();
        if has_login && has_token {
            return Err(table.mistake("give a login or a token, not both"));
        }
        if profile.oauth.names_a_server() && (has_login || profile.credentials.is_some()) {
            return Err(table.mistake("oauth does not go with a login, a user or a token"));
        }
        Ok(profile)
    }
}

/// Shows the name alone, since headers and the entry point may hold secrets.
impl fmt::Debug for Profile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Profile").field(&self.name).finish()
    }
}

#[derive(Default)]
struct CredentialKeys {
    user: Option<String>,
    password: Option<SecretSource>,
    token: Option<SecretSource>,
}

impl CredentialKeys {
    fn finish(self) -> Result<Option<StoredCredentials>> {
        match (self.user, self.password, self.token) {
            (None, None, token) => Ok(token.map(StoredCredentials::Bearer)),
            (Some(name), password, None) => Ok(Some(StoredCredentials::User { name, password })),
            (None, Some(password), None) => {
                Err(password.position.mistake("a password needs a user"))
            }
            (_, _, Some(token)) => Err(token.position.mistake("give a token or a user, not both")),
        }
    }
}

pub(super) fn set_once(source: &mut Option<SecretSource>, setting: &Setting) -> Result<()> {
    match source.replace(SecretSource::read(setting)?) {
        Some(_) => Err(setting.mistake("give a variable or a command, not both")),
        None => Ok(()),
    }
}

fn read_entrypoint(setting: &Setting) -> Result<Url> {
    Location::read(setting)?.resolve(None)
}

fn read_header(setting: &Setting) -> Result<(String, String)> {
    setting.check(check_header(setting.name(), &setting.text()?))
}

/// A path or a wildcard is refused, since it would not narrow or widen the trust as it seems to.
fn read_origins(setting: &Setting) -> Result<Vec<Url>> {
    let is_origin = |url: &Url| {
        matches!(url.scheme(), "http" | "https")
            && url.as_str() == url.origin().ascii_serialization() + "/"
            && !url.as_str().contains('*')
    };
    let origin = |text: &String| {
        Url::parse(text).ok().filter(is_origin).ok_or_else(|| {
            setting
                .mistake("an origin is a scheme, a host and maybe a port: \"https://example.org\"")
        })
    };
    setting.texts()?.iter().map(origin).collect()
}

fn read_accept(setting: &Setting) -> Result<String> {
    parse_accept(&setting.text()?).map_err(|error| setting.position().mistake(error))
}

fn read_body_style(setting: &Setting) -> Result<BodyStyleName> {
    BodyStyleName::from_str(&setting.text()?, true)
        .map_err(|_| setting.mistake("expected \"jsonld\", \"plain\" or \"expanded\""))
}

fn read_languages(setting: &Setting) -> Result<Vec<String>> {
    let texts = setting.texts()?;
    let tags = texts.iter().flat_map(|text| text.split(','));
    tags.map(|tag| setting.check(language_tag(tag))).collect()
}
