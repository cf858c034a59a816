//! Tokens that outlast the run, in a store that the application provides.
//!
//! An entry is JSON with a `version`, in URL-safe Base64 so that no store has to quote it. One that
//! cannot be read counts as none.

use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use serde::{Deserialize, Serialize};
use tokio::task::spawn_blocking;

use crate::http::credentials::Secret;
use crate::http::sign_in::grant::Grant;

const VERSION: u32 = 1;

/// A safe place for tokens between runs, such as the system's keyring.
///
/// Names and entries consist of ASCII letters, digits, `-` and `_`. The methods may block. They
/// report no failure: the user is then only asked to sign in again.
pub trait TokenStore: Send + Sync {
    /// The entry that was last saved under this name.
    fn load(&self, name: &str) -> Option<String>;
    /// Replaces the entry of this name. It is a secret.
    fn save(&self, name: &str, entry: &str);
    /// Removes the entry of this name.
    fn remove(&self, name: &str);
}

pub(super) struct Kept {
    pub user: String,
    pub grant: Grant,
}

#[derive(Deserialize, Serialize)]
struct Entry {
    version: u32,
    user: String,
    token: String,
    refresh_token: Option<String>,
    /// Seconds since 1970.
    expires: Option<u64>,
}

/// One entry of a store, if there is a store.
pub(super) struct Keeper {
    store: Option<Arc<dyn TokenStore>>,
    name: String,
}

impl Keeper {
    pub fn new(store: Option<Arc<dyn TokenStore>>, name: &str) -> Self {
        Self {
            store,
            name: name.to_owned(),
        }
    }

    pub async fn load(&self) -> Option<Kept> {
        let text = self.with_store(|store, name| store.load(name)).await??;
        let entry: Entry =
            serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(text.trim()).ok()?).ok()?;
        let grant = Grant {
            token: Some(Secret::new(entry.token)),
            refresh_token: entry.refresh_token.map(Secret::new),
            expires: entry
                .expires
                .and_then(|seconds| UNIX_EPOCH.checked_add(Duration::from_secs(seconds))),
        };
        (entry.version == VERSION).then_some(Kept {
            user: entry.user,
            grant,
        })
    }

    pub async fn save(&self, Kept { user, grant }: &Kept) {
        let exposed =
            |secret: &Option<Secret>| secret.as_ref().map(|secret| secret.expose().to_owned());
        let entry = Entry {
            version: VERSION,
            user: user.clone(),
            token: exposed(&grant.token).unwrap_or_default(),
            refresh_token: exposed(&grant.refresh_token),
            expires: grant
                .expires
                .map(|end| end.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()),
        };
        if let Ok(json) = serde_json::to_vec(&entry) {
            self.with_store(move |store, name| {
                store.save(name, &BASE64_URL_SAFE_NO_PAD.encode(json))
            })
            .await;
        }
    }

    pub async fn forget(&self) {
        self.with_store(|store, name| store.remove(name)).await;
    }

    async fn with_store<T: Send + 'static>(
        &self,
        action: impl FnOnce(&dyn TokenStore, &str) -> T + Send + 'static,
    ) -> Option<T> {
        let (store, name) = (self.store.clone()?, self.name.clone());
        spawn_blocking(move || action(&*store, &name)).await.ok()
    }
}
