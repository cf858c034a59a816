//! Remembering millions of identifiers in little memory.

use std::hash::{BuildHasher, Hash, RandomState};

use crate::base::hash::HashSet;

/// A set that keeps 96 bits of each item. Among a billion items, the chance that two are taken for
/// one is below one in a hundred billion; and the keys are random, so a server cannot arrange it.
#[derive(Default)]
pub(super) struct Seen {
    keys: [RandomState; 2],
    digests: HashSet<[u32; 3]>,
}

impl Seen {
    /// Says whether the item is new.
    pub(super) fn insert(&mut self, item: impl Hash) -> bool {
        let digest = self.digest(item);
        self.digests.insert(digest)
    }

    pub(super) fn contains(&self, item: impl Hash) -> bool {
        self.digests.contains(&self.digest(item))
    }

    fn digest(&self, item: impl Hash) -> [u32; 3] {
        let [wide, narrow] = self.keys.each_ref().map(|key| key.hash_one(&item));
        [(wide >> 32) as u32, wide as u32, narrow as u32]
    }
}
