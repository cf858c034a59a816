//! Which credentials are used.
//!
//! Getting them may run a command or ask the user, so only the source that wins is consulted.

use anyhow::{Result, bail, ensure};
use hydra_ld_client::Credentials;
use percent_encoding::percent_decode_str;
use secrecy::ExposeSecret;
use url::Url;

use super::{Options, prompt};
use crate::config::{Login, Profile};

/// Flags come first, then the userinfo of the address, then the profile. The profile's command is
/// run only if its result is needed.
pub(super) fn choose(
    options: &Options,
    userinfo: Option<Credentials>,
    profile: &Profile,
) -> Result<Option<Credentials>> {
    let credentials = match (&options.auth, &options.bearer, &profile.login) {
        // clap misses this when the two stand on either side of a subcommand.
        (Some(_), Some(_), _) => bail!("give --auth or --bearer, not both"),
        (Some(auth), None, _) => match auth.split_once(':') {
            Some((user, password)) => Credentials::basic(user, password),
            None => basic(auth, profile)?,
        },
        (None, Some(token), _) => {
            ensure!(
                !token.trim().is_empty(),
                "the token after --bearer is empty"
            );
            Credentials::bearer(token)
        }
        _ if options.sets_header("authorization") => return Ok(None),
        _ if userinfo.is_some() => return Ok(userinfo),
        (None, None, Some(Login::Basic { user, .. })) => basic(user, profile)?,
        (None, None, Some(Login::Bearer(token))) => {
            Credentials::bearer(token.fetch()?.expose_secret())
        }
        (None, None, None) => return Ok(None),
    };
    Ok(Some(credentials))
}

/// Takes the password from the profile if it is this user's, and otherwise asks.
fn basic(name: &str, profile: &Profile) -> Result<Credentials> {
    let password = match &profile.login {
        Some(Login::Basic {
            user,
            password: Some(source),
        }) if user == name => source.fetch()?,
        _ => prompt::password(name)?,
    };
    Ok(Credentials::basic(name, password.expose_secret()))
}

/// Moves the user name and password out of a URL, which can then be shown and stored.
pub(super) fn take_userinfo(url: &mut Url) -> Option<Credentials> {
    if url.username().is_empty() && url.password().is_none() {
        return None;
    }
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy();
    let password = decoded(url.password().unwrap_or_default());
    let credentials = Credentials::basic(decoded(url.username()), password);
    url.set_password(None).and(url.set_username("")).ok()?;
    Some(credentials)
}
