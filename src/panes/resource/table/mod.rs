//! A collection as a table. A sample of the members decides its columns, and a member is read only
//! when its row is needed, so its cost does not grow with the collection.

mod draw;
mod scan;

use std::{ops::Range, sync::Arc};

use hydra_ld_client::{Members, Node, Page, Property, Value};
use unicode_width::UnicodeWidthStr;

pub use self::draw::{TableRows, body, column_at, columns_in_view};
use super::item::Item;
use crate::{
    text,
    ui::{
        prose::{Namer, Piece, Tone, joined},
        scroll::Scroll,
        titles::Titles,
    },
    wording,
};

/// How many members decide the columns and their widths.
const SAMPLE: usize = 40;

const MAX_COLUMNS: usize = 40;

/// Room for a title that has yet to be fetched.
const TITLE_WIDTH: usize = 17;

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    /// The width that would show all of the sampled cells.
    pub width: usize,
    pub is_numeric: bool,
}

impl Column {
    pub fn heading(&self) -> String {
        wording::key_name(&self.name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    pub column: usize,
    pub descending: bool,
}

#[derive(Clone)]
pub struct Table {
    pub members: Members,
    /// The first names the member, and stays in view.
    pub columns: Vec<Column>,
    pub scroll: Scroll,
    pub column: usize,
    /// The other columns that are on screen.
    pub shown: Range<usize>,
    pub sort: Option<Sort>,
    pub filter: String,
    /// The member in each row, when they are sorted or filtered.
    order: Option<Arc<[usize]>>,
    /// The order has yet to be worked out for the present sort and filter.
    pub is_stale: bool,
}

fn named<'a>(member: &'a Node, name: &str) -> Option<Property<'a>> {
    member.properties().find(|property| property.name() == name)
}

/// The keys of the sample in the server's order, those that are documented first. The key that
/// holds every member's title leads, or else a made-up "member".
fn column_names<'a>(page: &Page, sample: &'a [Node]) -> Vec<&'a str> {
    let mut keys: Vec<(&str, Option<&str>)> = Vec::new();
    for property in sample
        .iter()
        .flat_map(|member| member.properties().take(200))
    {
        if !property.is_control() && !keys.iter().any(|(name, _)| *name == property.name()) {
            keys.push((property.name(), property.iri()));
        }
    }
    let documented = page.member_properties();
    keys.sort_by_key(|(name, iri)| {
        !documented
            .iter()
            .any(|known| known.name() == *name || (iri.is_some() && known.iri() == *iri))
    });
    let mut names: Vec<&str> = keys.into_iter().map(|(name, _)| name).collect();
    let title_key = names
        .iter()
        .position(|name| sample.iter().all(|member| holds_title(member, name)));
    let first = title_key.map_or("member", |at| names.remove(at));
    names.insert(0, first);
    names.truncate(MAX_COLUMNS);
    names
}

fn holds_title(member: &Node, key: &str) -> bool {
    let title = member.title();
    let Some(property) = named(member, key) else {
        return title.is_none();
    };
    property.values().any(|value| match value {
        Value::Literal(literal) => title.as_deref() == Some(&literal.text()),
        Value::Node(_) => false,
    })
}

impl Table {
    pub fn new(page: &Page, members: Members) -> Table {
        let sample: Vec<Node> = (0..SAMPLE).filter_map(|index| members.get(index)).collect();
        let column = |name: &str| Column {
            name: name.to_owned(),
            width: 0,
            is_numeric: false,
        };
        let mut table = Table {
            members,
            columns: column_names(page, &sample)
                .into_iter()
                .map(column)
                .collect(),
            scroll: Scroll::default(),
            column: 0,
            shown: 1..1,
            sort: None,
            filter: String::new(),
            order: None,
            is_stale: false,
        };
        let namer = Namer {
            page,
            titles: &Titles::default(),
        };
        for column in 0..table.columns.len() {
            table.measure(column, namer, &sample);
        }
        table
    }

