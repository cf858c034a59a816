//! The members of a collection, read from the text one at a time when there are many.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex},
};

use super::{
    Graph, Node, PropertyData, Shape,
    reader::{Deferred, Reader},
};
use crate::{base::hash::HashMap, base::notice::Notices, base::sync::lock, jsonld::Contexts, repair};

/// Enough for several screens, so that scrolling reads each member once.
const KEPT: usize = 512;

pub(super) struct Lazy {
    pub list: Deferred,
    pub text: Arc<String>,
    pub base: Arc<str>,
    pub contexts: Contexts,
    pub page: Arc<Graph>,
    pub recent: Mutex<Recent>,
}

/// The members that were read last. They leave one at a time, since freeing hundreds would hold up a frame.
#[derive(Default)]
pub(super) struct Recent {
    members: HashMap<usize, Node>,
    oldest_first: VecDeque<usize>,
}

impl Recent {
    fn remember(&mut self, index: usize, member: Node) {
        if self.members.len() >= KEPT
            && let Some(oldest) = self.oldest_first.pop_front()
        {
            self.members.remove(&oldest);
        }
        self.members.insert(index, member);
        self.oldest_first.push_back(index);
    }
}

impl Lazy {
    pub(super) fn read(&self, index: usize) -> Option<(Node, Notices)> {
        let Deferred { scope, key, items, .. } = &self.list;
        let mut reader = Reader::new(&self.text, self.base.clone(), &self.contexts);
        let holder = reader.draft.blank(scope);
        let mut property = PropertyData::new(key.clone(), Vec::new(), Shape::Array);
        reader.element(scope, key, reader.item(items.get(index)?.clone()), false, &mut property.values);
        property.iri = Some(hydra!("member").into());
        let mut draft = reader.draft;
        draft.nodes[holder].properties.push(property);
        repair::graph(&mut draft);
        let member = draft.nodes[holder].nodes(hydra!("member")).next();
        let member = member.unwrap_or_else(|| draft.blank(scope));
        let notices = std::mem::take(&mut draft.notices);
        Some((Graph::new(draft, Some(self.page.clone()), self.page.languages.clone()).at(member), notices))
    }
}

#[derive(Clone)]
enum List {
    Read(Arc<[Node]>),
    Lazy(Arc<Lazy>),
}

/// The members on one page of a collection. Clones are cheap.
///
/// A long list stays text until a member is asked for, so its length costs almost nothing.
#[derive(Clone)]
pub struct Members(List);

impl Members {
    pub(crate) fn of(collection: &Node) -> Members {
        Members(List::Read(collection.nodes(hydra!("member")).collect()))
    }

    pub(super) fn lazy(lazy: Lazy) -> Members {
        Members(List::Lazy(Arc::new(lazy)))
    }

    /// How many members this page has.
    pub fn len(&self) -> usize {
        match &self.0 {
            List::Read(nodes) => nodes.len(),
            List::Lazy(lazy) => lazy.list.items.len(),
        }
    }

    /// Whether this page has no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The member at `index`. The last few hundred that were asked for are remembered.
    pub fn get(&self, index: usize) -> Option<Node> {
        let lazy = match &self.0 {
            List::Read(nodes) => return nodes.get(index).cloned(),
            List::Lazy(lazy) => lazy,
        };
        let mut recent = lock(&lazy.recent);
        if let Some(known) = recent.members.get(&index) {
            return Some(known.clone());
        }
        let (member, _) = lazy.read(index)?;
        recent.remember(index, member.clone());
        Some(member)
    }

    /// The member at `index`, for one pass over many: it is not remembered.
    pub fn read(&self, index: usize) -> Option<Node> {
        match &self.0 {
            List::Read(nodes) => nodes.get(index).cloned(),
            List::Lazy(lazy) => lazy.read(index).map(|(member, _)| member),
        }
    }

    /// Every member in order, none of them remembered.
    pub fn iter(&self) -> impl Iterator<Item = Node> {
        (0..self.len()).filter_map(|index| self.read(index))
    }
}
