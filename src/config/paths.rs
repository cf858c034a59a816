//! Where the user's files are.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use etcetera::BaseStrategy;

const APP: &str = "hydra-tui";

/// The program's folders. None is created until something is saved in it.
#[derive(Clone, Debug)]
pub struct Paths {
    config: PathBuf,
    cache: PathBuf,
    data: PathBuf,
    state: PathBuf,
    netrc: PathBuf,
}

impl Paths {
    /// The XDG folders of this user, or their counterparts on Windows.
    pub fn discover() -> Result<Self> {
        let base = etcetera::choose_base_strategy().context("cannot find the home folder")?;
        let netrc = std::env::var_os("NETRC").filter(|path| !path.is_empty());
        Ok(Self {
            config: base.config_dir().join(APP),
            cache: base.cache_dir().join(APP),
            data: base.data_dir().join(APP),
            state: base
                .state_dir()
                .unwrap_or_else(|| base.data_dir())
                .join(APP),
            netrc: netrc.map_or_else(|| base.home_dir().join(".netrc"), PathBuf::from),
        })
    }

    /// The default layout with `dir` as the home folder, whatever the environment says.
    pub fn under(dir: impl AsRef<Path>) -> Self {
        let dir = dir.as_ref();
        Self {
            config: dir.join(".config").join(APP),
            cache: dir.join(".cache").join(APP),
            data: dir.join(".local/share").join(APP),
            state: dir.join(".local/state").join(APP),
            netrc: dir.join(".netrc"),
        }
    }

    pub fn config_file(&self) -> PathBuf {
        self.config.join("config.toml")
    }

    pub fn themes_dir(&self) -> PathBuf {
        self.config.join("themes")
    }

    pub fn cache_dir(&self) -> &Path {
        &self.cache
    }

    /// For what the user chose to keep: bookmarks.
    pub fn data_dir(&self) -> &Path {
        &self.data
    }

    /// For what accumulates with use: history and drafts.
    pub fn state_dir(&self) -> &Path {
        &self.state
    }

    pub fn netrc_file(&self) -> &Path {
        &self.netrc
    }
}