    fn measure(&mut self, column: usize, namer: Namer<'_>, sample: &[Node]) {
        // One more for the mark of the sort order.
        let mut width = text::line(&self.columns[column].heading()).width() + 1;
        let mut tones = Vec::new();
        for member in sample {
            let cell = self.cell(namer, member, column);
            let Some(&(_, tone)) = cell.first() else {
                continue;
            };
            width = width.max(text::line(&joined(&cell)).width());
            if tone == Tone::Link {
                width = width.max(TITLE_WIDTH);
            }
            tones.push(tone);
        }
        self.columns[column].width = width;
        self.columns[column].is_numeric =
            !tones.is_empty() && tones.iter().all(|tone| *tone == Tone::Number);
    }

    /// Takes over the sort, filter and column of another page of the same collection.
    pub fn inherit(&mut self, old: &Table) {
        let same = |column: usize| {
            self.columns.iter().position(|own| {
                old.columns
                    .get(column)
                    .is_some_and(|old| old.name == own.name)
            })
        };
        let sort = old.sort.and_then(|sort| {
            Some(Sort {
                column: same(sort.column)?,
                ..sort
            })
        });
        (self.column, self.sort, self.shown) =
            (same(old.column).unwrap_or(0), sort, old.shown.clone());
        self.filter.clone_from(&old.filter);
        self.is_stale = self.sort.is_some() || !self.filter.is_empty();
    }

    pub fn rows(&self) -> usize {
        self.order
            .as_ref()
            .map_or(self.members.len(), |order| order.len())
    }

    fn index(&self, row: usize) -> Option<usize> {
        self.order
            .as_ref()
            .map_or(Some(row), |order| order.get(row).copied())
    }

    pub fn member(&self, row: usize) -> Option<Node> {
        self.members.get(self.index(row)?)
    }

    pub fn property<'a>(&self, member: &'a Node, column: usize) -> Option<Property<'a>> {
        named(member, &self.columns.get(column)?.name)
    }

    pub fn cell(&self, namer: Namer<'_>, member: &Node, column: usize) -> Vec<Piece> {
        match column {
            0 => vec![(namer.node(member).0, Tone::Text)],
            _ => self
                .property(member, column)
                .map(|property| namer.values(property.values()))
                .unwrap_or_default(),
        }
    }

    pub fn set_filter(&mut self, filter: &str) {
        filter.trim().clone_into(&mut self.filter);
        (self.is_stale, self.scroll) = (true, Scroll::default());
    }

    pub fn set_order(&mut self, order: Option<Arc<[usize]>>) {
        (self.order, self.is_stale) = (order, false);
        self.scroll.cursor = self.scroll.cursor.min(self.rows().saturating_sub(1));
    }

    /// Sorts by the present column: up, then down, then not at all.
    pub fn cycle_sort(&mut self) {
        let column = self.column;
        self.sort = match self.sort {
            Some(sort) if sort.column == column && sort.descending => None,
            Some(sort) if sort.column == column => Some(Sort {
                column,
                descending: true,
            }),
            Some(_) | None => Some(Sort {
                column,
                descending: false,
            }),
        };
        self.is_stale = true;
        self.scroll = Scroll::default();
    }

    /// The property under the cursor. `None` in the first column, which stands for the member.
    pub fn selected_cell(&self) -> Option<Item> {
        if self.column == 0 {
            return None;
        }
        let (member, name) = (
            self.member(self.scroll.cursor)?,
            &self.columns.get(self.column)?.name,
        );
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
            for column in self.shown.clone() {
                nodes.extend(self.property(&member, column).and_then(linked));
            }
            nodes.push(member);
        }
        if let Some(member) = self.member(self.scroll.cursor) {
            nodes.extend(member.properties().take(rows).filter_map(linked));
        }
        nodes
    }
}
