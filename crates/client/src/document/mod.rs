//! A response body as a graph that keeps its source beside its meaning.

mod draft;
mod members;
mod node;
mod reader;
mod root;
mod value;

use std::sync::Arc;

pub(crate) use draft::{Draft, NodeData, PropertyData, Reference, Shape, ValueData};
pub use members::Members;
pub(crate) use node::Graph;
pub use node::Node;
use serde_json::Value as Json;
pub(crate) use value::json_text;
pub use value::{Literal, Property, Value};

use crate::{
    Error,
    base::iri,
    base::notice::Notices,
    jsonld::{self, Contexts, Source},
    repair::{self, Repair},
};

/// How many members of a long list are read at once, for the notices they give.
const SAMPLED_MEMBERS: usize = 16;

/// What reading a body needs besides its text.
#[derive(Clone, Default)]
pub(crate) struct Setting {
    pub base: String,
    /// The URLs that may name the root, the most trusted first.
    pub names: Vec<String>,
    pub contexts: Contexts,
    pub languages: Arc<[String]>,
}

pub(crate) struct Document {
    pub graph: Arc<Graph>,
    pub root: Node,
    /// Nodes that the root does not reach.
    pub others: Vec<Node>,
    pub notices: Notices,
    /// The last segment of the context's URL, by which some servers name the class.
    pub context_name: Option<String>,
    text: Arc<String>,
    setting: Setting,
    lazy: Option<(Node, Members)>,
}

impl Document {
    pub(crate) fn read(text: Arc<String>, source: Source, setting: Setting) -> Document {
        let Setting { base, contexts, languages, names } = &setting;
        let base: Arc<str> = iri::without_fragment(base).into();
        let context_name =
            source.json.get("@context").and_then(Json::as_str).map(|url| iri::local_name(url).to_owned());
        let mut reader = reader::Reader::new(&text, base.clone(), contexts);
        reader.deferred = source.deferred;
        reader.draft.notices = contexts.notices();
        let scope = match &contexts.external {
            Some(url) => reader.enter(&contexts.root, Json::String(url.clone())),
            None => contexts.root.clone(),
        };
        let is_object = source.json.is_object();
        let values = reader.top(&scope, source.json, false);
        let reader::Reader { mut draft, mut tops, members, saw_context, .. } = reader;

        // Plain JSON may be a list or a bare value, which has no node to be the root.
        let has_named_top = tops.iter().any(|top| draft.nodes[*top].id.is_some());
        if tops.is_empty() || !(is_object || has_named_top || values.len() == 1) {
            tops = vec![draft.holder(&scope, "items", values)];
        }
        repair::graph(&mut draft);
        let mut notices = std::mem::take(&mut draft.notices);
        if !saw_context && notices.has(Repair::UnmappedKey) {
            notices.remove(Repair::UnmappedKey);
            notices.add(Repair::NoContext, "");
        }

        let graph = Graph::new(draft, None, languages.clone());
        let first = graph.at(tops[0]);
        let tops: Vec<Node> = tops.into_iter().map(|top| graph.at(top)).collect();
        let root = root::find(&graph, &tops, &names.iter().map(String::as_str).collect::<Vec<_>>()).unwrap_or(first);
        let others = root::unreached(&root, &tops);
        let lazy = members.map(|list| {
            let owner = graph.at(list.owner);
            let (text, contexts, page) = (text.clone(), contexts.clone(), graph.clone());
            let lazy = members::Lazy { list, text, base, contexts, page, recent: Default::default() };
            (0..SAMPLED_MEMBERS).filter_map(|index| lazy.read(index)).for_each(|(_, more)| notices.absorb(&more));
            (owner, Members::lazy(lazy))
        });
        Document { graph, root, others, notices, context_name, text, setting, lazy }
    }

    /// The members of a node of this document.
    pub(crate) fn members(&self, collection: &Node) -> Members {
        match &self.lazy {
            Some((owner, members)) if owner == collection => members.clone(),
            _ => Members::of(collection),
        }
    }

    pub(crate) fn has_unread_members(&self) -> bool {
        self.lazy.is_some()
    }

    /// Standard JSON-LD expansion, by the `json-ld` crate alone.
    pub(crate) fn expanded(&self) -> Result<Json, Error> {
        let url = &self.setting.base;
        let json = Source::read(&self.text, url, false)?.json;
        jsonld::expand(json, iri::without_fragment(url), &self.setting.contexts)
            .map_err(|cause| Error::Unreadable { url: url.clone(), cause: format!("it cannot be expanded: {cause}") })
    }
}
