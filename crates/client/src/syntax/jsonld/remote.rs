//! The remote contexts of a document, all loaded before it is read so that reading never waits.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use serde::Deserialize;
use serde_json::{Value as Json, value::RawValue};

use super::{context, cost::Budget, scope::Scope};
use crate::base::{
    Repair,
    hash::fingerprint,
    iri,
    json::{one_or_many, parse},
    notice::Notices,
};

pub(crate) const MAX_REMOTE_CONTEXTS: usize = 32;

/// One remote context, prepared for processing.
#[derive(Debug)]
pub(crate) struct RemoteContext {
    pub context: Json,
    /// The contexts that this one names, anywhere in it.
    pub references: Vec<String>,
    pub notices: Notices,
    /// Why it could not be loaded, if `context` only stands in for it.
    pub failure: Option<String>,
}

impl RemoteContext {
    /// A valid context that names no other.
    pub(super) fn complete(context: Json) -> Arc<RemoteContext> {
        Arc::new(RemoteContext {
            context,
            references: Vec::new(),
            notices: Notices::default(),
            failure: None,
        })
    }

    /// Reads a context document whose depth has been checked.
    pub(crate) fn read(text: &str, url: &str) -> Result<RemoteContext, String> {
        let mut document = parse(text).map_err(|error| format!("not valid JSON: {error}"))?;
        let mut context = document
            .get_mut("@context")
            .ok_or("it has no @context")?
            .take();
        let mut notices = Notices::default();
        context::prepare(&mut context, url, &mut notices);
        let mut named = references(text, url);
        if !named.is_empty() {
            // The rest of the document is no part of the context.
            named = references(&format!("\"@context\":{context}"), url);
        }
        Ok(RemoteContext {
            context,
            references: named,
            notices,
            failure: None,
        })
    }

    /// Differs if the context does, or what had to be mended in it.
    pub(crate) fn fingerprint(&self) -> u64 {
        fingerprint(format!("{} {:?}", self.context, self.notices))
    }

    pub(crate) fn failed(url: &str, cause: &str) -> RemoteContext {
        let (context, repair) = context::stand_in(url);
        let mut notices = Notices::default();
        notices.add(repair, &format!("{url} ({cause})"));
        let failure = (repair == Repair::ContextUnavailable).then(|| cause.to_owned());
        RemoteContext {
            context,
            references: Vec::new(),
            notices,
            failure,
        }
    }
}

/// All that is needed to give meaning to one document.
#[derive(Clone, Default)]
pub(crate) struct Contexts {
    /// The empty scope, under which processed contexts are kept from one document to the next.
    pub root: Arc<Scope>,
    pub remote: HashMap<String, Arc<RemoteContext>>,
    /// A context from a `Link` header or from the user, applied before the document's own.
    pub external: Option<String>,
    pub budget: Arc<Budget>,
}

impl Contexts {
    pub(crate) fn notices(&self) -> Notices {
        let mut urls: Vec<&String> = self.remote.keys().collect();
        urls.sort();
        let mut notices = Notices::default();
        for url in urls {
            notices.absorb(&self.remote[url].notices);
            if self.includes_itself(url) {
                notices.add(Repair::ContextLoop, url);
            }
        }
        notices
    }

    /// Scoped contexts may be recursive; only inclusion at the top level is a loop.
    fn includes_itself(&self, url: &str) -> bool {
        let mut seen = HashSet::new();
        let mut queue = vec![url];
        while let Some(remote) = queue.pop().and_then(|next| self.remote.get(next)) {
            for included in included(&remote.context) {
                if included == url {
                    return true;
                }
                if self.remote.contains_key(included) && seen.insert(included) {
                    queue.push(included);
                }
            }
        }
        false
    }
}

fn included(context: &Json) -> impl Iterator<Item = &str> {
    one_or_many(context).iter().filter_map(Json::as_str)
}

/// The text from each value of a key on. `quoted_key` has its quotes.
fn after_key<'a>(text: &'a str, quoted_key: &'a str) -> impl Iterator<Item = &'a str> {
    // Inside a string the closing quote would be escaped, so a match is a key or a whole value.
    let matches = memchr::memmem::find_iter(text.as_bytes(), quoted_key);
    matches.filter_map(|at| {
        Some(
            text[at + quoted_key.len()..]
                .trim_start()
                .strip_prefix(':')?
                .trim_start(),
        )
    })
}

/// The JSON value that `text` starts with.
pub(super) fn first_value(text: &str) -> Option<&RawValue> {
    <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(text)).ok()
}

/// How many different values of `@context` a JSON text has.
pub(super) fn count_distinct_contexts(text: &str) -> usize {
    let values = after_key(text, "\"@context\"").filter_map(first_value);
    values.map(RawValue::get).collect::<HashSet<_>>().len()
}

/// The distinct remote contexts that a JSON text may name, found without parsing the rest of it.
///
/// It does not know JSON literals, whose `@context` is data: see [`Mentions`](super::Mentions).
pub(crate) fn references(text: &str, base: &str) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    let mut seen = HashSet::new();
    for keyword in ["\"@context\"", "\"@import\""] {
        for raw in after_key(text, keyword)
            .filter(|value| value.starts_with(['"', '[']))
            .filter_map(first_value)
        {
            if !seen.insert(raw.get()) {
                continue;
            }
            let items =
                serde_json::from_str::<Vec<&RawValue>>(raw.get()).unwrap_or_else(|_| vec![raw]);
            for reference in items
                .iter()
                .filter_map(|item| serde_json::from_str::<String>(item.get()).ok())
            {
                let url = iri::encode(&iri::resolve(base, &reference)).into_owned();
                if found.len() > 2 * MAX_REMOTE_CONTEXTS {
                    return found;
                } else if !found.contains(&url) {
                    found.push(url);
                }
            }
        }
    }
    found
}
