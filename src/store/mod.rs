//! What is kept between runs: history, bookmarks, chosen columns and drafts.
//!
//! Several copies of the program may run at once, so nothing is held in memory: each call reads or
//! changes its file. What an earlier release stored must stay readable.

mod columns;
mod file;

#[cfg(test)]
mod tests;

use std::path::PathBuf;

use anyhow::{Context, Result};
use hydra_ld_client::mask_secrets;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};
use url::{Position, Url};

pub use self::columns::ColumnChoice;
use self::file::StoredFile;
use crate::config::Paths;

const HISTORY_LENGTH: usize = 1000;
/// In characters. A title is a server's text, and can be of any length.
const LONGEST_TITLE: usize = 200;

/// A page that was seen or bookmarked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Visit {
    pub url: String,
    pub title: Option<String>,
    /// The entry point of the API that it was reached from.
    pub entrypoint: String,
    /// The profile that was in use. Several may share an entry point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
}

impl Visit {
    fn storable(self) -> Result<Self> {
        let shorten = |title: String| title.chars().take(LONGEST_TITLE).collect();
        Ok(Self {
            url: without_userinfo(&self.url)?,
            title: self.title.map(shorten),
            entrypoint: without_userinfo(&self.entrypoint)?,
            profile: self.profile,
        })
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Visits {
    /// Newest first.
    visits: Vec<Visit>,
}

#[derive(Default, Serialize, Deserialize)]
struct Draft {
    draft: Option<Value>,
}

/// The user's stored state. Every call blocks, and is safe beside other running copies.
///
/// A call that meets a damaged file sets it aside, goes on as if it were empty, and returns an
/// error that says so. A file from a newer release is left alone, and calls on it fail.
#[derive(Clone, Debug)]
pub struct Store {
    history: StoredFile,
    bookmarks: StoredFile,
    columns: StoredFile,
    drafts: PathBuf,
}

impl Store {
    pub fn new(paths: &Paths) -> Self {
        Self {
            history: StoredFile::new(paths.state_dir(), "history.json"),
            bookmarks: StoredFile::new(paths.data_dir(), "bookmarks.json"),
            columns: StoredFile::new(paths.data_dir(), "columns.json"),
            drafts: paths.state_dir().join("drafts"),
        }
    }

    /// The latest visit to each URL, newest first.
    pub fn history(&self) -> Result<Vec<Visit>> {
        Ok(self.history.read::<Visits>()?.visits)
    }

    pub fn record(&self, visit: Visit) -> Result<()> {
        let visit = visit.storable()?;
        self.history.update(|Visits { visits }| {
            visits.retain(|earlier| earlier.url != visit.url);
            visits.insert(0, visit);
            visits.truncate(HISTORY_LENGTH);
        })
    }

    /// Newest first.
    pub fn bookmarks(&self) -> Result<Vec<Visit>> {
        Ok(self.bookmarks.read::<Visits>()?.visits)
    }

    /// Adds or removes the bookmark for a URL, and tells whether there is one now.
    pub fn toggle_bookmark(&self, visit: Visit) -> Result<bool> {
        let visit = visit.storable()?;
        self.bookmarks.update(|Visits { visits }| {
            let found = visits.iter().position(|each| each.url == visit.url);
            if let Some(index) = found {
                visits.remove(index);
            } else {
                visits.insert(0, visit);
            }
            found.is_none()
        })
    }

    pub fn draft(&self, key: &str) -> Result<Option<Value>> {
        Ok(self.draft_file(key).read::<Draft>()?.draft)
    }

    pub fn save_draft(&self, key: &str, value: &Value) -> Result<()> {
        let replace = |stored: &mut Draft| stored.draft = Some(value.clone());
        self.draft_file(key).update(replace)
    }

    pub fn discard_draft(&self, key: &str) -> Result<()> {
        self.draft_file(key).remove::<Draft>()
    }

    /// Only a digest of the key reaches the disk, so the key can be any text.
    fn draft_file(&self, key: &str) -> StoredFile {
        StoredFile::new(&self.drafts, &format!("{:x}.json", Sha256::digest(key)))
    }
}

/// Whether a URL has a secret among its parameters, and so must stay out of the history.
pub fn has_secret(url: &Url) -> bool {
    let after_host = &url[Position::BeforePath..];
    mask_secrets(after_host) != after_host
}

fn without_userinfo(text: &str) -> Result<String> {
    let mut url = Url::parse(text).context("only absolute URLs can be stored")?;
    // These fail only for a URL that cannot have userinfo.
    let _ = url.set_password(None);
    let _ = url.set_username("");
    Ok(url.into())
}
