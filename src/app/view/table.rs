//! A collection as a table: which columns it has, and the order of its rows.

use std::{cmp::Ordering, ops::Range, sync::Arc};

use hydra_ld_client::{Members, Node, Page, Property, Value};
use regex::Regex;
use unicode_width::UnicodeWidthStr;

use crate::{
    app::{
        effect::Stop,
        prose::{Namer, Piece, Tone, joined},
        scroll::Scroll,
        titles::Titles,
    },
    text,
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

impl Table {
    pub fn new(page: &Page, members: Members) -> Table {
        let sample: Vec<Node> = (0..SAMPLE).filter_map(|index| members.get(index)).collect();
        // Keys in the server's order, those that are documented first.
        let mut keys: Vec<(&str, Option<&str>)> = Vec::new();
        for property in sample
            .iter()
            .flat_map(|member| member.properties().take(200))
            .filter(|property| !property.is_control())
        {
            if !keys.iter().any(|(name, _)| *name == property.name()) {
                keys.push((property.name(), property.iri()));
            }
        }
        let documented = page.member_properties();
        keys.sort_by_key(|(name, iri)| {
            !documented
                .iter()
                .any(|known| known.name() == *name || (iri.is_some() && known.iri() == *iri))
        });

        let namer = Namer {
            page,
            titles: &Titles::default(),
        };
        let holds_title = |member: &Node, name: &str| {
            let is_title = |value: Value<'_>| matches!(value, Value::Literal(literal) if member.title().is_some_and(|title| title == literal.text()));
            named(member, name).map_or(member.title().is_none(), |property| {
                property.values().any(is_title)
            })
        };
        let title_key = keys
            .iter()
            .position(|(name, _)| sample.iter().all(|member| holds_title(member, name)));
        let first = title_key.map_or("member", |at| keys.remove(at).0);
        let names = [first]
            .into_iter()
            .chain(keys.into_iter().map(|(name, _)| name))
            .take(MAX_COLUMNS);
        let columns = names
            .map(|name| Column {
                name: name.to_owned(),
                width: 0,
                is_numeric: false,
            })
            .collect();
        let (scroll, filter) = (Scroll::default(), String::new());
        let mut table = Table {
            members,
            columns,
            scroll,
            column: 0,
            shown: 1..1,
            sort: None,
            filter,
            order: None,
            is_stale: false,
        };
        for at in 0..table.columns.len() {
            let cells: Vec<Vec<Piece>> = sample
                .iter()
                .map(|member| table.cell(namer, member, at))
                .filter(|cell| !cell.is_empty())
                .collect();
            let width = |cell: &Vec<Piece>| {
                text::line(&joined(cell))
                    .width()
                    .max(if cell[0].1 == Tone::Link {
                        TITLE_WIDTH
                    } else {
                        0
                    })
            };
            let column = &mut table.columns[at];
            // One more for the mark of the sort order.
            column.width = cells
                .iter()
                .map(width)
                .max()
                .unwrap_or(0)
                .max(text::line(&column.heading()).width() + 1);
            column.is_numeric =
                !cells.is_empty() && cells.iter().all(|cell| cell[0].1 == Tone::Number);
        }
        table
    }

    /// Takes over the sort, filter and column of the table on another page of the same collection.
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

    /// Sorts by the present column: up, then down, then not at all.
    pub fn cycle_sort(&mut self) {
        self.sort = match self.sort {
            Some(Sort {
                column,
                descending: false,
            }) if column == self.column => Some(Sort {
                column,
                descending: true,
            }),
            Some(Sort {
                column,
                descending: true,
            }) if column == self.column => None,
            _ => Some(Sort {
                column: self.column,
                descending: false,
            }),
        };
        (self.is_stale, self.scroll) = (true, Scroll::default());
    }

    pub fn set_filter(&mut self, filter: &str) {
        filter.trim().clone_into(&mut self.filter);
        (self.is_stale, self.scroll) = (true, Scroll::default());
    }

    pub fn set_order(&mut self, order: Option<Arc<[usize]>>) {
        (self.order, self.is_stale) = (order, false);
        self.scroll.cursor = self.scroll.cursor.min(self.rows().saturating_sub(1));
    }

    fn text(&self, namer: Namer<'_>, member: &Node) -> String {
        (0..self.columns.len())
            .map(|column| joined(&self.cell(namer, member, column)) + "\n")
            .collect()
    }

    /// Works out the order for the present sort and filter. It reads every member.
    pub fn arrange(&self, namer: Namer<'_>, stop: &Stop) -> Option<Arc<[usize]>> {
        if self.sort.is_none() && self.filter.is_empty() {
            return None;
        }
        let words: Vec<String> = self.filter.split_whitespace().map(folded).collect();
        let mut rows: Vec<(usize, SortKey)> = Vec::new();
        for (index, member) in self
            .members
            .iter()
            .enumerate()
            .take_while(|_| !stop.is_set())
        {
            let text = if words.is_empty() {
                String::new()
            } else {
                folded(&self.text(namer, &member))
            };
            if words.iter().all(|word| text.contains(word)) {
                rows.push((
                    index,
                    SortKey::new(
                        &self
                            .sort
                            .map(|sort| joined(&self.cell(namer, &member, sort.column)))
                            .unwrap_or_default(),
                    ),
                ));
            }
        }
        let descending = self.sort.is_some_and(|sort| sort.descending);
        // Empty cells go last in both directions.
        rows.sort_by(|(_, a), (_, b)| {
            a.text.is_empty().cmp(&b.text.is_empty()).then_with(|| {
                if descending {
                    b.compare(a)
                } else {
                    a.compare(b)
                }
            })
        });
        Some(rows.into_iter().map(|(index, _)| index).collect())
    }

    /// The next row and column that match, going round at the end.
    pub fn find(
        &self,
        namer: Namer<'_>,
        pattern: &Regex,
        backward: bool,
        inclusive: bool,
        stop: &Stop,
    ) -> Option<(usize, usize)> {
        let (rows, skip) = (self.rows(), usize::from(!inclusive));
        (skip..rows + skip)
            .take_while(|_| !stop.is_set())
            .find_map(|distance| {
                let row =
                    (self.scroll.cursor + if backward { rows - distance } else { distance }) % rows;
                let member = self.members.read(self.index(row)?)?;
                Some((
                    row,
                    (0..self.columns.len()).find(|column| {
                        pattern.is_match(&joined(&self.cell(namer, &member, *column)))
                    })?,
                ))
            })
    }
}

impl Column {
    pub fn heading(&self) -> String {
        crate::wording::key_name(&self.name)
    }
}

/// Text without case or accents.
fn folded(text: &str) -> String {
    text.to_lowercase()
        .chars()
        .map(nucleo_matcher::chars::normalize)
        .collect()
}

struct SortKey {
    number: Option<f64>,
    /// In lower case, with numbers padded so that "Book 9" comes before "Book 10".
    text: String,
}

impl SortKey {
    fn new(cell: &str) -> SortKey {
        let characters: Vec<char> = folded(cell).chars().take(200).collect();
        let runs = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let pad = |run: &[char]| {
            format!(
                "{:0>width$}",
                String::from_iter(run),
                width = if run[0].is_ascii_digit() { 12 } else { 0 }
            )
        };
        SortKey {
            number: cell.parse().ok().filter(|number: &f64| number.is_finite()),
            text: runs.map(pad).collect(),
        }
    }

    fn compare(&self, other: &SortKey) -> Ordering {
        match (self.number, other.number) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            (a, b) => a
                .is_none()
                .cmp(&b.is_none())
                .then_with(|| self.text.cmp(&other.text)),
        }
    }
}
