//! Copies the source with the edits of a plan.
//!
//! For a body that stands alone, the resource is gathered into one tree: its own objects are merged, and
//! what lives only in this document, such as a blank node of a flattened graph, moves to the first place
//! that refers to it. What fits nowhere goes into `@included`, so nothing is dropped.

use std::collections::HashSet;

use indexmap::IndexSet;
use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{
    companions::companions,
    plan::{Piece, Plan},
};
use crate::{
    base::{iri, json::one_or_many},
    graph::{Coercion, Container, Node},
    syntax::jsonld::locations::{ContextChain, NodeObject, ancestors, inside},
};

/// A chain of nodes can be far longer than JSON may be deep. Past this many moves inside each other, the rest is included.
const MAX_MOVES: usize = 16;

type Object = Map<String, Json>;

struct Renderer<'a> {
    plan: &'a Plan<'a>,
    gathers: bool,
    /// The nodes that the body must describe.
    reached: IndexSet<usize>,
    /// The objects of the source that are in the body.
    copied: HashSet<String>,
    moves: usize,
}

/// The part of the source at `pointer`, edited, with everything where it was.
pub(super) fn in_place(plan: &Plan<'_>, pointer: &str) -> Json {
    Renderer::new(plan, false).value(pointer)
}

/// The edited resource with all that belongs to it. It has no `@context` of its own yet.
pub(super) fn standalone(plan: &Plan<'_>) -> Object {
    let subject = plan.subject;
    let mut renderer = Renderer::new(plan, true);
    renderer.reached.insert(subject.node);
    let mut body = renderer.object(subject);
    body.shift_remove("@context");
    renderer.merge_others(&mut body, subject);

    // A request cannot name a fragment, so it replaces the whole document, and must bring the rest of that along.
    renderer.reached.extend(
        plan.update
            .own_root
            .iter()
            .filter(|root| iri::is_part_of(root.id().unwrap_or_default(), &plan.update.target))
            .map(Node::index),
    );
    if plan.update.replaces_source {
        renderer.reached.extend(companions(plan));
    }
    let mut included = Vec::new();
    let mut next = 0;
    while let Some(&node) = renderer.reached.get_index(next) {
        for object in plan.editor.locations.objects(node) {
            if !object.is_reference && !renderer.copied.contains(&object.pointer) {
                included.push(renderer.moved(object, &subject.contexts));
            }
        }
        next += 1;
    }
    included.retain(|object| {
        object
            .keys()
            .any(|key| !subject.scope.definition(key).is(Keyword::Id) && key != "@context")
    });
    if !included.is_empty() {
        let key = body
            .keys()
            .find(|key| subject.scope.definition(key).is(Keyword::Included))
            .cloned();
        join(
            &mut body,
            key.as_deref().unwrap_or("@included"),
            included.into_iter().map(Json::Object).collect(),
        );
    }
    body
}

/// Whether an identifier is one that a server makes anew for each answer: a skolem IRI, or the number or
/// hash of an object in its memory. Any other is somebody's data, in a column of JSON.
fn is_made_up(id: &Json) -> bool {
    const HASH_LENGTH: usize = 32;
    let id = id.as_str().unwrap_or_default();
    match id.strip_prefix("_:") {
        Some(label) => {
            label.len() == HASH_LENGTH || label.bytes().all(|byte| byte.is_ascii_digit())
        }
        None => iri::is_anonymous(id),
    }
}

/// Adds values to those under `key`, leaving out the ones that are there.
fn join(object: &mut Object, key: &str, more: Json) {
    let Some(known) = object.get_mut(key) else {
        object.insert(key.to_owned(), more);
        return;
    };
    for value in one_or_many(&more) {
        match known {
            Json::Array(items) if items.contains(value) => {}
            Json::Array(items) => items.push(value.clone()),
            _ if known == value => {}
            _ => *known = Json::Array(vec![known.take(), value.clone()]),
        }
    }
}

impl<'a> Renderer<'a> {
    fn new(plan: &'a Plan<'a>, gathers: bool) -> Self {
        Renderer {
            plan,
            gathers,
            reached: IndexSet::new(),
            copied: HashSet::new(),
            moves: 0,
        }
    }

    /// What goes under the key or at the position that `pointer` names. `None` leaves it out.
    fn entry(&mut self, pointer: &str) -> Option<Json> {
        match self.plan.rewritten.get(pointer) {
            Some(piece) => piece.as_ref().map(|piece| self.piece(piece)),
            None => Some(self.value(pointer)),
        }
    }

    fn piece(&mut self, piece: &Piece) -> Json {
        match piece {
            Piece::Source(pointer) => self.value(pointer),
            Piece::Json(json) => json.clone(),
            Piece::Array(pieces) => pieces.iter().map(|piece| self.piece(piece)).collect(),
        }
    }

    fn value(&mut self, pointer: &str) -> Json {
        let Plan {
            editor, replaced, ..
        } = self.plan;
        if let Some(json) = replaced.get(pointer) {
            return json.clone();
        }
        if let Some((node, contexts)) = editor.locations.nodes_at.get(pointer)
            && let Some(object) = self.node(pointer, *node, contexts)
        {
            return Json::Object(object);
        }
        match editor.at(pointer) {
            Json::Array(items) => (0..items.len())
                .filter_map(|position| self.entry(&inside(pointer, position)))
                .collect(),
            Json::Object(_) => Json::Object(self.entries(pointer)),
            scalar => scalar.clone(),
        }
    }

