//! Entries that are still being written. Whatever reads, replaces or removes one waits for it first.

use std::sync::Mutex;

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared, join_all};

use super::Key;
use crate::base::sync::lock;

type Write = (Key, Shared<BoxFuture<'static, ()>>);

#[derive(Default)]
pub(super) struct Pending(Mutex<Vec<Write>>);

impl Pending {
    /// Notes a write that goes on by itself, and forgets those that have ended.
    pub fn add(&self, key: Key, end: impl Future<Output = ()> + Send + 'static) {
        let mut writes = lock(&self.0);
        writes.retain(|(_, end)| end.clone().now_or_never().is_none());
        writes.push((key, end.boxed().shared()));
    }

    pub async fn wait_for(&self, matters: impl Fn(&Key) -> bool) {
        let ends: Vec<_> = lock(&self.0)
            .iter()
            .filter(|(key, _)| matters(key))
            .map(|(_, end)| end.clone())
            .collect();
        join_all(ends).await;
    }
}
