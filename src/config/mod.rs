//! What the user has set up: the config file, its profiles, and themes.
//!
//! These files are only ever read. An unknown key is an error, since a misspelt `read_only` must
//! not pass for a setting that holds.

mod accept;
mod address;
mod paths;
mod profile;
mod secret;
mod sign_in;
mod source;
mod theme;
mod values;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow};

use self::source::{Setting, Source};

pub use self::accept::parse_accept;
pub use self::address::parse_address;
pub use self::paths::Paths;
pub use self::profile::{BodyStyleName, Location, Profile, StoredCredentials};
pub use self::secret::SecretSource;
pub use self::sign_in::{FlowName, LoginSettings, OAuthSettings};
pub use self::theme::Theme;
pub use self::values::{check_header, language_tag, parse_interval, parse_size};

const KEYS: &[&str] = &[
    "version",
    "theme",
    "mouse",
    "cache_size",
    "live",
    "poll_interval",
    "keys",
    "profiles",
];

/// One line of `[keys]`, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyBinding {
    pub action: String,
    pub keys: Vec<String>,
    pub line: usize,
}

/// The content of `config.toml`.
#[derive(Clone, Debug)]
pub struct Config {
    file: PathBuf,
    theme: Option<String>,
    mouse: bool,
    cache_size: Option<u64>,
    live: bool,
    poll_interval: Duration,
    keys: Vec<KeyBinding>,
    profiles: Vec<Profile>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            file: PathBuf::from("config.toml"),
            theme: None,
            mouse: true,
            cache_size: None,
            live: true,
            poll_interval: Duration::from_secs(5),
            keys: Vec::new(),
            profiles: Vec::new(),
        }
    }
}

impl Config {
    /// Reads the config file. Without one, everything has its default.
    pub fn load(paths: &Paths) -> Result<Self> {
        let mut config = Self {
            file: paths.config_file(),
            ..Self::default()
        };
        let Some(source) = Source::read(&config.file)? else {
            return Ok(config);
        };
        for setting in source.settings()? {
            match setting.name() {
                "theme" => config.theme = Some(read_theme(&setting, paths)?),
                "mouse" => config.mouse = setting.boolean()?,
                "cache_size" => config.cache_size = Some(setting.size()?),
                "live" => config.live = setting.boolean()?,
                "poll_interval" => config.poll_interval = setting.interval()?,
                "keys" => config.keys = setting.each(read_binding)?,
                "profiles" => config.profiles = setting.each(Profile::read)?,
                _ => return Err(setting.unknown(KEYS)),
            }
        }
        Ok(config)
    }

    /// The name or path to give to [`Theme::load`].
    pub fn theme(&self) -> Option<&str> {
        self.theme.as_deref()
    }

    pub fn mouse(&self) -> bool {
        self.mouse
    }

    pub fn cache_size(&self) -> Option<u64> {
        self.cache_size
    }

    /// Whether the browser uses a trusted hub unasked.
    pub fn live(&self) -> bool {
        self.live
    }

    pub fn poll_interval(&self) -> Duration {
        self.poll_interval
    }

    /// In the order of the file.
    pub fn keys(&self) -> &[KeyBinding] {
        &self.keys
    }

    /// In the order of the file.
    pub fn profiles(&self) -> &[Profile] {
        &self.profiles
    }

    pub fn profile(&self, name: &str) -> Result<&Profile> {
        let found = self.profiles.iter().find(|profile| profile.name == name);
        found.ok_or_else(|| {
            let names: Vec<_> = self.profiles.iter().map(|each| &*each.name).collect();
            let file = self.file.display();
            match names.join(", ").as_str() {
                "" => anyhow!("there is no profile {name:?}; add [profiles.{name}] to {file}"),
                known => anyhow!("there is no profile {name:?} in {file}, only {known}"),
            }
        })
    }

    /// An error about something in the config file, worded like those of [`Config::load`].
    pub fn mistake(
        &self,
        line: usize,
        key: &str,
        message: impl std::fmt::Display,
    ) -> anyhow::Error {
        source::Position::new(&self.file, line, key).mistake(message)
    }
}

fn read_theme(setting: &Setting, paths: &Paths) -> Result<String> {
    let mut name = setting.text()?;
    if theme::is_path(&name) {
        name = setting.path()?.to_string_lossy().into_owned();
    }
    setting.check(theme::locate(&name, paths))?;
    Ok(name)
}

fn read_binding(setting: &Setting) -> Result<KeyBinding> {
    Ok(KeyBinding {
        action: setting.name().to_owned(),
        keys: setting.texts()?,
        line: setting.position().line,
    })
}

/// A path as a user writes it: `~` is the home folder, and a relative one starts at `dir`.
pub fn expand_path(text: &str, dir: &Path) -> PathBuf {
    match (Path::new(text).strip_prefix("~"), etcetera::home_dir()) {
        (Ok(rest), Ok(home)) => home.join(rest),
        _ => dir.join(text),
    }
}
