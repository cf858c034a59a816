//! An index of a stored response: what reading it gave, kept so that the next run need not read it again.
//!
//! It is a file among the entries, and goes when its response does. The first line has the format's
//! name, its version, a fingerprint of all that the reading depended on, and a CRC-32 of the rest.
//! Any change to the program may change how it reads, so the program's own file is in that
//! fingerprint, and another build makes the index anew.

use std::io::Read;
use std::sync::Arc;
use std::time::SystemTime;

use bytes::Bytes;
use tokio::task::spawn_blocking;

use super::{Cache, Key};
use crate::base::hash::fingerprint;
use crate::http::{CacheState, Response, headers};

const FORMAT: &str = "hydra-index 1 ";

/// A smaller body is read about as quickly as an index is checked.
const SMALLEST_BODY: usize = 64 << 10;

/// The headers that bear on how a body is read.
const HEADERS_READ: [&str; 3] = ["content-type", "content-location", "link"];

/// The place for the index of one response.
pub(crate) struct IndexSlot {
    key: Key,
    /// The first line of a valid index, up to its checksum.
    stamp: String,
}

impl IndexSlot {
    /// `None` unless the response is large and has come from the cache, which shows that it may be
    /// stored and does not change with each request. `purpose` tells one way of reading from another.
    pub(crate) fn of(response: &Response, purpose: &str) -> Option<IndexSlot> {
        if response.cache_state == CacheState::Network || response.body.len() < SMALLEST_BODY {
            return None;
        }
        let key = index_key(response.stored_as.as_ref()?);
        let program = std::env::current_exe().ok()?.metadata().ok()?;
        let build = (program.len(), program.modified().ok()?);
        let headers =
            HEADERS_READ.map(|name| headers::values(response.pairs(), name).collect::<Vec<_>>());
        let inputs = fingerprint((build, purpose, headers, response.body()));
        Some(IndexSlot {
            key,
            stamp: format!("{FORMAT}{inputs:016x} "),
        })
    }
}

pub(super) fn index_key(response: &Key) -> Key {
    response.narrowed(b"index")
}

impl Cache {
    pub async fn find_index(&self, slot: &IndexSlot) -> Option<Bytes> {
        let folder = Arc::clone(self.folder.as_ref()?);
        let (key, stamp) = (slot.key.clone(), slot.stamp.clone());
        let reading = spawn_blocking(move || {
            let (mut file, mut bytes) = (folder.open(&key).ok()?, Vec::new());
            file.read_to_end(&mut bytes).ok()?;
            // Marks it as used, so that it is evicted last.
            let _ = file.set_modified(SystemTime::now());
            let mut index = Bytes::from(bytes);
            let found = index.split_to(memchr::memchr(b'\n', &index)? + 1);
            (found == first_line(&stamp, &index)).then_some(index)
        });
        reading.await.ok()?
    }

    pub async fn store_index(&self, slot: IndexSlot, index: Vec<u8>) {
        self.change_folder(move |folder| {
            let line = first_line(&slot.stamp, &index);
            folder.store(&slot.key, &[line.into(), index.into()])
        })
        .await;
    }
}

fn first_line(stamp: &str, index: &[u8]) -> String {
    format!("{stamp}{:08x}\n", crc32fast::hash(index))
}
