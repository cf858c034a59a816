//! A collection as a table. A sample of the members decides its columns, and a member is read only
//! when its row is needed, so its cost does not grow with the collection.
//!
//! A member has an index in the [`Window`] of loaded pages, and a row, which differs from that under
//! a sort or a filter. Both change with the pages, so what must last goes by the member's IRI.

mod cells;
mod columns;
mod cursor;
mod draw;
mod query;
mod scan;
mod window;

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use hydra_ld_client::{Node, Page, Property, Value};

pub use self::{
    cells::may_match,
    cursor::{Anchor, Seat},
    draw::{TableRows, column_at, columns_in_view},
    window::{LoadedPage, Side},
};
use self::{columns::Column, cursor::Wanted, query::Query, window::Window};
use super::item::Item;
use crate::{
    store::ColumnChoice,
    ui::{
        marks::{Marked, Marks},
        paging::collection_url,
        scroll::Scroll,
        titles::Titles,
    },
};

/// The keys whose values have changed, by the IRI of their member. No keys stand for the whole row.
pub type ChangedCells = HashMap<String, HashSet<String>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sort {
    /// The name of the column.
    pub key: String,
    pub descending: bool,
}

impl Sort {
    /// What follows `present` when the user sorts by `key`: up, then down, then not at all.
    pub fn after(present: Option<&Sort>, key: &str) -> Option<Sort> {
        let descending = match present {
            Some(sort) if sort.key == key && sort.descending => return None,
            Some(sort) => sort.key == key,
            None => false,
        };
        Some(Sort {
            key: key.to_owned(),
            descending,
        })
    }
}

/// The rows that a task has worked out.
pub struct Arrangement {
    /// The member in each row. `None` is the server's order.
    order: Option<Arc<[usize]>>,
    revision: u64,
    titles: Arc<Titles>,
}

#[derive(Clone)]
pub struct Table {
    pub window: Window,
    /// The URL of the collection, which all its pages and searches share.
    pub collection: String,
    /// The page from which the user has come here by `next` links, loaded or not. A server that
    /// names no first page leaves no other way back to it.
    pub earliest: Page,
    /// What the server was asked for.
    pub query: Query,

    /// Every column that the members have.
    offered: Vec<Column>,
    choice: ColumnChoice,
    /// Those that are chosen. The first names the member, and stays in view.
    pub columns: Vec<Column>,
    pub column: usize,
    /// The other columns that are on screen.
    pub shown: Range<usize>,

    pub scroll: Scroll,
    /// How many rows fit on screen.
    pub height: usize,
    /// The member that was selected, while it is not in the table.
    lost: Option<Seat>,
    pub wanted: Option<Wanted>,
    pub marks: Marks,
    pub changed: Arc<ChangedCells>,

    /// A sort of the loaded members. The server's is in the query.
    pub sort: Option<Sort>,
    pub filter: String,
    /// The member in each row, when they are sorted or filtered.
    order: Option<Arc<[usize]>>,
    /// The titles of links that the order went by.
    arranged_with: Arc<Titles>,
    /// Counts the changes that outdate the order, so that a late one is not taken.
    revision: u64,
    /// The order has yet to be worked out for the present pages, sort and filter.
    pub is_stale: bool,
    /// The user has asked for another order, and will read it from the top.
    starts_over: bool,
}

impl Table {
    /// `None` for a page that is not of a collection.
    pub fn new(page: &Page) -> Option<Table> {
        let loaded = LoadedPage::new(page.clone(), None)?;
        let collection = String::from(collection_url(page));
        let mut table = Table {
            window: Window::new(loaded.clone()),
            earliest: page.clone(),
            query: Query::of(page),
            offered: Vec::new(),
            choice: ColumnChoice {
                collection: columns::choice_key(&collection),
                ..ColumnChoice::default()
            },
            collection,
            columns: Vec::new(),
            column: 0,
            shown: 1..1,
            scroll: Scroll::default(),
            height: 1,
            lost: None,
            wanted: None,
            marks: Marks::default(),
            changed: Arc::default(),
            sort: None,
            filter: String::new(),
            order: None,
            arranged_with: Arc::default(),
            revision: 0,
            is_stale: false,
            starts_over: false,
        };
        table.sample(&loaded);
        Some(table)
    }

