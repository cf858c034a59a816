//! Who last signed in with some OAuth settings, so that an offline run finds that user's copies.
//!
//! The note is one line: the format's name, its version and a digest. It is a file among the
//! entries, and is evicted and cleared with them.

use std::io::Read;
use std::sync::Arc;
use std::time::SystemTime;

use tokio::task::spawn_blocking;
use url::Url;

use super::{Cache, Key};

const FORMAT: &str = "hydra-user 1 ";
const LONGEST_NOTE: u64 = 256;

impl Cache {
    pub async fn note_user(&self, server: &Url, settings: &str, user: &str) {
        let (key, note) = (key(server, settings), format!("{FORMAT}{user}\n"));
        // Removed first: if the new note cannot be written, the old one must not name another user.
        self.change_folder(move |folder| {
            folder
                .remove(&key)
                .and_then(|()| folder.store(&key, &[note.into()]))
        })
        .await;
    }

    pub async fn last_user(&self, server: &Url, settings: &str) -> Option<String> {
        let (folder, key) = (Arc::clone(self.folder.as_ref()?), key(server, settings));
        let reading = spawn_blocking(move || {
            let file = folder.open(&key).ok()?;
            // Marks it as used, so that it is evicted last.
            let _ = file.set_modified(SystemTime::now());
            let note = std::io::read_to_string(file.take(LONGEST_NOTE)).ok()?;
            Some(note.strip_prefix(FORMAT)?.strip_suffix('\n')?.to_owned())
        });
        reading.await.ok()?
    }
}

/// No request has a fragment, so no response is stored under this name and no write drops it.
fn key(server: &Url, settings: &str) -> Key {
    let mut url = server.clone();
    url.set_fragment(Some("user"));
    Key::new(&url, settings.as_bytes())
}
