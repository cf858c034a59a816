//! What imports have sent to one collection, so that no row is sent twice.
//!
//! A row is known by a digest of its values, not by its file or line: after an interruption, people
//! mend the file, sort it and save it under another name. An entry reaches the disk before its row
//! is sent, so a kill at any moment leaves the row either unsent or marked as unknown.
//!
//! The file has a line with its version, then a line of JSON for each entry. The last for a row counts.

use std::collections::{HashMap, HashSet};
use std::fs::{self, DirBuilder, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

const VERSION: u64 = 1;
/// How long the rows of a finished import are remembered.
const KEPT_SECONDS: i64 = 30 * 86_400;

#[derive(Serialize, Deserialize)]
struct Head {
    version: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// It may or may not have taken effect.
    Sent,
    Done,
    /// It is known to have had no effect.
    Refused,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    /// The digest of the row.
    pub row: String,
    pub state: State,
    pub creates: bool,
    /// The resource, where it is known.
    pub id: Option<String>,
    pub line: usize,
    /// The digests of the file's path and of its content.
    pub path: String,
    pub content: String,
    /// How many rows of that file were still to be created after this one.
    pub left: usize,
    /// Whether its import has run to the end with every row done.
    pub is_finished: bool,
    /// Seconds since 1970.
    pub time: i64,
}

pub struct Journal {
    path: PathBuf,
    /// Each with its position in the file.
    entries: HashMap<String, (usize, Entry)>,
    count: usize,
    /// The file to append to, and the lock that keeps other imports out. A dry run has neither.
    files: Option<(File, File)>,
}

pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    let digest = Sha256::digest(bytes);
    digest
        .iter()
        .take(16)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

impl Journal {
    /// Reads the journal of `collection`, and changes nothing.
    pub fn read(state_dir: &Path, collection: &str) -> Result<Journal> {
        let mut journal = Journal {
            path: journal_path(state_dir, collection),
            entries: HashMap::new(),
            count: 0,
            files: None,
        };
        let shown = journal.path.display().to_string();
        let bytes = match fs::read(&journal.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(journal),
            other => other.with_context(|| format!("cannot read {shown}"))?,
        };
        let damaged = || {
            format!(
                "{shown}, the record of earlier imports, is damaged. Check which rows the server has, then remove it"
            )
        };
        // A line without its end was being written when the process died. What it would announce was not begun.
        let mut lines = bytes
            .split_inclusive(|byte| *byte == b'\n')
            .filter(|line| line.ends_with(b"\n"));
        let Head { version } =
            serde_json::from_slice(lines.next().unwrap_or_default()).with_context(damaged)?;
        if version > VERSION {
            bail!("{shown} is in format {version}, from a newer hydra-tui, and was left as it is");
        }
        for line in lines {
            journal.remember(serde_json::from_slice(line).with_context(damaged)?);
        }
        Ok(journal)
    }

    /// Reads the journal and holds it for this import.
    pub fn open(state_dir: &Path, collection: &str) -> Result<Journal> {
        let path = journal_path(state_dir, collection);
        let cannot_write = || {
            format!(
                "cannot write {}, which records the rows that are sent",
                path.display()
            )
        };
        let lock = open_lock(&path).with_context(cannot_write)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => bail!("another import into {collection} is running"),
            Err(TryLockError::Error(error)) => return Err(error).with_context(cannot_write),
        }
        let mut journal = Journal::read(state_dir, collection)?;
        let file = journal.rewrite().with_context(cannot_write)?;
        journal.files = Some((file, lock));
        Ok(journal)
    }

    pub fn get(&self, row: &str) -> Option<&Entry> {
        self.entries.get(row).map(|(_, entry)| entry)
    }

    /// The rows that unfinished imports of this file may have created, oldest first. The file is known
    /// by its `path` or, if it has been renamed, by one of its `rows`.
    pub fn unfinished(&self, path: &str, rows: &HashSet<&str>) -> Vec<&Entry> {
        let mut entries = self.in_order();
        entries.retain(|entry| entry.creates && !entry.is_finished);
        let shared = entries
            .iter()
            .filter(|entry| rows.contains(entry.row.as_str()));
        let paths: HashSet<&str> = shared.map(|entry| entry.path.as_str()).collect();
        let is_of_this_file =
            |entry: &Entry| entry.path == path || paths.contains(entry.path.as_str());
        entries
            .into_iter()
            .filter(|entry| is_of_this_file(entry) && entry.state != State::Refused)
            .collect()
    }

    /// The digests of the earlier contents of the file at `path`, of which it has every row and more.
    pub fn outgrown(&self, path: &str, rows: &HashSet<&str>) -> HashSet<&str> {
        if rows.iter().all(|row| self.entries.contains_key(*row)) {
            return HashSet::new();
        }
        let mut entries = self.in_order();
        entries.retain(|entry| entry.creates && entry.path == path);
        let mut contents: HashSet<&str> =
            entries.iter().map(|entry| entry.content.as_str()).collect();
        for entry in entries {
            if !rows.contains(entry.row.as_str()) {
                contents.remove(entry.content.as_str());
            }
        }
        contents
    }

    /// Returns once the entry is on the disk.
    pub fn record(&mut self, entry: Entry) -> Result<()> {
        if let Some((file, _)) = &mut self.files {
            let written = write_line(file, &entry).and_then(|()| file.sync_data());
            written.with_context(|| format!("cannot write {}", self.path.display()))?;
        }
        self.remember(entry);
        Ok(())
    }

    /// Ends the import of the file at `path`, which has these `rows`. Only what it created, or may have, is still of use.
    pub fn finish(&mut self, path: &str, rows: &HashSet<&str>) -> Result<()> {
        self.entries.retain(|row, (_, entry)| {
            let is_over = entry.path == path || rows.contains(row.as_str());
            entry.is_finished |= is_over;
            !is_over || (entry.creates && entry.state != State::Refused)
        });
        if let Some((_, lock)) = self.files.take() {
            let file = self
                .rewrite()
                .with_context(|| format!("cannot write {}", self.path.display()))?;
            self.files = Some((file, lock));
        }
        Ok(())
    }

    fn remember(&mut self, entry: Entry) {
        self.count += 1;
        self.entries.insert(entry.row.clone(), (self.count, entry));
    }

    fn in_order(&self) -> Vec<&Entry> {
        let mut entries: Vec<&(usize, Entry)> = self.entries.values().collect();
        entries.sort_by_key(|(position, _)| *position);
        entries.into_iter().map(|(_, entry)| entry).collect()
    }

    /// Replaces the file in one step, without the entries that no longer count.
    fn rewrite(&mut self) -> io::Result<File> {
        let oldest = jiff::Timestamp::now().as_second() - KEPT_SECONDS;
        self.entries
            .retain(|_, (_, entry)| !entry.is_finished || entry.time >= oldest);
        let mut text = Vec::new();
        write_line(&mut text, &Head { version: VERSION })?;
        for entry in self.in_order() {
            write_line(&mut text, entry)?;
        }
        let folder = self.path.parent().unwrap_or(&self.path);
        // A temporary file is private to the user from the start.
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(&text)?;
        file.as_file().sync_all()?;
        let file = file.persist(&self.path)?;
        // The new name must outlast a power cut too. Not every system can open a folder.
        if let Ok(folder) = File::open(folder) {
            let _ = folder.sync_all();
        }
        Ok(file)
    }
}

fn journal_path(state_dir: &Path, collection: &str) -> PathBuf {
    state_dir
        .join("imports")
        .join(digest(collection) + ".jsonl")
}

fn write_line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    out.write_all((serde_json::to_string(value)? + "\n").as_bytes())
}

/// The journal itself cannot carry the lock, since it is replaced.
fn open_lock(journal: &Path) -> io::Result<File> {
    let mut folder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder
        .recursive(true)
        .create(journal.parent().unwrap_or(journal))?;
    OpenOptions::new()
        .create(true)
        .append(true)
        .open(journal.with_extension("lock"))
}
