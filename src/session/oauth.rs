//! The OAuth options, laid over the profile's `oauth` table.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueHint};
use hydra_ld_client::{OAuth, OAuthFlow};
use secrecy::ExposeSecret;

use super::Options;
use super::keyring::Keyring;
use crate::config::{FlowName, OAuthSettings, Profile, parse_address};

const HEADING: &str = "OAuth 2 and OpenID Connect";

// Not a doc comment, which clap would take for the description of the whole command.
#[derive(Args, Clone, Default)]
pub struct OAuthOptions {
    /// Sign in at this issuer, whose endpoints are discovered
    #[arg(long = "oauth", global = true, help_heading = HEADING, value_name = "ISSUER")]
    #[arg(value_hint = ValueHint::Url)]
    issuer: Option<String>,

    /// How to get the token [default: code]
    #[arg(long, global = true, help_heading = HEADING, value_name = "FLOW", ignore_case = true)]
    oauth_flow: Option<FlowName>,

    /// The ID under which the client is registered
    #[arg(long, global = true, help_heading = HEADING, value_name = "ID")]
    client_id: Option<String>,

    /// The client's secret; a profile can keep it out of the process list
    #[arg(long, global = true, help_heading = HEADING, value_name = "SECRET")]
    #[arg(allow_hyphen_values = true)]
    client_secret: Option<String>,

    /// The scopes to ask for, such as 'openid offline_access'
    #[arg(long, global = true, help_heading = HEADING, value_name = "SCOPES")]
    scope: Option<String>,

    /// Ask for approval even if the keyring has tokens, to sign in as someone else
    #[arg(long, global = true, help_heading = HEADING)]
    sign_in_again: bool,

    /// Keep tokens in memory only, and use none from the system's keyring
    #[arg(long, global = true, help_heading = HEADING)]
    no_keyring: bool,
}

impl OAuthOptions {
    /// Whether the flags ask for OAuth, whatever the profile says.
    pub(super) fn is_given(&self) -> bool {
        let texts = [
            &self.issuer,
            &self.client_id,
            &self.client_secret,
            &self.scope,
        ];
        self.oauth_flow.is_some() || texts.iter().any(|text| text.is_some())
    }

    /// Those that hold for every API.
    pub(super) fn elsewhere(&self) -> Self {
        Self {
            no_keyring: self.no_keyring,
            ..Self::default()
        }
    }
}

/// It may run the profile's command for the client's secret.
pub(super) fn settings(options: &Options, profile: &Profile) -> Result<OAuth> {
    let (flags, stored) = (&options.oauth, &profile.oauth);
    let issuer = flags
        .issuer
        .as_deref()
        .map(|text| parse_address(text, None));
    let issuer = issuer.transpose().context("--oauth")?;
    // A profile's secret and endpoints belong to its own server.
    let for_another_server = OAuthSettings {
        no_keyring: stored.no_keyring,
        ..OAuthSettings::default()
    };
    let is_another = issuer.is_some() && stored.names_a_server() && issuer != stored.issuer;
    let stored = if is_another {
        &for_another_server
    } else {
        stored
    };

    let mut oauth = match (
        issuer.as_ref().or(stored.issuer.as_ref()),
        &stored.token_url,
    ) {
        (Some(issuer), _) => OAuth::discover(issuer),
        (None, Some(url)) => OAuth::with_token_url(url),
        (None, None) => bail!("OAuth needs a server: give --oauth ISSUER"),
    };
    let client_id = flags.client_id.as_ref().or(stored.client_id.as_ref());
    oauth = oauth.client_id(
        client_id
            .context("OAuth needs a client: give --client-id ID, or client_id in the profile")?,
    );
    let flow = flags.oauth_flow.or(stored.flow).unwrap_or(FlowName::Code);
    oauth = oauth.flow(match flow {
        FlowName::Code => OAuthFlow::AuthorizationCode,
        FlowName::Device => OAuthFlow::Device,
        FlowName::ClientCredentials => OAuthFlow::ClientCredentials,
    });
    let scopes = flags
        .scope
        .clone()
        .unwrap_or_else(|| stored.scopes.join(" "));
    oauth = with_endpoints(oauth.scopes(scopes.split_whitespace()), stored);
    if flags.sign_in_again {
        oauth = oauth.afresh();
    }
    if options.offline {
        return Ok(oauth);
    }
    if !flags.no_keyring
        && !stored.no_keyring
        && let Some(keyring) = Keyring::find()
    {
        oauth = oauth.store(Arc::new(keyring));
    }
    match (&flags.client_secret, &stored.client_secret) {
        (Some(secret), _) => oauth = oauth.client_secret(secret),
        (None, Some(source)) => {
            oauth = oauth.client_secret(options.terminal.fetch(source)?.expose_secret())
        }
        // A client certificate can stand in for the secret (RFC 8705).
        (None, None) => ensure!(
            flow != FlowName::ClientCredentials || options.cert.is_some() || profile.cert.is_some(),
            "the client-credentials flow needs --client-secret, or client_secret_env or \
             client_secret_command in the profile"
        ),
    }
    Ok(oauth)
}

fn with_endpoints(mut oauth: OAuth, stored: &OAuthSettings) -> OAuth {
    for (name, value) in &stored.parameters {
        oauth = oauth.parameter(name, value);
    }
    if let Some(url) = &stored.authorization_url {
        oauth = oauth.authorization_url(url);
    }
    if let Some(url) = &stored.device_url {
        oauth = oauth.device_url(url);
    }
    if let Some(url) = &stored.redirect_url {
        oauth = oauth.redirect_url(url);
    }
    oauth
}
