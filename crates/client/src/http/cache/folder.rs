//! The cache's files: where they are, and how their total size is capped.
//!
//! An entry is `http-v1/ab/<digest of the URL>-<digest of the identity>`. It appears by a rename
//! and is never changed in place, so running copies share the folder without locks.

use std::fs::{self, DirBuilder, DirEntry, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use bytes::Bytes;
use sha2::{Digest, Sha256};
use url::Url;

const ROOT: &str = "http-v1";
const TALLY: &str = "tally";
const UNFINISHED: &str = ".unfinished-";
/// Hexadecimal digits of each digest in a file name.
const DIGITS: usize = 32;
/// Files take up whole blocks, and are counted so.
const BLOCK: u64 = 4096;

/// The file name for one URL as one identity sees it.
#[derive(Clone, PartialEq)]
pub(in crate::http) struct Key(String);

impl Key {
    pub fn new(url: &Url, identity: &[u8]) -> Self {
        let both = digest(&[url.as_str().as_bytes(), identity].concat());
        Self(format!("{}-{both}", digest(url.as_str().as_bytes())))
    }

    /// Another name for the same URL, for requests that also have `detail`.
    pub fn narrowed(&self, detail: &[u8]) -> Self {
        Self(format!(
            "{}-{}",
            &self.0[..DIGITS],
            digest(&[self.0.as_bytes(), detail].concat())
        ))
    }
}

fn digest(bytes: &[u8]) -> String {
    let mut digits = format!("{:x}", Sha256::digest(bytes));
    digits.truncate(DIGITS);
    digits
}

pub(super) struct Folder {
    root: PathBuf,
    cap: u64,
}

struct CacheFile {
    path: PathBuf,
    size: u64,
    used: SystemTime,
}

impl Folder {
    pub fn new(dir: &Path, cap: u64) -> Self {
        let root = dir.join(ROOT);
        Self { root, cap }
    }

    pub fn path(&self) -> &Path {
        &self.root
    }

    pub fn open(&self, key: &Key) -> io::Result<File> {
        File::open(self.file(key))
    }

    pub fn store(&self, key: &Key, parts: &[Bytes]) -> io::Result<()> {
        let size: u64 = parts.iter().map(|part| part.len() as u64).sum();
        if size > self.cap / 2 {
            // It would push out most other entries.
            return self.remove(key);
        }
        let shard = self.shard(&key.0);
        create_private_dir(&shard)?;
        // A temporary file is private to the user from the start.
        let mut file = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .tempfile_in(&shard)?;
        parts.iter().try_for_each(|part| file.write_all(part))?;
        // Another copy may have cleared the cache meanwhile.
        unless_absent(
            file.persist(self.file(key))
                .map(drop)
                .map_err(|failed| failed.error),
        )?;
        self.count(size)
    }

    pub fn remove(&self, key: &Key) -> io::Result<()> {
        unless_absent(fs::remove_file(self.file(key)))
    }

    /// Removes a URL's entries for all identities.
    pub fn remove_url(&self, url: &Url) -> io::Result<()> {
        let prefix = digest(url.as_str().as_bytes());
        children(&self.shard(&prefix), |name| name.starts_with(&prefix))?
            .iter()
            .try_for_each(|entry| unless_absent(fs::remove_file(entry.path())))
    }

    /// Removes all entries, and returns their size.
    pub fn clear(&self) -> io::Result<u64> {
        let mut freed = 0;
        for stored in self.scan()? {
            unless_absent(fs::remove_file(&stored.path))?;
            freed += stored.size;
        }
        unless_absent(fs::remove_file(self.root.join(TALLY)))?;
        Ok(freed)
    }

    /// Notes that `size` bytes were written, and makes room after each eighth of the cap.
    ///
    /// The tally grows by a byte for each block. Appending is atomic, so running copies count
    /// together, and only rarely does a request pay for a look at the whole folder.
    fn count(&self, size: u64) -> io::Result<()> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let path = self.root.join(TALLY);
        let mut tally = options.create(true).append(true).open(&path)?;
        tally.write_all(&vec![b'.'; size.div_ceil(BLOCK) as usize])?;
        let slack = self.cap / 8;
        if tally.metadata()?.len().saturating_mul(BLOCK) <= slack {
            return Ok(());
        }
        unless_absent(fs::remove_file(path))?;
        self.shrink_to(self.cap - slack)
    }

    /// Keeps the most recently used entries that fit.
    fn shrink_to(&self, room: u64) -> io::Result<()> {
        let mut entries = self.scan()?;
        entries.sort_by_key(|stored| std::cmp::Reverse(stored.used));
        let mut total = 0;
        for stored in entries {
            total += stored.size.next_multiple_of(BLOCK);
            if total > room {
                unless_absent(fs::remove_file(stored.path))?;
            }
        }
        Ok(())
    }

    fn scan(&self) -> io::Result<Vec<CacheFile>> {
        let mut found = Vec::new();
        for shard in children(&self.root, |name| is_hex(name, 2))? {
            for entry in children(&shard.path(), is_ours)? {
                if let Some(metadata) = entry.metadata().ok().filter(fs::Metadata::is_file) {
                    found.push(CacheFile {
                        path: entry.path(),
                        size: metadata.len(),
                        used: metadata.modified()?,
                    });
                }
            }
        }
        Ok(found)
    }

    fn shard(&self, name: &str) -> PathBuf {
        self.root.join(&name[..2])
    }

    fn file(&self, key: &Key) -> PathBuf {
        self.shard(&key.0).join(&key.0)
    }
}

fn is_ours(name: &str) -> bool {
    let is_key = |(url, identity)| is_hex(url, DIGITS) && is_hex(identity, DIGITS);
    name.starts_with(UNFINISHED) || name.split_once('-').is_some_and(is_key)
}

fn is_hex(text: &str, length: usize) -> bool {
    text.len() == length && text.bytes().all(|each| each.is_ascii_hexdigit())
}

fn children(dir: &Path, wanted: impl Fn(&str) -> bool) -> io::Result<Vec<DirEntry>> {
    let is_wanted = |entry: &DirEntry| entry.file_name().to_str().is_some_and(&wanted);
    unless_absent(fs::read_dir(dir).map(|entries| entries.flatten().filter(is_wanted).collect()))
}

/// What is not there needs neither listing nor removing.
fn unless_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    result.or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => Ok(T::default()),
        _ => Err(error),
    })
}

fn create_private_dir(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}
