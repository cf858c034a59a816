//! Which credentials are used.
//!
//! Getting them may run a command or ask the user, so only the source that wins is consulted.

use anyhow::{Context, Result, bail, ensure};
use hydra_ld_client::{Credentials, Login, SignInMethod};
use percent_encoding::percent_decode_str;
use secrecy::{ExposeSecret, SecretString};
use url::Url;

use super::{Options, TerminalAccess, oauth};
use crate::config::{Profile, StoredCredentials, parse_address};

/// How the user proves who they are.
pub(super) enum Proof {
    None,
    /// Sent as they are with each request.
    Credentials(Credentials),
    /// Traded for a token or a cookie before the first request.
    SignIn(SignInMethod),
    /// A profile's login without a user, which the browser offers on a 401.
    Offered(SignInMethod),
}

/// A user's name, and the password if it came with it.
pub(super) struct User {
    name: String,
    password: Option<SecretString>,
}

/// The userinfo of the address, and that of the profile's entry point.
pub(super) struct Userinfo {
    pub typed: Option<User>,
    pub stored: Option<User>,
}

/// Flags come first, then the userinfo of the address, then the profile. The profile's command is
/// run only if its result is needed. A relative login URL starts at `home`.
pub(super) fn choose(
    options: &Options,
    userinfo: Userinfo,
    profile: &Profile,
    home: Option<&Url>,
) -> Result<Proof> {
    check_flags(options)?;
    if let Some(token) = &options.bearer {
        ensure!(
            !token.trim().is_empty(),
            "the token after --bearer is empty"
        );
        return Ok(Proof::Credentials(Credentials::bearer(token)));
    }
    if options.oauth.is_given() {
        return Ok(Proof::SignIn(oauth::settings(options, profile)?.into()));
    }
    if options.auth.is_none() && options.login.is_none() && options.sets_header("authorization") {
        return Ok(Proof::None);
    }
    let login = login(options, profile, home)?;
    let typed = options.auth.as_deref().map(User::parse).or(userinfo.typed);
    let user = match (typed, &profile.credentials) {
        (Some(user), _) => Some(user),
        (None, Some(StoredCredentials::User { name, .. })) => Some(User::named(name)),
        (None, Some(StoredCredentials::Bearer(token))) if login.is_none() => {
            let credentials = Credentials::bearer(options.terminal.fetch(token)?.expose_secret());
            return Ok(Proof::Credentials(credentials));
        }
        (None, _) if login.is_none() && profile.oauth.names_a_server() => {
            return Ok(Proof::SignIn(oauth::settings(options, profile)?.into()));
        }
        (None, _) => userinfo.stored,
    };
    Ok(match (login, user) {
        // Offline, the name alone tells whose copies to show.
        (Some(login), Some(user)) if options.offline => {
            Proof::SignIn(login.user(user.name, "").into())
        }
        (Some(login), Some(user)) => {
            let password = user.password(profile, &options.terminal)?;
            Proof::SignIn(login.user(user.name, password.expose_secret()).into())
        }
        (Some(_), None) if options.login.is_some() => {
            bail!("--login needs a user: give --auth USER[:PASSWORD]")
        }
        // The password is meant for a login, and must not go to the API as Basic.
        (None, Some(_)) if profile.login.names_keys() => bail!(
            "the login of the profile {} has no url: add one, or give --login URL",
            profile.name
        ),
        (None, Some(user)) => Proof::Credentials(Credentials::basic(
            &user.name,
            user.password(profile, &options.terminal)?.expose_secret(),
        )),
        (Some(login), None) => Proof::Offered(login.into()),
        (None, None) => Proof::None,
    })
}

/// clap misses a conflict when the flags stand on either side of a subcommand.
fn check_flags(options: &Options) -> Result<()> {
    let (has_token, has_login) = (options.bearer.is_some(), options.login.is_some());
    let has_user = options.auth.is_some();
    ensure!(
        !(has_user && has_token),
        "give --auth or --bearer, not both"
    );
    ensure!(
        !(has_login && has_token),
        "give --login or --bearer, not both"
    );
    ensure!(
        !(options.oauth.is_given() && (has_user || has_token || has_login)),
        "the OAuth options do not go with --auth, --bearer or --login"
    );
    Ok(())
}

/// The login that the flag or the profile names, still without its user.
fn login(options: &Options, profile: &Profile, home: Option<&Url>) -> Result<Option<Login>> {
    let settings = &profile.login;
    let url = match (&options.login, &settings.url) {
        (Some(text), _) => parse_address(text, home).context("--login")?,
        (None, Some(location)) => location.resolve(home)?,
        (None, None) => return Ok(None),
    };
    ensure!(
        url.scheme() != "file",
        "the login must be a URL, and {} is a file",
        url.path()
    );
    let mut login = Login::new(&url);
    if let Some(key) = &settings.user_key {
        login = login.user_key(key);
    }
    if let Some(key) = &settings.password_key {
        login = login.password_key(key);
    }
    if let Some(key) = &settings.token_key {
        login = login.token_key(key);
    }
    Ok(Some(login))
}

impl User {
    fn named(name: &str) -> User {
        User {
            name: name.to_owned(),
            password: None,
        }
    }

    /// Reads `USER[:PASSWORD]`.
    fn parse(text: &str) -> User {
        match text.split_once(':') {
            Some((name, password)) => User {
                name: name.to_owned(),
                password: Some(password.into()),
            },
            None => User::named(text),
        }
    }

    /// The password that came with the name, or the profile's if it is this user's. Otherwise it asks.
    fn password(&self, profile: &Profile, terminal: &TerminalAccess) -> Result<SecretString> {
        match (&self.password, &profile.credentials) {
            (Some(password), _) => Ok(password.clone()),
            (
                None,
                Some(StoredCredentials::User {
                    name,
                    password: Some(source),
                }),
            ) if *name == self.name => terminal.fetch(source),
            (None, _) => terminal.password(&self.name),
        }
    }
}

/// Moves the user name and password out of a URL, which can then be shown and stored.
pub(super) fn take_userinfo(url: &mut Url) -> Option<User> {
    if url.username().is_empty() && url.password().is_none() {
        return None;
    }
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let user = User {
        name: decoded(url.username()),
        password: Some(decoded(url.password().unwrap_or_default()).into()),
    };
    url.set_password(None).and(url.set_username("")).ok()?;
    Some(user)
}
