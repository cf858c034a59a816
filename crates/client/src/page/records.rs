//! Members as JSON text.
//!
//! Making a graph of a member costs ten times as much as copying it. So where a page has left its
//! members as text, only the identifier is looked for, and the rest is passed on as it stands.

use std::{borrow::Cow, ops::Range};

use serde_json::Value as Json;

use super::{Body, Page};
use crate::{
    base::{iri, json::end_of_string},
    graph::{Members, Node},
    hypermedia::json::data_key,
    model::Operation,
    syntax::WrittenList,
};

/// One member of a collection as a JSON object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    json: String,
    data_key: Option<&'static str>,
}

impl Record {
    /// The object on one line, with the server's keys and values and an absolute `@id`.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// The key of the object that holds the member's own values, in a format that keeps them apart from its controls.
    pub fn data_key(&self) -> Option<&str> {
        self.data_key
    }

    fn flat(json: String) -> Record {
        Record {
            json,
            data_key: None,
        }
    }
}

impl Page {
    /// The values that an update by `operation` starts from, where they are not the resource as the page shows it.
    pub fn state_for(&self, operation: &Operation) -> Option<Json> {
        self.state_of(self.root()?, operation)
    }
}

/// A node of any document, under the keys that the document used.
impl From<&Node> for Record {
    fn from(node: &Node) -> Record {
        let object = node.to_json();
        Record {
            data_key: data_key(node, &object),
            json: Json::Object(object).to_string(),
        }
    }
}

/// The members of one page, by the quickest way to their identifiers and their JSON.
#[derive(Clone)]
pub(crate) struct MemberTexts {
    members: Members,
    written: Option<WrittenList>,
    base: String,
    /// Whether a member may have a context of its own.
    has_inner_contexts: bool,
    /// Whether the identifiers that are found in the text are those of the nodes.
    has_plain_ids: bool,
}

impl MemberTexts {
    pub(crate) fn of(page: &Page) -> Option<MemberTexts> {
        let collection = page.collection()?;
        let written = match &page.parsed().body {
            Body::Data { syntax, .. } => syntax.written_list().filter(|list| {
                collection.members_key.as_deref() == Some(&*list.key)
                    && list.items.len() == collection.members().len()
            }),
            _ => None,
        };
        let base = written.and_then(|list| list.naming.base());
        let mut texts = MemberTexts {
            members: collection.members().clone(),
            base: base.unwrap_or(page.url().as_str()).to_owned(),
            written: written.cloned(),
            has_inner_contexts: written.is_some_and(has_context),
            has_plain_ids: false,
        };
        // A scoped context can change how identifiers are read. The first member stands for the rest,
        // unless it has none or cannot be read.
        let agrees = |id: String| texts.id_in_text(0) == Some(id);
        texts.has_plain_ids = texts.written.is_some() && texts.id_of_node(0).is_none_or(agrees);
        Some(texts)
    }

    pub(crate) fn members(&self) -> &Members {
        &self.members
    }

    /// The absolute identifier of the member at `index`.
    pub(crate) fn id(&self, index: usize) -> Option<String> {
        if self.has_plain_ids
            && let Some(id) = self.id_in_text(index)
        {
            return Some(id);
        }
        self.id_of_node(index)
    }

    fn id_of_node(&self, index: usize) -> Option<String> {
        self.members.read(index)?.id().map(str::to_owned)
    }

    fn text(&self, index: usize) -> Option<(&WrittenList, &str)> {
        let list = self.written.as_ref()?;
        Some((list, list.text.get(list.items.get(index)?.clone())?))
    }

    fn id_in_text(&self, index: usize) -> Option<String> {
        let (list, text) = self.text(index)?;
        if self.has_inner_contexts && text.contains("\"@context\"") {
            return None;
        }
        let written = unquote(text.get(id_entry(list, text)?.value)?)?;
        let expanded = list.naming.expand_id(&written);
        Some(iri::resolve(
            &self.base,
            expanded.as_deref().unwrap_or(&written),
        ))
    }

