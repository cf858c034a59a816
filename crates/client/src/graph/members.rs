//! The members of a collection, read from the text one at a time when there are many.

use std::{fmt, sync::Arc};

use super::Node;
use crate::base::bounded_cache::BoundedCache;

/// Enough for several screens, so that scrolling reads each member once.
const KEPT: usize = 512;

struct OnDemand {
    count: usize,
    read: Box<dyn Fn(usize) -> Option<Node> + Send + Sync>,
    recent: BoundedCache<usize, Option<Node>, KEPT>,
}

#[derive(Clone)]
enum List {
    Read(Arc<[Node]>),
    OnDemand(Arc<OnDemand>),
}

/// The members on one page of a collection. Clones are cheap.
///
/// A long list stays text until a member is asked for, so its length costs almost nothing.
#[derive(Clone)]
pub struct Members(List);

impl fmt::Debug for Members {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Members").field("len", &self.len()).finish()
    }
}

impl Members {
    pub(crate) fn new(members: impl Iterator<Item = Node>) -> Members {
        Members(List::Read(members.collect()))
    }

    pub(crate) fn on_demand(
        count: usize,
        read: impl Fn(usize) -> Option<Node> + Send + Sync + 'static,
    ) -> Members {
        Members(List::OnDemand(Arc::new(OnDemand {
            count,
            read: Box::new(read),
            recent: BoundedCache::default(),
        })))
    }

    /// How many members this page has.
    pub fn len(&self) -> usize {
        match &self.0 {
            List::Read(nodes) => nodes.len(),
            List::OnDemand(list) => list.count,
        }
    }

    /// Whether this page has no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The member at `index`. The last few hundred that were asked for are remembered.
    pub fn get(&self, index: usize) -> Option<Node> {
        match &self.0 {
            List::Read(nodes) => nodes.get(index).cloned(),
            List::OnDemand(list) => list.recent.get_or_make(&index, || (list.read)(index)),
        }
    }

    /// The member at `index`, for one pass over many: it is not remembered.
    pub fn read(&self, index: usize) -> Option<Node> {
        match &self.0 {
            List::Read(nodes) => nodes.get(index).cloned(),
            List::OnDemand(list) => (list.read)(index),
        }
    }

    /// Every member in order, none of them remembered.
    pub fn iter(&self) -> impl Iterator<Item = Node> {
        (0..self.len()).filter_map(|index| self.read(index))
    }
}
