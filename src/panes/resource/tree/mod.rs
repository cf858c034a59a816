//! The resource as a tree of folds. Only open folds have rows, so its size follows the screen and
//! not the page.

mod carry;
mod draw;
mod find;

use std::collections::HashMap;

use hydra_ld_client::{Node, Page, Value};
use unicode_width::UnicodeWidthStr;

pub use self::{draw::TreeRows, find::Finder};
use super::item::{Item, List, roots};
use crate::{text, ui::scroll::Scroll};

/// The position of a row among its siblings, at each level.
pub type Path = Vec<usize>;

/// Folds stop opening by themselves at this many rows, and are never opened deeper than this.
const MAX_ROWS: usize = 2000;

const MAX_DEPTH: usize = 140;

#[derive(Clone)]
pub struct Row {
    pub item: Item,
    pub path: Path,
    /// `None` for a row that is not a fold.
    pub is_open: Option<bool>,
    /// The width of the longest label among its siblings.
    pub label_width: usize,
}

#[derive(Clone, Default)]
pub struct Tree {
    pub rows: Vec<Row>,
    pub scroll: Scroll,
    /// The folds that the user opened or closed.
    chosen: HashMap<Path, bool>,
    /// What the user chose for all other folds.
    everything: Option<bool>,
}

/// Lists, and objects that exist only here, start open; a resource that has its own page does not.
fn starts_open(item: &Item, depth: usize) -> bool {
    match (item, item.node()) {
        (Item::Section(..), _) => true,
        (Item::Range(list, range), _) => range.start == 0 && !matches!(list, List::Values(..)),
        (Item::Member(..), _) => false,
        (_, Some(node)) => {
            node.href().is_none() && depth < 3 && !matches!(item, Item::Value(.., 3..))
        }
        (_, None) => item.property().is_some_and(|(_, property)| {
            let inline = |value: Value<'_>| match &value {
                Value::Literal(literal) if value.href().is_none() => literal.text().len() + 2,
                _ => usize::from(u8::MAX),
            };
            property.values().len() <= 12 && property.values().map(inline).sum::<usize>() > 36
        }),
    }
}

impl Tree {
    pub fn new(page: &Page) -> Tree {
        let mut tree = Tree::default();
        tree.rebuild(page, &[]);
        tree
    }

    pub fn row(&self) -> Option<&Row> {
        self.rows.get(self.scroll.cursor)
    }

    pub fn path(&self) -> Path {
        self.row().map(|row| row.path.clone()).unwrap_or_default()
    }

    /// The item under the cursor, then those that it is inside, from the nearest outwards.
    pub fn items_around_cursor(&self) -> impl Iterator<Item = &Item> {
        let path = self.row().map_or(&[][..], |row| &row.path);
        let upwards = self.rows.iter().take(self.scroll.cursor + 1).rev();
        upwards
            .filter(move |row| path.starts_with(&row.path))
            .take(path.len())
            .map(|row| &row.item)
    }

    /// Makes the rows again, with the cursor on `path` or on the nearest row before it.
    fn rebuild(&mut self, page: &Page, path: &[usize]) {
        self.rows.clear();
        self.add(
            page,
            roots(page),
            &mut Vec::new(),
            &mut page.root().into_iter().cloned().collect(),
        );
        self.scroll.cursor = self
            .rows
            .partition_point(|row| row.path.as_slice() <= path)
            .saturating_sub(1);
    }

    /// Adds rows for `items` and for what is open inside them. A node that is among its own
    /// `ancestors` opens only when the user asks, so a graph with cycles ends.
    fn add(&mut self, page: &Page, items: Vec<Item>, path: &mut Path, ancestors: &mut Vec<Node>) {
        let label_width = items
            .iter()
            .map(|item| text::line(&item.label().0).width() + usize::from(is_unmapped(page, item)))
            .max()
            .unwrap_or(0);
        for (position, item) in items.into_iter().enumerate() {
            path.push(position);
            let node = item.node();
            let may_open = self.rows.len() < MAX_ROWS
                && node.as_ref().is_none_or(|node| !ancestors.contains(node));
            let by_default = || {
                may_open
                    && self
                        .everything
                        .unwrap_or_else(|| starts_open(&item, path.len() - 1))
            };
            let is_open = (item.can_open(page) && path.len() < MAX_DEPTH)
                .then(|| self.chosen.get(path).copied().unwrap_or_else(by_default));
            let children = if is_open == Some(true) {
                item.children(page)
            } else {
                Vec::new()
            };
            self.rows.push(Row {
                item,
                path: path.clone(),
                is_open,
                label_width,
            });
            let depth = ancestors.len();
            ancestors.extend(node);
            self.add(page, children, path, ancestors);
            ancestors.truncate(depth);
            path.pop();
        }
    }

    /// Opens the fold under the cursor, or enters it if it is open.
    pub fn unfold(&mut self, page: &Page) {
        match self.row().and_then(|row| row.is_open) {
            Some(false) => self.toggle(page),
            Some(true) => self.scroll.cursor = (self.scroll.cursor + 1).min(self.rows.len() - 1),
            None => {}
        }
    }

    /// Closes the fold under the cursor, or goes to the one around it.
    pub fn fold(&mut self, page: &Page) {
        let path = self.path();
        if self.row().and_then(|row| row.is_open) == Some(true) {
            self.toggle(page);
        } else if let Some(parent) = path
            .split_last()
            .and_then(|(_, parent)| self.rows.iter().position(|row| row.path == parent))
        {
            self.scroll.cursor = parent;
        }
    }

    pub fn toggle(&mut self, page: &Page) {
        if let Some(is_open) = self.row().and_then(|row| row.is_open) {
            let path = self.path();
            self.chosen.insert(path.clone(), !is_open);
            self.rebuild(page, &path);
        }
    }

    pub fn set_all(&mut self, page: &Page, open: bool) {
        self.chosen.clear();
        self.everything = Some(open);
        self.rebuild(page, &self.path());
    }

    pub fn reveal(&mut self, page: &Page, path: &[usize]) {
        self.chosen
            .extend((1..path.len()).map(|length| (path[..length].to_vec(), true)));
        self.rebuild(page, path);
    }
}

/// Whether a row gets the mark for an unmapped key. In plain JSON every key would, so none does.
fn is_unmapped(page: &Page, item: &Item) -> bool {
    matches!(item, Item::Property(..))
        && item
            .property()
            .is_some_and(|(_, property)| property.iri().is_none())
        && page.is_complete()
        && page.has_vocabulary()
}
