//! Laying the options over their profile and the environment.
//!
//! The hard part is where credentials may go. They belong to the profile's entry point if it has
//! one, and else to the address, so opening another address with a profile cannot leak them.

use anyhow::{Context, Result};
use hydra_ld_client::{Network, is_loopback};
use url::Url;

use super::login::{Proof, Userinfo};
use super::{ConfiguredSignIn, Options, language, login};
use crate::config::{BodyStyleName, Config, Location, Paths, Profile, parse_address};

/// What the options, the profile and the environment add up to. Its URLs have no userinfo.
#[derive(Clone, Debug)]
pub struct Connection {
    /// What to open: the address that was given, or else the profile's entry point.
    pub address: Option<Url>,
    /// Whose origin gets the credentials: the profile's entry point, or else the address.
    pub home: Option<Url>,
    pub network: Network,
    pub sign_in: Option<ConfiguredSignIn>,
    pub context: Option<Url>,
    pub api_doc: Option<Url>,
    pub body_style: Option<BodyStyleName>,
    /// BCP 47 tags, best first.
    pub languages: Vec<String>,
    pub warnings: Vec<String>,
}

impl Options {
    /// Lays these options over their profile.
    ///
    /// It may ask for a password or run the profile's command, so the terminal must be free.
    pub fn resolve(
        &self,
        config: &Config,
        paths: &Paths,
        address: Option<&str>,
    ) -> Result<Connection> {
        let no_profile = Profile::default();
        let named = self.profile.as_deref().map(|name| config.profile(name));
        let profile = named.transpose()?.unwrap_or(&no_profile);

        let mut entrypoint = profile.entrypoint.clone();
        let stored_login = entrypoint.as_mut().and_then(login::take_userinfo);
        let typed = address.map(|text| parse_address(text, entrypoint.as_ref()));
        let mut address = typed.transpose()?;
        let typed_login = address.as_mut().and_then(login::take_userinfo);
        let home = entrypoint.or_else(|| address.clone());
        let address = address.or_else(|| home.clone());
        let is_trusted = address.as_ref().is_none_or(|address| {
            let mut trusted = home.iter().chain(&profile.trusted_origins);
            trusted.any(|each| each.origin() == address.origin())
        });

        let base = home.as_ref();
        let context = locate("--context", &self.context, &profile.context, base)?;
        let api_doc = locate("--api-doc", &self.api_doc, &profile.api_doc, base)?;

        let languages =
            language::preferred(&self.lang, &profile.lang, |name| std::env::var(name).ok());
        let mut network = self.network(config, paths, profile, &languages);
        // Last, so that nobody types a password only to be told of a mistake.
        let userinfo = Userinfo {
            typed: if is_trusted { typed_login } else { None },
            stored: stored_login,
        };
        let mut sign_in = None;
        match login::choose(self, userinfo, profile, base)? {
            Proof::None => {}
            Proof::Credentials(credentials) => network = network.credentials(credentials),
            Proof::SignIn(method) => {
                sign_in = Some(ConfiguredSignIn {
                    method,
                    is_due: true,
                })
            }
            Proof::Offered(method) => {
                sign_in = Some(ConfiguredSignIn {
                    method,
                    is_due: false,
                })
            }
        }
        Ok(Connection {
            warnings: risks(
                &network,
                sign_in.as_ref(),
                address.as_ref(),
                is_trusted,
                profile,
            ),
            body_style: self.body_style.or(profile.body_style),
            address,
            home,
            network,
            sign_in,
            context,
            api_doc,
            languages,
        })
    }

    /// Everything but the credentials.
    fn network(
        &self,
        config: &Config,
        paths: &Paths,
        profile: &Profile,
        languages: &[String],
    ) -> Network {
        let mut network = Network::default()
            .cache_dir(paths.cache_dir())
            .netrc(paths.netrc_file())
            .offline(self.offline)
            .confined(self.confined)
            .read_only(self.read_only || profile.read_only)
            .insecure(self.insecure || profile.insecure);
        let inherited = profile
            .headers
            .iter()
            .filter(|(name, _)| !self.sets_header(name));
        for (name, value) in inherited.chain(&self.headers) {
            network = network.header(name, value);
        }
        for origin in &profile.trusted_origins {
            network = network.trust(origin);
        }
        if let Some(file) = self.cacert.as_ref().or(profile.cacert.as_ref()) {
            network = network.ca_certificate(file);
        }
        if let Some(file) = self.cert.as_ref().or(profile.cert.as_ref()) {
            network = network.client_certificate(file);
        }
        if let Some(ranges) = language::accept_header(languages) {
            network = network.language(ranges);
        }
        if let Some(media_type) = self.accept.as_ref().or(profile.accept.as_ref()) {
            network = network.accept(media_type);
        }
        if let Some(timeout) = self.timeout {
            network = network.timeout(timeout);
        }
        if let Some(bytes) = self.max_size {
            network = network.max_size(bytes);
        }
        if let Some(bytes) = config.cache_size() {
            network = network.cache_size(bytes);
        }
        network
    }

    pub(super) fn sets_header(&self, name: &str) -> bool {
        let mut names = self.headers.iter().map(|(name, _)| name);
        names.any(|each| each.eq_ignore_ascii_case(name))
    }
}

/// The document that a flag names, or else the profile.
fn locate(
    flag: &'static str,
    typed: &Option<String>,
    stored: &Option<Location>,
    base: Option<&Url>,
) -> Result<Option<Url>> {
    let mut url = match (typed, stored) {
        (Some(text), _) => parse_address(text, base).context(flag)?,
        (None, Some(location)) => location.resolve(base)?,
        (None, None) => return Ok(None),
    };
    login::take_userinfo(&mut url);
    Ok(Some(url))
}

/// What the user should know before the first request. `is_trusted` says whether credentials go
/// to the address.
fn risks(
    network: &Network,
    sign_in: Option<&ConfiguredSignIn>,
    address: Option<&Url>,
    is_trusted: bool,
    profile: &Profile,
) -> Vec<String> {
    let mut warnings = Vec::new();
    if network.is_offline() {
        return warnings;
    }
    if network.is_insecure() {
        warnings.push("Server certificates are not checked (--insecure)".to_owned());
    }
    let sign_in = sign_in.filter(|sign_in| sign_in.is_due);
    warnings.extend(sign_in.and_then(|sign_in| unencrypted(sign_in.method.url())));
    let Some(address) = address.filter(|url| url.scheme() != "file") else {
        return warnings;
    };
    let origin = address.origin().ascii_serialization();
    if !is_trusted {
        warnings.push(format!(
            "{origin} gets no credentials or headers: it is neither the entry point nor among \
             the trusted_origins of the profile {}",
            profile.name
        ));
    } else if let Some(warning) = unencrypted(address)
        && (sign_in.is_some() || network.has_credentials_for(address))
    {
        warnings.push(warning);
    }
    warnings.dedup();
    warnings
}

/// The warning for credentials that go to `url`, if others could read them on the way.
pub fn unencrypted(url: &Url) -> Option<String> {
    let origin = url.origin().ascii_serialization();
    (url.scheme() == "http" && !is_loopback(url))
        .then(|| format!("Credentials go to {origin} unencrypted"))
}