    fn entries(&mut self, pointer: &str) -> Object {
        let mut object = Object::new();
        for key in self
            .plan
            .editor
            .at(pointer)
            .as_object()
            .into_iter()
            .flat_map(Map::keys)
        {
            object.extend(
                self.entry(&inside(pointer, key))
                    .map(|value| (key.clone(), value)),
            );
        }
        object.extend(self.plan.added.get(pointer).cloned().unwrap_or_default());
        object
    }

    fn graph_node(&self, index: usize) -> Node {
        self.plan.update.edit.node.sibling(index)
    }

    /// The value at `pointer`, which is or names `node`. `None` if it is text that stays text.
    fn node(&mut self, pointer: &str, node: usize, contexts: &ContextChain) -> Option<Object> {
        let objects = self.plan.editor.locations.objects(node);
        let own = self.plan.editor.locations.object_at(pointer);
        let name = self.graph_node(node).id().map(str::to_owned);
        if self.copied.contains(pointer) {
            return Some(
                name.into_iter()
                    .map(|name| ("@id".to_owned(), Json::from(name)))
                    .collect(),
            );
        }
        let belongs = self.plan.edited_nodes.contains(&node)
            || name.is_none_or(|name| iri::is_part_of(&name, &self.plan.update.target));
        if !self.gathers || !belongs || !self.reached.insert(node) || self.moves >= MAX_MOVES {
            return own.map(|own| self.object(own));
        }

        self.moves += 1;
        let described_here = own.filter(|own| !own.is_reference);
        let first = described_here.or_else(|| objects.iter().find(|object| self.must_move(object)));
        let gathered = match first {
            Some(first) => {
                let mut object = if described_here.is_some() {
                    self.object(first)
                } else {
                    self.moved(first, contexts)
                };
                self.merge_others(&mut object, first);
                Some(object)
            }
            None => own.map(|own| self.object(own)),
        };
        self.moves -= 1;
        gathered
    }

    fn object(&mut self, object: &NodeObject) -> Object {
        self.copied.insert(object.pointer.clone());
        let mut entries = self.entries(&object.pointer);
        let quirks = self.plan.update.quirks;
        if quirks.makes_up_ids
            && !object.is_reference
            && self.graph_node(object.node).name().is_none()
        {
            entries.retain(|key, id| {
                !(object.scope.definition(key).is(Keyword::Id) && is_made_up(id))
            });
        }
        if quirks.refuses_null {
            entries.retain(|_, value| !value.is_null());
        }
        entries
    }

    /// Whether an object says something, and would not be copied where it stands.
    fn must_move(&self, object: &NodeObject) -> bool {
        if object.is_reference || self.copied.contains(&object.pointer) {
            return false;
        }
        for place in [object.pointer.as_str()]
            .into_iter()
            .chain(ancestors(&object.pointer))
        {
            if self.copied.contains(place) {
                return false;
            } else if self.plan.replaced.contains_key(place)
                || matches!(self.plan.rewritten.get(place), Some(None))
            {
                return true;
            }
        }
        true
    }

    /// A copy of `object` for a place where `around` is in force.
    fn moved(&mut self, object: &NodeObject, around: &ContextChain) -> Object {
        let mut entries = self.object(object);
        entries.shift_remove("@context");
        // In a map of identifiers, it was named by its key.
        let has_id = entries
            .keys()
            .any(|key| object.scope.definition(key).is(Keyword::Id));
        if !has_id && let Some(name) = self.graph_node(object.node).name() {
            entries.shift_insert(0, "@id".to_owned(), name.into());
        }
        if object.contexts != *around {
            let chain = object
                .contexts
                .iter()
                .flat_map(|context| one_or_many(context))
                .cloned();
            entries.shift_insert(
                0,
                "@context".to_owned(),
                [Json::Null].into_iter().chain(chain).collect(),
            );
        }
        entries
    }

    /// Adds what other objects say of the node of `first`, where their keys mean the same and can take more values.
    fn merge_others(&mut self, merged: &mut Object, first: &NodeObject) {
        for other in self.plan.editor.locations.objects(first.node) {
            let can_join = |key: &String| {
                let definition = first.scope.definition(key);
                let takes_more = match definition.keyword {
                    Some(keyword) => {
                        matches!(keyword, Keyword::Id | Keyword::Type | Keyword::Context)
                    }
                    None => {
                        matches!(definition.key.container, Container::None | Container::Set)
                            && definition.key.coercion != Coercion::Json
                    }
                };
                takes_more || !merged.contains_key(key)
            };
            let mut keys = self
                .plan
                .editor
                .at(&other.pointer)
                .as_object()
                .into_iter()
                .flat_map(Map::keys);
            let has_same_terms =
                other.contexts == first.contexts && !other.is_type_scoped && !first.is_type_scoped;
            if !self.must_move(other) || !has_same_terms || !keys.all(can_join) {
                continue;
            }
            for (key, value) in self.object(other) {
                if key != "@context" && !first.scope.definition(&key).is(Keyword::Id) {
                    join(merged, &key, value);
                }
            }
        }
    }
}
