//! Tables for the paths that run for every key and node of a document, where SipHash shows in a profile.
//!
//! The hasher is seeded at random too, so a server cannot prepare keys that collide.

use std::hash::{BuildHasher, Hash};

use foldhash::{fast::RandomState, quality::FixedState};

pub(crate) type HashMap<K, V> = std::collections::HashMap<K, V, RandomState>;
pub(crate) type HashSet<T> = std::collections::HashSet<T, RandomState>;

/// A number that is the same in every run of one build, to notice that something has changed.
/// It is quick, and no defence against someone who wants two things to look alike.
pub(crate) fn fingerprint(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// The items in their order, each only where it first occurs.
pub(crate) fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::default();
    items
        .into_iter()
        .filter(|item| seen.insert(item.clone()))
        .collect()
}
