//! How one page is being looked at: as a table, a tree or raw text, and where the cursor is.

pub mod item;
pub mod operations;
pub mod outline;
pub mod raw;
pub mod table;
pub mod tree;

use hydra_ld_client::{Node, Page, Value};
use item::Item;
use operations::{Operations, Subject};
use raw::Raw;
use table::Table;
use tree::Tree;

use super::scroll::{Movement, Scroll};

/// What the resource pane shows.
pub enum Showing<'a> {
    Raw(&'a Raw),
    Table(&'a Table),
    Tree(&'a Tree),
}

#[derive(Clone)]
pub struct View {
    pub page: Page,
    pub tree: Tree,
    pub table: Option<Table>,
    pub prefers_table: bool,
    pub raw: Raw,
    pub shows_raw: bool,
    pub operations: Operations,
}

/// What is kept of a view when its page is dropped to save memory.
#[derive(Clone, Copy, Default)]
pub struct Place {
    tree: usize,
    table: usize,
}

impl View {
    pub fn new(page: Page) -> View {
        let table = page
            .collection()
            .map(|collection| Table::new(&page, collection.members().clone()));
        // Without members a table would hide the data that there is.
        let data = page.root().map_or(0, |root| {
            root.properties()
                .filter(|property| !property.is_control())
                .count()
        });
        let prefers_table = table
            .as_ref()
            .is_some_and(|table| table.rows() > 0 || (page.others().is_empty() && data <= 1));
        let mut view = View {
            tree: Tree::new(&page),
            table,
            prefers_table,
            raw: Raw::default(),
            shows_raw: false,
            operations: Operations::default(),
            page,
        };
        view.operations = Operations::new(&view.page, view.subject(), Scroll::default());
        view
    }

    /// Takes over how `old` was looked at. With `same_page`, its folds and cursors too.
    pub fn inherit(&mut self, old: &View, same_page: bool) {
        (self.shows_raw, self.raw) = (old.shows_raw, Raw::of(old.raw.form));
        if let (Some(table), Some(before)) = (&mut self.table, &old.table) {
            table.inherit(before);
            self.prefers_table = if before.members.is_empty() {
                self.prefers_table
            } else {
                old.prefers_table
            };
            if same_page {
                table.scroll = Scroll {
                    cursor: before.scroll.cursor.min(table.rows().saturating_sub(1)),
                    ..before.scroll
                };
            }
        }
        if same_page {
            self.tree = old.tree.carried_to(&self.page);
            self.raw =
                if old.page.source() == self.page.source() && old.raw.form == raw::RawForm::Body {
                    old.raw.clone()
                } else {
                    Raw::of(old.raw.form)
                };
        }
        self.operations = Operations::new(
            &self.page,
            self.subject(),
            if same_page {
                old.operations.scroll
            } else {
                Scroll::default()
            },
        );
    }

    pub fn place(&self) -> Place {
        Place {
            tree: self.tree.scroll.cursor,
            table: self.table.as_ref().map_or(0, |table| table.scroll.cursor),
        }
    }

    pub fn return_to(&mut self, place: Place) {
        self.tree
            .scroll
            .go(Movement::Down(place.tree), self.tree.rows.len());
        self.table
            .iter_mut()
            .for_each(|table| table.scroll.go(Movement::Down(place.table), table.rows()));
    }

    pub fn showing(&self) -> Showing<'_> {
        match &self.table {
            _ if self.shows_raw => Showing::Raw(&self.raw),
            Some(table) if self.prefers_table => Showing::Table(table),
            _ => Showing::Tree(&self.tree),
        }
    }

    /// The table, if that is what is shown.
    pub fn table_mut(&mut self) -> Option<&mut Table> {
        self.table
            .as_mut()
            .filter(|_| self.prefers_table && !self.shows_raw)
    }

    pub fn scroll_mut(&mut self) -> &mut Scroll {
        match &mut self.table {
            _ if self.shows_raw => &mut self.raw.scroll,
            Some(table) if self.prefers_table => &mut table.scroll,
            _ => &mut self.tree.scroll,
        }
    }

    pub fn go(&mut self, movement: Movement) {
        let length = match self.showing() {
            Showing::Raw(_) => return self.raw.go(movement),
            Showing::Table(table) => table.rows(),
            Showing::Tree(tree) => tree.rows.len(),
        };
        self.scroll_mut().go(movement, length);
    }

    /// The row under the cursor of the table or the tree.
    pub fn selected(&self) -> Option<Item> {
        match &self.table {
            Some(table) if self.prefers_table => Some(Item::Member(
                table.scroll.cursor,
                table.member(table.scroll.cursor)?,
            )),
            _ => Some(self.tree.row()?.item.clone()),
        }
    }

    fn subject(&self) -> Subject {
        let selected = self.selected();
        let as_member = |item: &Item| {
            matches!(item, Item::Member(..) | Item::Other(_))
                .then(|| item.node())
                .flatten()
        };
        let around = || {
            let path = self.tree.path();
            let rows = self
                .tree
                .rows
                .get(..self.tree.scroll.cursor)?
                .iter()
                .rev()
                .filter(|row| path.starts_with(&row.path));
            rows.take(path.len() - 1)
                .find_map(|row| as_member(&row.item))
        };
        let member = selected
            .as_ref()
            .and_then(|item| as_member(item).or_else(around));
        Subject {
            member,
            href: selected.and_then(|item| item.href(&self.page)),
        }
    }

    /// Brings the operations pane in line with the cursor.
    pub fn follow_selection(&mut self) {
        let subject = self.subject();
        if subject != self.operations.subject {
            self.operations = Operations::new(&self.page, subject, self.operations.scroll);
        }
    }

    /// The links on screen of which the page says no more than their IRI.
    pub fn untitled(&self, rows: usize) -> Vec<String> {
        let linked = |value: Value<'_>| match value {
            Value::Node(node) => Some(node),
            Value::Literal(_) => None,
        };
        let mut nodes: Vec<Node> = Vec::new();
        match self.showing() {
            Showing::Raw(_) => {}
            Showing::Tree(tree) => nodes.extend(
                tree.rows
                    .iter()
                    .skip(tree.scroll.top)
                    .take(rows)
                    .filter_map(|row| row.item.node()),
            ),
            Showing::Table(table) => {
                for member in
                    (table.scroll.top..table.scroll.top + rows).filter_map(|row| table.member(row))
                {
                    nodes.extend(
                        table.shown.clone().filter_map(|column| {
                            linked(table.property(&member, column)?.value(0)?)
                        }),
                    );
                    nodes.push(member);
                }
                // The details pane shows the selected member's links.
                nodes.extend(table.member(table.scroll.cursor).iter().flat_map(|member| {
                    member
                        .properties()
                        .take(rows)
                        .filter_map(|property| linked(property.value(0)?))
                }));
            }
        }
        nodes
            .iter()
            .filter(|node| node.properties().len() == 0)
            .filter_map(|node| node.href().map(str::to_owned))
            .collect()
    }
}
