//! Carrying a tree's folds and cursor over to another state of its page.
//!
//! A path counts positions, and those shift when something comes or goes. The next key acts on the
//! resource under the cursor, so each step is found again by what it is: a key by its name, and a
//! member or a link by its IRI.

use std::mem::discriminant;

use hydra_ld_client::Page;

use super::{Path, Tree};
use crate::panes::resource::{
    item::{Item, roots},
    table::Anchor,
};

/// Where a row has gone.
enum Counterpart {
    Same(Path),
    /// It is no longer there. This is the nearest row around it that is.
    Around(Path),
}

#[derive(Clone, Copy)]
struct States<'a> {
    old: &'a Page,
    new: &'a Page,
}

impl Tree {
    /// The folds and the cursor of this tree, which is of `old`, on another state of the page.
    pub fn carried_to(&self, old: &Page, page: &Page) -> Tree {
        let states = States { old, new: page };
        let mut tree = Tree {
            scroll: self.scroll,
            everything: self.everything,
            ..Tree::default()
        };
        for (path, is_open) in &self.chosen {
            if let Counterpart::Same(path) = states.counterpart(path) {
                tree.chosen.insert(path, *is_open);
            }
        }
        let own = self.path();
        match states.counterpart(&own) {
            Counterpart::Around(path) if path.is_empty() => {
                tree.rebuild(page, own.get(..1).unwrap_or_default())
            }
            Counterpart::Same(path) | Counterpart::Around(path) => tree.reveal(page, &path),
        }
        tree
    }
}

impl States<'_> {
    fn counterpart(self, path: &[usize]) -> Counterpart {
        let (mut before, mut now) = (roots(self.old), roots(self.new));
        let mut found = Path::new();
        for (depth, position) in path.iter().enumerate() {
            let Some(wanted) = before.get(*position) else {
                return Counterpart::Around(found);
            };
            let is_last = depth + 1 == path.len();
            // What is inside a range may have moved into another.
            if is_last || !matches!(wanted, Item::Range(..)) {
                let Some((steps, item)) = self.locate(wanted, *position, &now) else {
                    return Counterpart::Around(found);
                };
                found.extend(steps);
                if !is_last {
                    now = item.children(self.new);
                }
            }
            if !is_last {
                before = wanted.children(self.old);
            }
        }
        Counterpart::Same(found)
    }

    /// The steps from `items` to what `wanted`, which was at `position`, has become.
    fn locate(self, wanted: &Item, position: usize, items: &[Item]) -> Option<(Path, Item)> {
        if let Item::Member(was_at, member) = wanted {
            let members = self.new.collection()?.members();
            let index = Anchor::of(self.old, member).find(self.new, members, *was_at)?;
            return self.search(items, &|item| match item {
                Item::Range(_, range) => range.contains(&index),
                Item::Member(at, _) => *at == index,
                _ => false,
            });
        }
        // Of several that are alike, the one in its old place is meant.
        if let Some(item) = items.get(position)
            && self.is_same(wanted, item)
        {
            return Some((vec![position], item.clone()));
        }
        // These have nothing but their place to be known by.
        if matches!(wanted, Item::Range(..)) || wanted.is_prose() {
            return None;
        }
        self.search(items, &|item| {
            matches!(item, Item::Range(..)) || self.is_same(wanted, item)
        })
    }

    /// The first of `items` that `fits`, looking inside the ranges that do.
    fn search(self, items: &[Item], fits: &dyn Fn(&Item) -> bool) -> Option<(Path, Item)> {
        let mut fitting = items.iter().enumerate().filter(|(_, item)| fits(item));
        fitting.find_map(|(position, item)| {
            let (steps, found) = match item {
                Item::Range(..) => self.search(&item.children(self.new), fits)?,
                _ => (Path::new(), item.clone()),
            };
            Some(([vec![position], steps].concat(), found))
        })
    }

    fn is_same(self, old: &Item, new: &Item) -> bool {
        match (old, new) {
            (Item::Value(.., was_at), Item::Value(.., at)) => {
                let href = old.href(self.old);
                href == new.href(self.new) && (href.is_some() || was_at == at)
            }
            (Item::Other(old), Item::Other(new)) => old.href() == new.href(),
            (Item::Range(_, old), Item::Range(_, new)) => old.start == new.start,
            // A key's label changes its tone when a late context maps it.
            _ => discriminant(old) == discriminant(new) && old.label().0 == new.label().0,
        }
    }
}
