//! From text to a graph. Each syntax has a module, and the layers above see it only as a [`Syntax`].

pub(crate) mod html;
pub(crate) mod jsonld;

use std::sync::Arc;

use serde_json::Value as Json;

use crate::{
    base::error::Error,
    graph::{GraphBuilder, Key},
};

/// One body, parsed, with all that it refers to already loaded.
pub(crate) trait Syntax: Send + Sync {
    /// Reads the body as a graph. It is called once, and may give up its parse tree for it.
    /// It fails only at a limit.
    fn read(&mut self, may_stay_unread: ListFilter) -> Result<UnrepairedGraph, Error>;

    /// The body in JSON-LD's expanded form, by a standard processor and not by [`Syntax::read`].
    fn expanded(&self) -> Result<Json, Error>;
}

/// Says whether a long list, under this key of a node with these types, may be read on demand.
pub(crate) type ListFilter = fn(types: &[Arc<str>], key: &Key) -> bool;

/// A body as it was written, before a hypermedia format has mended it and found its root.
pub(crate) struct UnrepairedGraph {
    pub graph: GraphBuilder,
    /// The nodes that no other node encloses. There is at least one.
    pub tops: Vec<usize>,
    pub unread: Option<UnreadList>,
    /// Whether anything gave the keys a meaning.
    pub has_vocabulary: bool,
    /// A word by which some servers name the class of the resource, such as the end of a context's URL.
    pub class_hint: Option<String>,
}

/// A long list that was left as text.
pub(crate) struct UnreadList {
    pub owner: usize,
    pub count: usize,
    /// Reads one item, as a graph whose first node has that item under the list's key.
    pub read_item: Box<dyn Fn(usize) -> Option<GraphBuilder> + Send + Sync>,
}
