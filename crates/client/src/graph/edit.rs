//! An edit of a node, told against the values that it has, so that a syntax can make it in the source.
//!
//! Whatever an edit does not mention stays as the server wrote it.

use serde_json::{Map, Value as Json};

use super::{Key, Literal, Node};

#[derive(Clone, Debug)]
pub(crate) struct NodeEdit {
    pub node: Node,
    /// Nothing describes it, so the server may keep it as one value rather than merge into it.
    pub is_free_form: bool,
    /// Its keys mean what the description says, so the server can be trusted to read a new key by its meaning.
    pub follows_description: bool,
    pub properties: Vec<PropertyEdit>,
}

#[derive(Clone, Debug)]
pub(crate) struct PropertyEdit {
    /// Its position among the node's properties, if the node has it.
    pub stored: Option<usize>,
    /// What the form calls it and takes it to mean. This is its key only if the node lacks it.
    pub key: Key,
    pub change: PropertyChange,
}

#[derive(Clone, Debug)]
pub(crate) enum PropertyChange {
    /// The key is not sent: it is the server's to write, or the user took it out.
    LeaveOut,
    /// JSON that the user wrote, in place of all that is under the key.
    /// Unless it `replaces_all`, a patch takes it as it is, to be merged.
    Json { json: Json, replaces_all: bool },
    /// The values that it is to have, in order. A stored value that none of them names is removed.
    Values {
        values: Vec<ValueEdit>,
        is_list: bool,
    },
}

/// Each number is the position of a stored value.
#[derive(Clone, Debug)]
pub(crate) enum ValueEdit {
    Kept(usize),
    /// An embedded resource, to be sent as this IRI alone.
    Linked(usize, String),
    Edited(usize, NodeEdit),
    Replaced(usize, NewValue),
    Added(NewValue),
}

#[derive(Clone, Debug)]
pub(crate) enum NewValue {
    Literal(Literal),
    Link(String),
    /// JSON that the user wrote.
    Json(Json),
    /// A nested form, with the definition of each short name in it.
    Object {
        object: Map<String, Json>,
        terms: Map<String, Json>,
    },
}

impl ValueEdit {
    /// The position of the stored value that it is made from.
    pub(crate) fn stored(&self) -> Option<usize> {
        match self {
            ValueEdit::Kept(at)
            | ValueEdit::Linked(at, _)
            | ValueEdit::Edited(at, _)
            | ValueEdit::Replaced(at, _) => Some(*at),
            ValueEdit::Added(_) => None,
        }
    }

    pub(crate) fn new_value(&self) -> Option<&NewValue> {
        match self {
            ValueEdit::Replaced(_, value) | ValueEdit::Added(value) => Some(value),
            ValueEdit::Kept(_) | ValueEdit::Linked(..) | ValueEdit::Edited(..) => None,
        }
    }
}
