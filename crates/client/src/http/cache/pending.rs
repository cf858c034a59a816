//! Entries that are still being written. Whatever reads, replaces or removes one waits for it first.

use std::sync::{Mutex, MutexGuard, PoisonError};

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared, join_all};

use super::Key;

type Write = (Key, Shared<BoxFuture<'static, ()>>);

#[derive(Default)]
pub(super) struct Pending(Mutex<Vec<Write>>);

impl Pending {
    fn lock(&self) -> MutexGuard<'_, Vec<Write>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes a write that goes on by itself, and forgets those that have ended.
    pub fn add(&self, key: Key, end: impl Future<Output = ()> + Send + 'static) {
        let mut writes = self.lock();
        writes.retain(|(_, end)| end.clone().now_or_never().is_none());
        writes.push((key, end.boxed().shared()));
    }

    pub async fn wait_for(&self, matters: impl Fn(&Key) -> bool) {
        let ends: Vec<_> = self.lock().iter().filter(|(key, _)| matters(key)).map(|(_, end)| end.clone()).collect();
        join_all(ends).await;
    }
}
