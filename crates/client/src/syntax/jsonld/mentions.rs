//! Finds the remote contexts that a body names outside its JSON literals.
//!
//! In a JSON literal `@context` is data, and must not be fetched. Which keys hold literals is said by the contexts
//! around them, so contexts are loaded from the outside in.

use std::{collections::HashSet, sync::Arc};

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{
    Contexts, MAX_REMOTE_CONTEXTS,
    remote::{first_value, references},
};
use crate::base::json::{end_of_string, one_or_many, parse};

/// The contexts that a body names, handed out a level of nesting at a time.
pub(crate) struct Mentions {
    text: Arc<String>,
    base: String,
    /// The keys that some context says hold JSON. Where that context is in force is not looked at.
    literal_keys: HashSet<String>,
    /// Each context with the least depth at which it is named. `None` before the text is scanned.
    depths: Option<IndexMap<String, usize>>,
}

impl Mentions {
    pub(crate) fn new(text: Arc<String>, base: &str) -> Mentions {
        Mentions {
            text,
            base: base.to_owned(),
            literal_keys: HashSet::from(["@value".to_owned()]),
            depths: None,
        }
    }

    /// The outermost contexts that are not among those `loaded`. None are left when it is empty.
    pub(crate) fn next_level(&mut self, loaded: &Contexts) -> Vec<String> {
        let known_keys = self.literal_keys.len();
        for remote in loaded.remote.values() {
            add_literal_keys(&remote.context, &mut self.literal_keys);
        }
        if self.depths.is_none() || self.literal_keys.len() > known_keys {
            let known_keys = self.literal_keys.len();
            self.depths = Some(self.scan());
            // An inline context may follow the key that it defines.
            if self.literal_keys.len() > known_keys {
                self.depths = Some(self.scan());
            }
        }
        let missing = || {
            self.depths
                .iter()
                .flatten()
                .filter(|(url, _)| !loaded.remote.contains_key(*url))
        };
        let outermost = missing().map(|(_, depth)| depth).min();
        missing()
            .filter(|(_, depth)| Some(*depth) == outermost)
            .map(|(url, _)| url.clone())
            .collect()
    }

    fn scan(&mut self) -> IndexMap<String, usize> {
        let text = self.text.as_str();
        let (mut depths, mut seen) = (IndexMap::new(), HashSet::new());
        let (mut at, mut depth) = (0, 0usize);
        while depths.len() <= 2 * MAX_REMOTE_CONTEXTS
            && let Some(&byte) = text.as_bytes().get(at)
        {
            let start = at;
            at += 1;
            match byte {
                b'{' => depth += 1,
                b'}' => depth = depth.saturating_sub(1),
                b'"' => {
                    at = end_of_string(text.as_bytes(), at);
                    let key = text.get(start + 1..at - 1).unwrap_or_default();
                    if key != "@context" && !self.holds_literal(key) {
                        continue;
                    }
                    let Some(rest) = text
                        .get(at..)
                        .and_then(|rest| rest.trim_start().strip_prefix(':'))
                    else {
                        continue;
                    };
                    let Some(value) = first_value(rest).map(|value| value.get()) else {
                        continue;
                    };
                    at = text.len() - rest.trim_start().len() + value.len();
                    if key != "@context" || !seen.insert((value, depth)) {
                        continue;
                    }
                    for url in references(text.get(start..at).unwrap_or_default(), &self.base) {
                        let least = depths.entry(url).or_insert(depth);
                        *least = depth.min(*least);
                    }
                    if value.contains("@json") || value.contains("@value") {
                        add_literal_keys(&parse(value).unwrap_or_default(), &mut self.literal_keys);
                    }
                }
                _ => {}
            }
        }
        depths
    }

    /// `key` is as it was written, without its quotes.
    fn holds_literal(&self, key: &str) -> bool {
        if key.contains('\\') {
            return serde_json::from_str::<String>(&format!("\"{key}\""))
                .is_ok_and(|key| self.literal_keys.contains(&key));
        }
        self.literal_keys.contains(key)
    }
}

/// Adds the terms that are typed `@json` or are aliases of `@value`, those of scoped contexts too.
fn add_literal_keys(context: &Json, keys: &mut HashSet<String>) {
    for (term, definition) in one_or_many(context)
        .iter()
        .filter_map(Json::as_object)
        .flatten()
    {
        let is_alias = definition.get("@id").unwrap_or(definition) == "@value";
        if is_alias
            || definition
                .get("@type")
                .is_some_and(|coercion| coercion == "@json")
        {
            keys.insert(term.clone());
        }
        if let Some(scoped) = definition.get("@context") {
            add_literal_keys(scoped, keys);
        }
    }
}
