//! The context of an update's body: the server's own, made to stand alone.
//!
//! A server may be unable to fetch a context while it reads a request, even its own. So a remote one
//! is written out, with only the terms that the body uses.

use std::collections::HashSet;

use serde_json::{Map, Value as Json, json};

use super::plan::Plan;
use crate::{
    base::{Repair, iri, json::one_or_many},
    syntax::jsonld::Contexts,
};

/// Contexts may name each other in a loop. Past this many, a reference stays one.
const MAX_WRITTEN_OUT: usize = 64;

/// One entry of the context, and whether it came from a remote document.
struct Part {
    context: Json,
    is_remote: bool,
}

pub(super) fn for_body(plan: &Plan<'_>, body: &Map<String, Json>) -> Option<Json> {
    let own = |context| Part {
        context,
        is_remote: false,
    };
    let mut parts = vec![own(Json::Object(plan.first_terms.clone()))];
    // Relative references must go on meaning what they meant in the document that they came from.
    if *plan.editor.base != *iri::without_fragment(&plan.update.target)
        && iri::is_http(&plan.editor.base)
        && !plan.subject.contexts.is_empty()
    {
        parts.push(own(json!({"@base": iri::encode(&plan.editor.base)})));
    }
    let mut room = MAX_WRITTEN_OUT;
    for context in &plan.subject.contexts {
        write_out(context, false, &plan.editor.contexts, &mut room, &mut parts);
    }
    parts.push(own(Json::Object(plan.last_terms.clone())));

    let mut words = HashSet::new();
    collect_entries(body, &mut words);
    let used = used_terms(&parts, words);
    let mut contexts = Vec::new();
    for Part {
        mut context,
        is_remote,
    } in parts
    {
        if is_remote && let Json::Object(terms) = &mut context {
            // A remote context's `@base` has no effect, and must not gain one.
            terms.retain(|term, _| {
                term != "@base" && (term.starts_with('@') || used.contains(term))
            });
        }
        if context != json!({}) {
            contexts.push(context);
        }
    }
    if contexts.len() > 1 {
        Some(Json::Array(contexts))
    } else {
        contexts.pop()
    }
}

fn write_out(
    context: &Json,
    is_remote: bool,
    contexts: &Contexts,
    room: &mut usize,
    parts: &mut Vec<Part>,
) {
    for entry in one_or_many(context) {
        let remote = entry.as_str().and_then(|url| contexts.remote.get(url));
        // What only stands in for a context that could not be loaded is not the server's word.
        match remote.filter(|remote| {
            remote.failure.is_none() && !remote.notices.has(Repair::SchemaOrgUnreachable)
        }) {
            Some(remote) if *room > 0 => {
                *room -= 1;
                write_out(&remote.context, true, contexts, room, parts);
            }
            _ => parts.push(Part {
                context: entry.clone(),
                is_remote,
            }),
        }
    }
}

/// The words of the body, and those that the definitions of these rest on.
fn used_terms(parts: &[Part], mut words: HashSet<String>) -> HashSet<String> {
    let objects = || {
        parts
            .iter()
            .filter_map(|part| Some((part.context.as_object()?, part.is_remote)))
    };
    for (terms, is_remote) in objects() {
        for (term, definition) in terms
            .iter()
            .filter(|(term, _)| !is_remote || term.starts_with('@'))
        {
            collect_word(term, &mut words);
            collect(definition, &mut words);
        }
    }
    let mut queue: Vec<String> = words.iter().cloned().collect();
    while let Some(word) = queue.pop() {
        let mut more = HashSet::new();
        for definition in objects().filter_map(|(terms, _)| terms.get(&word)) {
            collect(definition, &mut more);
        }
        queue.extend(more.into_iter().filter(|word| words.insert(word.clone())));
    }
    words
}

/// Every key and string, since any of them may be a term, and the prefix of each.
fn collect(json: &Json, words: &mut HashSet<String>) {
    match json {
        Json::String(text) => collect_word(text, words),
        Json::Array(items) => {
            for item in items {
                collect(item, words);
            }
        }
        Json::Object(entries) => collect_entries(entries, words),
        Json::Null | Json::Bool(_) | Json::Number(_) => {}
    }
}

fn collect_entries(entries: &Map<String, Json>, words: &mut HashSet<String>) {
    for (key, value) in entries {
        collect_word(key, words);
        collect(value, words);
    }
}

fn collect_word(word: &str, words: &mut HashSet<String>) {
    words.extend(word.split_once(':').map(|(prefix, _)| prefix.to_owned()));
    words.insert(word.to_owned());
}
