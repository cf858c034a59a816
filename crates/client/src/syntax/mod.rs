//! From text to a graph, and from an edit of that graph back to a body.
//!
//! Each syntax has a module, and the layers above see it only as a [`Syntax`].

pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod jsonld;
pub(crate) mod rdf;

use std::{ops::Range, sync::Arc};

use serde_json::Value as Json;

use crate::{
    base::error::Error,
    graph::{GraphBuilder, Key, Naming, Node, NodeEdit},
    model::{Difference, ServerQuirks},
};

/// One body, parsed, with all that it refers to already loaded.
pub(crate) trait Syntax: Send + Sync {
    /// Reads the body as a graph. It is called once, and may give up its parse tree for it.
    /// It fails only at a limit.
    fn read(&mut self, may_stay_unread: ListFilter) -> Result<UnrepairedGraph, Error>;

    /// The body in JSON-LD's expanded form, by a standard processor and not by [`Syntax::read`].
    fn expanded(&self) -> Result<Json, Error>;

    /// Reads all of the body again, noting where each value stands. The editor takes edits of this graph only.
    fn read_for_editing(&self) -> Result<(UnrepairedGraph, Arc<dyn Editor>), Error>;

    /// The list that [`Syntax::read`] left unread, if its items are JSON.
    fn written_list(&self) -> Option<&WrittenList> {
        None
    }

    /// The body as statements, if it was written as such.
    fn as_rdf(&self) -> Option<&rdf::Rdf> {
        None
    }

    /// The URLs of the other documents that give the body its meaning, each with a fingerprint of what it said.
    fn dependencies(&self) -> Vec<(String, u64)> {
        Vec::new()
    }
}

/// Makes edits in the source of one body.
pub(crate) trait Editor: Send + Sync {
    /// The body of the request, or why the edit cannot be written. For an [`Update::rdf_format`], it is that text.
    fn write(&self, update: &Update) -> Result<Json, String>;

    /// A body that was written for `target`, in expanded form.
    fn expand(&self, body: Json, target: &str) -> Result<Json, String>;

    /// What `body` would change although `update` does not ask for it.
    ///
    /// It must take the meaning of both sides from a standard processor, so that a mistake in
    /// [`Syntax::read`] or [`Editor::write`] cannot hide itself.
    fn side_effects(&self, update: &Update, body: &Json) -> Vec<Difference>;

    /// Whether the source is statements and not JSON. Only then can it write an [`Update::rdf_format`].
    fn edits_rdf(&self) -> bool {
        false
    }
}

/// An edit, and how it is to be sent.
#[derive(Clone, Debug)]
pub(crate) struct Update {
    pub edit: NodeEdit,
    /// What the user wrote in place of the resource's types. `null` takes them away.
    pub types: Option<Json>,
    /// The IRI of the resource, to which the request goes.
    pub target: String,
    pub body: UpdateBody,
    pub notation: Notation,
    /// The syntax to write in place of JSON.
    pub rdf_format: Option<rdf::RdfFormat>,
    pub quirks: ServerQuirks,
    /// The root of the source, if the source is what the target's URL holds and not another page that mentions it.
    pub own_root: Option<Node>,
    /// The server puts the body in place of that whole source.
    pub replaces_source: bool,
    /// The source is no JSON-LD, so a key such as `@id` is data like any other.
    pub is_plain_json: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UpdateBody {
    /// The whole resource.
    Whole,
    /// The resource with only the properties that were edited.
    EditedProperties,
    /// RFC 7396.
    MergePatch,
    /// RFC 6902.
    JsonPatch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// With a context, so that it stands alone.
    Linked,
    /// Without one: the server knows its own keys.
    Plain,
    Expanded,
}

impl Update {
    /// Whether the server tells a link from text by its key alone.
    fn is_read_by_key(&self) -> bool {
        self.quirks.ignores_context || self.notation == Notation::Plain
    }

    /// Whether the body carries a context, in which new terms can be defined.
    fn has_context(&self) -> bool {
        matches!(self.body, UpdateBody::Whole | UpdateBody::EditedProperties)
            && self.notation != Notation::Plain
    }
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

/// Where the items of an unread list stand in the text.
#[derive(Clone)]
pub(crate) struct WrittenList {
    pub key: Arc<str>,
    pub text: Arc<String>,
    pub items: Arc<[Range<usize>]>,
    /// The names that are in force around the items.
    pub naming: Arc<dyn Naming>,
}

/// A long list that was left as text.
pub(crate) struct UnreadList {
    /// Nobody asks what is wrong with its items, so none is read for its notices.
    pub is_skimmed: bool,
    pub owner: usize,
    pub count: usize,
    /// Reads one item, as a graph whose first node has that item under the list's key.
    pub read_item: Box<dyn Fn(usize) -> Option<GraphBuilder> + Send + Sync>,
}
