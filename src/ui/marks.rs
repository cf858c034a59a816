//! The members that the user has marked. A mark is on an IRI and never on a row, so it stays with
//! its member through sorting, filtering, paging and reloading.

use std::{collections::HashSet, sync::Arc};

use hydra_ld_client::{Node, Page};

use super::prose::identity;

/// Each mark keeps the page that listed its member in memory.
pub const MOST_MARKS: usize = 10_000;

/// A member, as a page of its collection listed it.
#[derive(Clone, Debug)]
pub struct Marked {
    pub id: Arc<str>,
    pub page: Page,
    /// Its position among the members of `page`, which never changes.
    pub index: usize,
}

impl Marked {
    /// `None` for a member without an IRI, which could not be told from another later.
    pub fn new(page: &Page, index: usize) -> Option<Marked> {
        let member = page.collection()?.members().read(index)?;
        Some(Marked {
            id: identity(&member)?.into(),
            page: page.clone(),
            index,
        })
    }

    pub fn member(&self) -> Option<Node> {
        self.page.collection()?.members().read(self.index)
    }
}

#[derive(Clone, Debug, Default)]
struct Inner {
    in_order: Vec<Marked>,
    ids: HashSet<Arc<str>>,
}

/// Clones are cheap, and equal until one of them is changed.
#[derive(Clone, Debug, Default)]
pub struct Marks(Arc<Inner>);

impl PartialEq for Marks {
    fn eq(&self, other: &Marks) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.is_empty() && other.is_empty())
    }
}

impl Marks {
    /// In the order in which they were marked.
    pub fn all(&self) -> &[Marked] {
        &self.0.in_order
    }

    pub fn len(&self) -> usize {
        self.all().len()
    }

    pub fn is_empty(&self) -> bool {
        self.all().is_empty()
    }

    pub fn has(&self, id: &str) -> bool {
        self.0.ids.contains(id)
    }

    pub fn add(&mut self, marked: Marked) {
        let inner = Arc::make_mut(&mut self.0);
        if inner.ids.insert(marked.id.clone()) {
            inner.in_order.push(marked);
        }
    }

    pub fn remove(&mut self, ids: &[Arc<str>]) {
        let Inner { in_order, ids: own } = Arc::make_mut(&mut self.0);
        for id in ids {
            own.remove(id);
        }
        in_order.retain(|marked| own.contains(&marked.id));
    }
}