    /// The member at `index`, whose identifier is `id`.
    pub(crate) fn record(&self, index: usize, id: Option<&str>) -> Option<Record> {
        // A bare link may name a node that the page describes elsewhere.
        let Some((list, text)) = self.text(index).filter(|(_, text)| text.starts_with('{')) else {
            return Some(Record::from(&self.members.read(index)?));
        };
        let mut json = String::with_capacity(text.len() + self.base.len());
        let Some(id) = id else {
            push_compact(&mut json, text);
            return Some(Record::flat(json));
        };
        let (before, after, needs_comma) = match id_entry(list, text) {
            Some(entry) => (
                text.get(..entry.start)?,
                text.get(entry.value.end..)?,
                false,
            ),
            None => ("{", text.get(1..)?, true),
        };
        push_compact(&mut json, before);
        json += "\"@id\":";
        if id
            .bytes()
            .any(|byte| matches!(byte, 0..b' ' | b'"' | b'\\'))
        {
            json += &serde_json::to_string(id).ok()?;
        } else {
            json.extend(["\"", id, "\""]);
        }
        if needs_comma && !after.trim_start().starts_with('}') {
            json.push(',');
        }
        push_compact(&mut json, after);
        Some(Record::flat(json))
    }
}

fn has_context(list: &WrittenList) -> bool {
    let (Some(first), Some(last)) = (list.items.first(), list.items.last()) else {
        return false;
    };
    let items = list.text.get(first.start..last.end).unwrap_or_default();
    memchr::memmem::find(items.as_bytes(), b"\"@context\"").is_some()
}

/// Where an entry stands in the text of its object.
struct EntryPlace {
    start: usize,
    value: Range<usize>,
}

/// The entry of a valid JSON object whose key is `@id` or an alias of it, and whose value is text.
fn id_entry(list: &WrittenList, object: &str) -> Option<EntryPlace> {
    let bytes = object.as_bytes();
    // Most servers write it first.
    const USUAL_START: &str = "{\"@id\":\"";
    if object.starts_with(USUAL_START) {
        let value = USUAL_START.len() - 1..end_of_string(bytes, USUAL_START.len());
        return Some(EntryPlace { start: 1, value });
    }
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            b'"' => {
                at = end_of_string(bytes, at);
                let after_colon = object.get(at..)?.trim_start().strip_prefix(':');
                let Some(value) = after_colon.map(str::trim_start) else {
                    continue;
                };
                if depth != 1 || !value.starts_with('"') {
                    continue;
                }
                let key = unquote(object.get(start..at)?)?;
                if key == "@id" || list.naming.keyword(&key) == Some("@id") {
                    let value_start = object.len() - value.len();
                    let value = value_start..end_of_string(bytes, value_start + 1);
                    return Some(EntryPlace { start, value });
                }
            }
            _ => {}
        }
    }
    None
}

fn unquote(string: &str) -> Option<Cow<'_, str>> {
    if string.contains('\\') {
        return serde_json::from_str::<String>(string).ok().map(Cow::Owned);
    }
    Some(string.strip_prefix('"')?.strip_suffix('"')?.into())
}

/// Appends JSON that starts and ends outside a string, so that it stays on one line.
fn push_compact(out: &mut String, json: &str) {
    let bytes = json.as_bytes();
    if memchr::memchr2(b'\n', b'\r', bytes).is_none() {
        return out.push_str(json);
    }
    let mut rest = json.trim_start();
    while !rest.is_empty() {
        let length = if rest.starts_with('"') {
            end_of_string(rest.as_bytes(), 1)
        } else {
            rest.find(['"', ' ', '\t', '\n', '\r'])
                .unwrap_or(rest.len())
        };
        let (token, after) = rest.split_at_checked(length).unwrap_or((rest, ""));
        out.push_str(token);
        rest = after.trim_start();
    }
}
