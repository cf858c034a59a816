//! JSON and JSON-LD: parsing, contexts, and every call into the `json-ld` crate.

pub(crate) mod builtin;
mod context;
mod cost;
mod edit;
mod expanded;
mod locations;
mod mentions;
mod processor;
mod reader;
mod remote;
mod scope;
mod source;

use std::sync::Arc;

pub(crate) use context::term_definition;
pub(crate) use edit::{expand_body, is_control, language_map};
use expanded::expand;
pub(crate) use mentions::Mentions;
#[cfg(fuzzing)]
pub use processor::PROCESSOR_THREAD;
use reader::{DeferredList, Reader};
pub(crate) use remote::{Contexts, MAX_REMOTE_CONTEXTS, RemoteContext, references};
pub(crate) use scope::Scope;
use serde_json::Value as Json;
pub(crate) use source::Source;

use super::{Editor, ListFilter, Syntax, UnreadList, UnrepairedGraph, WrittenList};
use crate::base::{error::Error, iri, json::too_many_values};

/// A JSON body with its contexts. Plain JSON is the case in which there are none.
pub(crate) struct JsonLd {
    text: Arc<String>,
    source: Source,
    base: Arc<str>,
    contexts: Contexts,
    max_values: usize,
    written_list: Option<WrittenList>,
}

impl JsonLd {
    pub(crate) fn new(text: Arc<String>, source: Source, url: &str, contexts: Contexts) -> JsonLd {
        JsonLd {
            text,
            max_values: source.max_values,
            source,
            base: iri::without_fragment(url).into(),
            contexts,
            written_list: None,
        }
    }

    fn unread(&mut self, list: DeferredList, is_skimmed: bool) -> UnreadList {
        let (text, base, contexts) = (self.text.clone(), self.base.clone(), self.contexts.clone());
        self.written_list = Some(WrittenList {
            key: list.term.key.name.clone(),
            text: text.clone(),
            items: list.items.as_slice().into(),
            naming: list.scope.clone(),
        });
        UnreadList {
            is_skimmed,
            owner: list.owner,
            count: list.items.len(),
            read_item: Box::new(move |index| {
                contexts.budget.add_member();
                Reader::new(&text, base.clone(), &contexts).read_item(&list, index)
            }),
        }
    }
}

impl Syntax for JsonLd {
    fn read(&mut self, may_stay_unread: ListFilter) -> Result<UnrepairedGraph, Error> {
        let mut source = std::mem::take(&mut self.source);
        let is_skimmed = source.is_skimmed;
        // Whether a list stays unread is known only once its key is understood. Until then most of it is kept back.
        let oversized = source.oversized.take().and_then(|key| {
            let rest = source.deferred.get_mut(&key)?.split_off(source::DEFER_FROM);
            Some((key, rest))
        });
        let context_url = source.json.get("@context").and_then(Json::as_str);
        let class_hint = context_url.map(|url| iri::local_name(url).to_owned());
        let mut reader = Reader::new(&self.text, self.base.clone(), &self.contexts);
        reader.read_document(source, may_stay_unread);
        let Reader {
            graph,
            tops,
            mut deferred_list,
            saw_context,
            ..
        } = reader;
        if let Some((key, rest)) = oversized {
            let list = deferred_list
                .as_mut()
                .filter(|list| *list.term.key.name == *key);
            list.ok_or_else(|| too_many_values(&self.base, self.max_values))?
                .items
                .extend(rest);
        }
        let budget = &self.contexts.budget;
        if let Some(list) = &deferred_list {
            budget.check_members(list.scope.weight, || {
                remote::count_distinct_contexts(&self.text)
            });
        }
        if let Some(limit) = budget.exceeded() {
            return Err(Error::Limit {
                url: self.base.to_string(),
                limit: limit.to_owned(),
            });
        }
        let unread = deferred_list.map(|list| self.unread(list, is_skimmed));
        Ok(UnrepairedGraph {
            graph,
            tops,
            unread,
            has_vocabulary: saw_context,
            class_hint,
        })
    }

    fn written_list(&self) -> Option<&WrittenList> {
        self.written_list.as_ref()
    }

    fn read_for_editing(&self) -> Result<(UnrepairedGraph, Arc<dyn Editor>), Error> {
        let source = Source::read(&self.text, &self.base, false, self.max_values)?;
        let contexts = Contexts {
            budget: Default::default(),
            ..self.contexts.clone()
        };
        let json = source.json.clone();
        let mut reader = Reader::new(&self.text, self.base.clone(), &contexts);
        reader.locations = Some(Default::default());
        reader.read_document(source, |_, _| false);
        let Reader {
            graph,
            tops,
            locations,
            saw_context,
            ..
        } = reader;
        if let Some(limit) = contexts.budget.exceeded() {
            return Err(Error::Limit {
                url: self.base.to_string(),
                limit: limit.to_owned(),
            });
        }
        let editor = edit::JsonLdEditor {
            source: json,
            base: self.base.clone(),
            contexts,
            locations: locations.unwrap_or_default(),
        };
        Ok((
            UnrepairedGraph {
                graph,
                tops,
                unread: None,
                has_vocabulary: saw_context,
                class_hint: None,
            },
            Arc::new(editor),
        ))
    }

    fn dependencies(&self) -> Vec<(String, u64)> {
        let remote = self.contexts.remote.iter();
        remote
            .map(|(url, context)| (url.clone(), context.fingerprint()))
            .collect()
    }

    fn expanded(&self) -> Result<Json, Error> {
        let json = Source::read(&self.text, &self.base, false, self.max_values)?.json;
        expand(json, &self.base, &self.contexts).map_err(|cause| Error::Unreadable {
            url: self.base.to_string(),
            cause: format!("it cannot be expanded: {cause}"),
        })
    }
}
