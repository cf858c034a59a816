//! A cache that threads share, and that keeps memory bounded in a long run.

use std::{borrow::Borrow, hash::Hash, num::NonZeroUsize, sync::Mutex};

use foldhash::fast::RandomState;
use lru::LruCache;

use super::sync::lock;

/// Remembers up to `CAPACITY` values. The one that was used longest ago makes room for a new one.
pub(crate) struct BoundedCache<K, V, const CAPACITY: usize>(
    Mutex<Option<LruCache<K, V, RandomState>>>,
);

impl<K, V, const CAPACITY: usize> Default for BoundedCache<K, V, CAPACITY> {
    fn default() -> Self {
        BoundedCache(Mutex::new(None))
    }
}

impl<K: Hash + Eq, V: Clone, const CAPACITY: usize> BoundedCache<K, V, CAPACITY> {
    /// Most caches stay empty or small, so the table is made on first use and grows as it fills.
    fn with_table<T>(&self, action: impl FnOnce(&mut LruCache<K, V, RandomState>) -> T) -> T {
        action(lock(&self.0).get_or_insert_with(|| {
            let mut table = LruCache::unbounded_with_hasher(RandomState::default());
            table.resize(NonZeroUsize::new(CAPACITY).unwrap_or(NonZeroUsize::MIN));
            table
        }))
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        self.with_table(|table| table.get(key).cloned())
    }

    /// The value for `key`, made if it is not remembered.
    ///
    /// `make` runs without the lock, so it may be slow or use this cache. If two threads make the
    /// same value, both get the one that was ready first.
    pub(crate) fn get_or_make<Q>(&self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        Q: Hash + Eq + ToOwned<Owned = K> + ?Sized,
        K: Borrow<Q>,
    {
        if let Some(known) = self.with_table(|table| table.get(key).cloned()) {
            return known;
        }
        let made = make();
        self.get_or_start(key.to_owned(), || made)
    }

    /// As [`Self::get_or_make`], but `start` runs under the lock, and so only once for a key.
    pub(crate) fn get_or_start(&self, key: K, start: impl FnOnce() -> V) -> V {
        self.with_table(|table| table.get_or_insert(key, start).clone())
    }

    /// Forgets the values that `is_stale` picks, and says whether there were any.
    pub(crate) fn forget(&self, is_stale: impl Fn(&V) -> bool) -> bool
    where
        K: Clone,
    {
        self.with_table(|table| {
            let stale: Vec<K> = table
                .iter()
                .filter(|(_, value)| is_stale(value))
                .map(|(key, _)| key.clone())
                .collect();
            for key in &stale {
                table.pop(key);
            }
            !stale.is_empty()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_forgets_only_what_was_used_longest_ago() {
        let cache = BoundedCache::<u8, &str, 2>::default();
        for key in [1, 2, 1, 3] {
            cache.get_or_make(&key, || "first");
        }
        assert_eq!(
            [1, 3, 2].map(|key| cache.get_or_make(&key, || "again")),
            ["first", "first", "again"]
        );
    }
}
