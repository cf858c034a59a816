//! Finding in the tree, folded or not, without making rows for it.

use std::collections::HashSet;

use hydra_ld_client::Node;
use regex::Regex;

use super::{MAX_DEPTH, Path};
use crate::{
    panes::resource::{
        item::{Item, List, roots},
        table::may_match,
    },
    task::Stop,
    ui::prose::Namer,
};

/// A walk over every row, folded or not, for the next one that matches.
pub struct Finder<'a> {
    pub namer: Namer<'a>,
    pub pattern: &'a Regex,
    pub backward: bool,
    pub stop: &'a Stop,
}

impl Finder<'_> {
    /// The first match after `start` (or at it, if `inclusive`), going round at the end.
    pub fn find(&self, start: &[usize], inclusive: bool) -> Option<Path> {
        let mut path = Vec::new();
        let end = if self.backward {
            vec![usize::MAX]
        } else {
            Vec::new()
        };
        let mut from = |start| {
            self.walk(
                roots(self.namer.page),
                &mut path,
                start,
                inclusive,
                &mut self.namer.page.root().into_iter().cloned().collect(),
            )
        };
        (from(start) || from(&end)).then_some(path)
    }

    fn matches(&self, item: &Item) -> bool {
        let mut texts = item.findable_texts(self.namer);
        texts.any(|text| self.pattern.is_match(&text))
    }

    fn may_match_inside(&self, item: &Item) -> bool {
        let Item::Range(List::Members, range) = item else {
            return true;
        };
        may_match(
            self.namer.page,
            range.clone(),
            self.namer.titles,
            self.pattern,
        )
    }

    /// Walks `items` in the order of the search, and leaves the first match in `path`.
    ///
    /// Paths compare in document order, so only the folds beyond `start` or on the way to it are
    /// entered. A row comes before its children going forward, and after them going backward.
    /// The walk ends because a node is entered once, and never below `MAX_DEPTH`.
    fn walk(
        &self,
        items: Vec<Item>,
        path: &mut Path,
        start: &[usize],
        inclusive: bool,
        seen: &mut HashSet<Node>,
    ) -> bool {
        let mut items: Vec<(usize, Item)> = items.into_iter().enumerate().collect();
        if self.backward {
            items.reverse();
        }
        for (position, item) in items {
            if self.stop.is_set() {
                break;
            }
            path.push(position);
            let is_beyond = if self.backward {
                path.as_slice() < start
            } else {
                path.as_slice() > start
            };
            let leads_to_start = start.starts_with(path) && !(self.backward && path == start);
            let is_match = (is_beyond || (inclusive && path == start)) && self.matches(&item);
            if is_match && !self.backward {
                return true;
            }
            if (is_beyond || leads_to_start)
                && path.len() < MAX_DEPTH
                && item.can_open(self.namer.page)
                && self.may_match_inside(&item)
            {
                // Members are read one at a time.
                // Remembering what is inside them would keep them all.
                let mut own = HashSet::new();
                let seen = if matches!(item, Item::Member(..)) {
                    own.extend(self.namer.page.root().cloned());
                    &mut own
                } else {
                    &mut *seen
                };
                let is_new = item.node().is_none_or(|node| seen.insert(node));
                if (is_new || leads_to_start)
                    && self.walk(item.children(self.namer.page), path, start, inclusive, seen)
                {
                    return true;
                }
            }
            if is_match {
                return true;
            }
            path.pop();
        }
        false
    }
}
