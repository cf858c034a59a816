//! From the options and the config to a client for one API.
//!
//! The commands make one session and the browser one for each API that it opens, so this module
//! knows neither.

mod connection;
mod keyring;
mod language;
mod login;
mod oauth;
mod options;
mod programs;
mod prompt;
mod terminal;

#[cfg(test)]
mod tests;

use anyhow::{Result, anyhow};
use hydra_ld_client::{BodyStyle, Client, Settings, SignInMethod, Url};

pub use self::connection::unencrypted;
pub use self::options::Options;
pub use self::programs::open_in_web_browser;
pub use self::terminal::{Question, TerminalAccess};
use crate::config::{BodyStyleName, Config, Paths};
use crate::wording::with_advice;

/// What the user has set up, from which sessions are made.
#[derive(Clone)]
pub struct Setup {
    pub options: Options,
    pub config: Config,
    pub paths: Paths,
}

#[derive(Clone)]
pub struct Session {
    pub client: Client,
    /// The address to open first.
    pub start: Url,
    pub profile: Option<String>,
    pub warnings: Vec<String>,
    pub sign_in: Option<ConfiguredSignIn>,
}

/// The login or the OAuth client that the options or the profile name.
#[derive(Clone, Debug)]
pub struct ConfiguredSignIn {
    pub method: SignInMethod,
    /// It is still to be done, before the first request. A login without a user is only offered.
    pub is_due: bool,
}

impl Session {
    pub fn has_due_sign_in(&self) -> bool {
        self.sign_in.as_ref().is_some_and(|sign_in| sign_in.is_due)
    }

    /// The sign-in as it stands. If it is due, the caller is to do it, and it is due no longer.
    pub fn claim_sign_in(&mut self) -> Option<ConfiguredSignIn> {
        let sign_in = self.sign_in.as_mut()?;
        let claimed = sign_in.clone();
        sign_in.is_due = false;
        Some(claimed)
    }
}

impl Setup {
    /// Reads the user's config.
    pub fn load(options: Options) -> Result<Setup> {
        let paths = Paths::discover()?;
        let config = Config::load(&paths)?;
        Ok(Setup {
            options,
            config,
            paths,
        })
    }

    /// A session for `address`, or for the profile's entry point. `None` if there is neither.
    ///
    /// It may ask for a password or run a token command, unless the options say that the terminal
    /// is taken. Then it fails with a [`Question`].
    pub fn connect(&self, address: Option<&str>) -> Result<Option<Session>> {
        let connection = self.options.resolve(&self.config, &self.paths, address)?;
        let (Some(start), Some(home)) = (connection.address, connection.home) else {
            return Ok(None);
        };
        let body_style = connection.body_style.map(|style| match style {
            BodyStyleName::Jsonld => BodyStyle::JsonLd,
            BodyStyleName::Plain => BodyStyle::Plain,
            BodyStyleName::Expanded => BodyStyle::Expanded,
        });
        let settings = Settings::default()
            .network(connection.network)
            .context(connection.context)
            .documentation(connection.api_doc)
            .body_style(body_style)
            .languages(connection.languages);
        Ok(Some(Session {
            client: Client::new(&home, settings).map_err(|error| anyhow!(with_advice(error)))?,
            start,
            profile: self.options.profile.clone(),
            warnings: connection.warnings,
            sign_in: connection.sign_in,
        }))
    }

    /// The setup for another API than the one the options were given for: no credentials, and no checks waived.
    pub fn elsewhere(&self) -> Setup {
        let Options {
            theme,
            lang,
            read_only,
            offline,
            timeout,
            max_size,
            cacert,
            ..
        } = self.options.clone();
        Setup {
            options: Options {
                theme,
                lang,
                read_only,
                offline,
                timeout,
                max_size,
                cacert,
                oauth: self.options.oauth.elsewhere(),
                ..Options::default()
            },
            ..self.clone()
        }
    }
}