    /// Takes over the columns, sort and filter of another page of the same collection.
    pub fn inherit(&mut self, old: &Table) {
        self.collection.clone_from(&old.collection);
        if old.window.leads_on_to(self.earliest.url()) {
            self.earliest = old.earliest.clone();
        }
        self.choose(&old.choice);
        let column = old.columns.get(old.column);
        self.column = column
            .and_then(|column| self.column_named(&column.name))
            .unwrap_or(0);
        self.shown = old.shown.clone();
        let is_offered = |sort: &Sort| self.offered.iter().any(|column| column.name == sort.key);
        self.sort = old.sort.clone().filter(is_offered);
        self.filter.clone_from(&old.filter);
        if self.is_arranged() {
            self.start_over();
        }
    }

    pub fn rows(&self) -> usize {
        match &self.order {
            Some(order) => order.len(),
            None => self.window.len(),
        }
    }

    fn index(&self, row: usize) -> Option<usize> {
        match &self.order {
            Some(order) => order.get(row).copied(),
            None => Some(row),
        }
    }

    fn row_of(&self, index: usize) -> Option<usize> {
        match &self.order {
            Some(order) => order.iter().position(|each| *each == index),
            None => Some(index),
        }
    }

    pub fn member(&self, row: usize) -> Option<Node> {
        self.window.get(self.index(row)?)
    }

    /// The mark that the member in `row` would get.
    pub fn mark_for(&self, row: usize) -> Option<Marked> {
        let (loaded, on_page) = self.window.locate(self.index(row)?)?;
        Marked::new(&loaded.page, on_page)
    }

    fn is_arranged(&self) -> bool {
        self.sort.is_some() || !self.filter.is_empty()
    }

    fn outdate_order(&mut self) {
        self.revision += 1;
        self.is_stale = true;
    }

    fn start_over(&mut self) {
        self.outdate_order();
        self.stay();
        self.starts_over = true;
        self.lost = None;
        self.scroll = Scroll::default();
    }

    pub fn set_filter(&mut self, filter: &str) {
        filter.trim().clone_into(&mut self.filter);
        self.start_over();
    }

    pub fn set_sort(&mut self, sort: Option<Sort>) {
        self.sort = sort;
        self.start_over();
    }

    pub fn take_arrangement(&mut self, arrangement: Arrangement) {
        if arrangement.revision != self.revision {
            return;
        }
        let seat = if std::mem::take(&mut self.starts_over) {
            None
        } else {
            self.seat()
        };
        self.order = arrangement.order;
        self.arranged_with = arrangement.titles;
        self.is_stale = false;
        self.return_to(seat);
    }

    /// The property under the cursor. `None` in the first column, which stands for the member.
    pub fn selected_cell(&self) -> Option<Item> {
        if self.column == 0 {
            return None;
        }
        let (member, name) = (self.selected()?, &self.columns.get(self.column)?.name);
        let at = member
            .properties()
            .position(|property| property.name() == name)?;
        Some(Item::Property(member, at))
    }

    /// The members on screen and the nodes in their cells, then all that the selected member links
    /// to, since the details pane shows those.
    pub fn nodes_in_view(&self, rows: usize) -> Vec<Node> {
        let linked = |property: Property<'_>| match property.value(0)? {
            Value::Node(node) => Some(node),
            Value::Literal(_) => None,
        };
        let mut nodes = Vec::new();
        for member in (self.scroll.top..)
            .take(rows)
            .filter_map(|row| self.member(row))
        {
            for column in self.shown.clone().filter_map(|at| self.columns.get(at)) {
                nodes.extend(column.property(&member).and_then(linked));
            }
            nodes.push(member);
        }
        if let Some(member) = self.selected() {
            nodes.extend(member.properties().take(rows).filter_map(linked));
        }
        nodes
    }
}
