//! A private JSON file with a format version, changed under a lock and replaced atomically.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The format that this release reads and writes.
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Version {
    version: u64,
}

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u64,
    #[serde(flatten)]
    content: &'a T,
}

enum Content<T> {
    Missing,
    Whole(T),
    Damaged(String),
}

#[derive(Clone, Debug)]
pub(super) struct StoredFile {
    dir: PathBuf,
    path: PathBuf,
}

impl StoredFile {
    pub fn new(dir: &Path, name: &str) -> Self {
        let (dir, path) = (dir.to_owned(), dir.join(name));
        Self { dir, path }
    }

    /// Takes no lock unless the file is damaged, since it is only ever replaced whole.
    pub fn read<T: DeserializeOwned + Default>(&self) -> Result<T> {
        match self.inspect()? {
            Content::Missing => Ok(T::default()),
            Content::Whole(content) => Ok(content),
            Content::Damaged(_) => {
                let _lock = self.lock()?;
                let (content, damage) = self.read_or_set_aside()?;
                fail_if_damaged(content, damage)
            }
        }
    }

    pub fn update<T, R>(&self, change: impl FnOnce(&mut T) -> R) -> Result<R>
    where
        T: Serialize + DeserializeOwned + Default,
    {
        let _lock = self.lock()?;
        let (mut content, damage) = self.read_or_set_aside()?;
        let result = change(&mut content);
        self.replace(&content)
            .with_context(|| self.failure_to("write"))?;
        fail_if_damaged(result, damage)
    }

    pub fn remove<T: DeserializeOwned + Default>(&self) -> Result<()> {
        if !self.path.exists() {
            return Ok(());
        }
        let _lock = self.lock()?;
        let (_, damage) = self.read_or_set_aside::<T>()?;
        match fs::remove_file(&self.path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(error).context(self.failure_to("remove"))
            }
            _ => fail_if_damaged((), damage),
        }
    }

    fn inspect<T: DeserializeOwned>(&self) -> Result<Content<T>> {
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Content::Missing),
            other => other.with_context(|| self.failure_to("read"))?,
        };
        // An editor may have added a byte-order mark.
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let content = match serde_json::from_slice(json) {
            Ok(Version { version }) if version > VERSION => {
                bail!(
                    "{} is in format {version}, from a newer hydra-tui, and was left as it is",
                    self.path.display()
                )
            }
            other => other.and_then(|_| serde_json::from_slice(json)),
        };
        Ok(content.map_or_else(|error| Content::Damaged(error.to_string()), Content::Whole))
    }

    /// The content, and what to tell the user if it had to be given up. Needs the lock.
    fn read_or_set_aside<T>(&self) -> Result<(T, Option<anyhow::Error>)>
    where
        T: DeserializeOwned + Default,
    {
        let cause = match self.inspect()? {
            Content::Missing => return Ok((T::default(), None)),
            Content::Whole(content) => return Ok((content, None)),
            Content::Damaged(cause) => cause,
        };
        let aside = (1..u32::MAX)
            .map(|number| self.path.with_extension(format!("damaged-{number}")))
            .find(|candidate| !candidate.exists())
            .with_context(|| self.failure_to("set aside"))?;
        fs::rename(&self.path, &aside).with_context(|| self.failure_to("set aside"))?;
        let (path, aside) = (self.path.display(), aside.display());
        let damage = anyhow!("{path} was damaged ({cause}) and has been set aside as {aside}");
        Ok((T::default(), Some(damage)))
    }

    fn replace<T: Serialize>(&self, content: &T) -> io::Result<()> {
        let version = VERSION;
        let json = serde_json::to_string_pretty(&Versioned { version, content })? + "\n";
        // A temporary file is private to the user from the start.
        let mut file = tempfile::NamedTempFile::new_in(&self.dir)?;
        file.write_all(json.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(&self.path)?;
        Ok(())
    }

    /// Locks the folder until the result is dropped. The file itself cannot carry the lock,
    /// since it is replaced.
    fn lock(&self) -> Result<File> {
        let (mut folder, mut options) = (DirBuilder::new(), OpenOptions::new());
        #[cfg(unix)]
        {
            use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
            folder.mode(0o700);
            options.mode(0o600);
        }
        let created = folder.recursive(true).create(&self.dir);
        created
            .and_then(|()| {
                options
                    .create(true)
                    .append(true)
                    .open(self.dir.join(".lock"))
            })
            .and_then(|file| file.lock().map(|()| file))
            .with_context(|| self.failure_to("write"))
    }

    fn failure_to(&self, verb: &str) -> String {
        format!("cannot {verb} {}", self.path.display())
    }
}

/// The work is done either way, but the user must hear that a file was set aside.
fn fail_if_damaged<T>(result: T, damage: Option<anyhow::Error>) -> Result<T> {
    match damage {
        Some(damage) => Err(damage),
        None => Ok(result),
    }
}
