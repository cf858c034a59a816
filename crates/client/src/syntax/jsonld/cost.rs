//! What it costs to process contexts, and the budget that one document has for it.
//!
//! The `json-ld` crate copies all the terms in force whenever it applies a context, however small. So a document
//! with many terms and many contexts takes memory and time in proportion to their product.

use std::{
    collections::HashSet,
    ops::Add,
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
};

use serde_json::Value as Json;

use super::Contexts;
use crate::base::iri;

/// About what a term definition takes without its text.
const TERM_BYTES: usize = 256;
/// What applying even an empty context counts for: a thread is started, and a scope is kept.
const APPLICATION_BYTES: usize = 64 << 10;
const DOCUMENT_BYTES: usize = 1 << 30;
const LIMIT: &str = "1 GiB of work on its contexts";
/// A copy that stays in memory counts this many times one that is dropped at once.
const KEPT: usize = 4;
/// Each member that is read on demand brings this much, so that no amount of scrolling ends the budget.
const MEMBER_BYTES: usize = 512 << 10;

/// The size of a context, with those that it names.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weight {
    terms: usize,
    /// The terms with a context of their own. The crate makes a copy to check each.
    scoped: usize,
    text: usize,
    longest_namespace: usize,
    /// The length of the namespaces that extend others. At worst they form one chain.
    extensions: usize,
}

impl Add for Weight {
    type Output = Weight;

    fn add(self, other: Weight) -> Weight {
        Weight {
            terms: self.terms.saturating_add(other.terms),
            scoped: self.scoped.saturating_add(other.scoped),
            text: self.text.saturating_add(other.text),
            longest_namespace: self.longest_namespace.max(other.longest_namespace),
            extensions: self.extensions.saturating_add(other.extensions),
        }
    }
}

impl Weight {
    /// Each remote context counts once, however often it is named.
    pub(super) fn of(context: &Json, contexts: &Contexts) -> Weight {
        let (mut weight, mut seen) = (Weight::default(), HashSet::new());
        let mut queue = vec![context];
        while let Some(context) = queue.pop() {
            match context {
                Json::Array(items) => queue.extend(items),
                Json::String(url) if seen.insert(url) => {
                    queue.extend(contexts.remote.get(url).map(|remote| &remote.context));
                }
                Json::Object(terms) => {
                    for (term, definition) in terms {
                        weight = weight + Weight::of_term(term, definition);
                        queue.extend(if term == "@import" {
                            Some(definition)
                        } else {
                            definition.get("@context")
                        });
                    }
                }
                _ => {}
            }
        }
        weight
    }

    fn of_term(term: &str, definition: &Json) -> Weight {
        let target = definition
            .get("@id")
            .unwrap_or(definition)
            .as_str()
            .unwrap_or_default();
        let is_namespace = matches!(term, "@vocab" | "@base")
            || target.ends_with([':', '/', '?', '#', '[', ']', '@'])
            || definition.get("@prefix").is_some();
        let namespace = if is_namespace { target.len() } else { 0 };
        let entries = definition
            .as_object()
            .into_iter()
            .flat_map(|entries| entries.values());
        Weight {
            terms: 1,
            scoped: usize::from(definition.get("@context").is_some()),
            text: term.len()
                + entries
                    .chain([definition])
                    .filter_map(Json::as_str)
                    .map(str::len)
                    .sum::<usize>(),
            longest_namespace: namespace,
            extensions: if iri::origin(target).is_empty() {
                namespace
            } else {
                0
            },
        }
    }

    /// About what one copy takes.
    pub(super) fn bytes(self) -> usize {
        let per_term = TERM_BYTES
            .saturating_add(self.longest_namespace)
            .saturating_add(self.extensions);
        self.terms
            .saturating_mul(per_term)
            .saturating_add(self.text)
    }

    /// What it takes to arrive at this weight by applying `local`, and to keep the result.
    pub(super) fn cost_of_applying(self, local: Weight) -> usize {
        // The copies for the checks grow with the context, so on average they are half as large.
        self.bytes()
            .saturating_mul(KEPT.saturating_add(local.scoped / 2))
            .saturating_add(APPLICATION_BYTES)
    }
}

/// What one document may still spend on its contexts, in bytes that are copied.
#[derive(Debug)]
pub(crate) struct Budget {
    left: AtomicUsize,
    /// The first limit that was met, worded for [`Error::Limit`](crate::Error::Limit).
    exceeded: OnceLock<String>,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget {
            left: AtomicUsize::new(DOCUMENT_BYTES),
            exceeded: OnceLock::new(),
        }
    }
}

impl Budget {
    pub(super) fn spend(&self, bytes: usize) -> Result<(), String> {
        let spent = self
            .left
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| {
                left.checked_sub(bytes)
            });
        spent.map(drop).map_err(|_| self.exceed(LIMIT.to_owned()))
    }

    /// Records that `limit` was met, and words that as a fault of a context.
    pub(super) fn exceed(&self, limit: String) -> String {
        format!("over the limit of {}", self.exceeded.get_or_init(|| limit))
    }

    pub(super) fn exceeded(&self) -> Option<&str> {
        self.exceeded.get().map(String::as_str)
    }

    pub(super) fn add_member(&self) {
        let add = |left: usize| Some(left.saturating_add(MEMBER_BYTES).min(DOCUMENT_BYTES));
        let _ = self
            .left
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, add);
    }

    /// Checks ahead that `count` members can each apply a context of their own on top of `weight`.
    pub(super) fn check_members(&self, weight: Weight, count: impl FnOnce() -> usize) {
        let each = weight
            .cost_of_applying(Weight::default())
            .saturating_sub(MEMBER_BYTES);
        if each > 0 && each.saturating_mul(count()) > self.left.load(Ordering::Relaxed) {
            self.exceed(LIMIT.to_owned());
        }
    }
}
