//! The options that every command takes.
//!
//! They live here and not in `cli`, since the browser makes sessions from them too. clap's derive
//! keeps each flag beside its field and its help.

use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::builder::TypedValueParser;
use clap::error::ErrorKind;
use clap::{Arg, Args, Command, ValueHint};

use super::{TerminalAccess, oauth::OAuthOptions};
use crate::config::{BodyStyleName, check_header, language_tag, parse_accept, parse_size};

const CREDENTIALS: &str = "Credentials";
const API: &str = "Reading and writing";
const NETWORK: &str = "Network";

// Not a doc comment, which clap would take for the description of the whole command.
#[derive(Args, Clone, Default)]
pub struct Options {
    /// Use a profile from the config file; other options override it
    #[arg(long, global = true, value_name = "NAME")]
    pub profile: Option<String>,

    /// Colours: terminal, dark, light, high-contrast, one of your own, or a file
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub theme: Option<String>,

    /// Send a header to the entry point's origin; can be repeated
    #[arg(short = 'H', long = "header", global = true, help_heading = CREDENTIALS)]
    #[arg(value_name = "NAME: VALUE", value_parser = HeaderParser)]
    pub headers: Vec<(String, String)>,

    /// Sign in with HTTP Basic, or at --login; asks for the password if it is left out
    #[arg(long, global = true, help_heading = CREDENTIALS, value_name = "USER[:PASSWORD]")]
    #[arg(conflicts_with = "bearer")]
    pub auth: Option<String>,

    /// Sign in with a bearer token; a profile can keep it out of the process list
    #[arg(long, global = true, help_heading = CREDENTIALS, value_name = "TOKEN")]
    #[arg(allow_hyphen_values = true)]
    pub bearer: Option<String>,

    /// Post the user and password of --auth here as JSON, and use the token or cookie that comes back
    #[arg(long, global = true, help_heading = CREDENTIALS, value_name = "URL")]
    #[arg(value_hint = ValueHint::Url)]
    pub login: Option<String>,

    /// Present the client certificate and private key in this PEM file
    #[arg(long, global = true, help_heading = CREDENTIALS, value_name = "FILE")]
    pub cert: Option<PathBuf>,

    #[command(flatten)]
    pub oauth: OAuthOptions,

    /// The JSON-LD context, for an API that offers none
    #[arg(long, global = true, help_heading = API, value_name = "URL|FILE")]
    #[arg(value_hint = ValueHint::FilePath)]
    pub context: Option<String>,

    /// Hydra documentation or OpenAPI, for an API that links to none
    #[arg(long, global = true, help_heading = API, value_name = "URL|FILE")]
    #[arg(value_hint = ValueHint::FilePath)]
    pub api_doc: Option<String>,

    /// Ask for turtle, trig, ntriples, nquads, rdfxml, hal, hal-forms, siren, json or a media type [default: jsonld]
    #[arg(long, global = true, help_heading = API, value_name = "FORMAT")]
    #[arg(value_parser = parse_accept)]
    pub accept: Option<String>,

    /// The shape of the bodies of writes
    #[arg(long, global = true, help_heading = API, value_name = "STYLE", ignore_case = true)]
    pub body_style: Option<BodyStyleName>,

    /// Preferred languages, best first, such as de-CH,en [default: from the locale]
    #[arg(long, global = true, help_heading = API, value_name = "TAGS")]
    #[arg(value_delimiter = ',', value_parser = language_tag)]
    pub lang: Vec<String>,

    /// Never send a write
    #[arg(long, global = true, help_heading = API)]
    pub read_only: bool,

    /// Show what was seen before, from the cache, and send nothing
    #[arg(long, global = true, help_heading = NETWORK)]
    pub offline: bool,

    /// Give up on a request after this long, such as 2.5 [default: 30]
    #[arg(long, global = true, help_heading = NETWORK, value_name = "SECONDS")]
    #[arg(value_parser = parse_timeout)]
    pub timeout: Option<Duration>,

    /// Refuse a body that is larger after decompression, such as 500k or 1GiB [default: 64MiB]
    #[arg(long, global = true, help_heading = NETWORK, value_name = "SIZE")]
    #[arg(value_parser = parse_max_size)]
    pub max_size: Option<u64>,

    /// Also trust the certificate authorities in this PEM file
    #[arg(long, global = true, help_heading = NETWORK, value_name = "FILE")]
    pub cacert: Option<PathBuf>,

    /// Do not check servers' certificates; others on the network can then read and alter requests
    #[arg(long, global = true, help_heading = NETWORK)]
    pub insecure: bool,

    /// An assistant chooses the requests, so they stay on the entry point's origin and read no file.
    #[arg(skip)]
    pub confined: bool,

    #[arg(skip)]
    pub terminal: TerminalAccess,
}

/// Shows the profile alone, since other options may hold secrets.
impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = formatter.debug_struct("Options");
        shown
            .field("profile", &self.profile)
            .finish_non_exhaustive()
    }
}

/// clap's own message for a bad value quotes it, and a header may hold a secret.
#[derive(Clone)]
struct HeaderParser;

impl TypedValueParser for HeaderParser {
    type Value = (String, String);

    fn parse_ref(
        &self,
        command: &Command,
        _: Option<&Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let text = value.to_str().context("it is not UTF-8");
        text.and_then(parse_header).map_err(|error| {
            let message = format!("invalid value for '--header <NAME: VALUE>': {error}\n");
            clap::Error::raw(ErrorKind::ValueValidation, message).with_cmd(command)
        })
    }
}

fn parse_header(text: &str) -> Result<(String, String)> {
    // Where the colon was forgotten, one inside the value would make a part of that the name.
    let (name, value) = text
        .split_once(':')
        .filter(|(name, _)| !name.trim().contains([' ', '=']))
        .context("write it as 'Name: value'")?;
    check_header(name, value)
}

fn parse_timeout(text: &str) -> Result<Duration> {
    let seconds = text.trim().trim_end_matches('s').parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|timeout| !timeout.is_zero())
        .context("give a number of seconds above 0, such as 10 or 0.5")
}

fn parse_max_size(text: &str) -> Result<u64> {
    let bytes = parse_size(text)?;
    ensure!(bytes > 0, "give a size above 0");
    Ok(bytes)
}
