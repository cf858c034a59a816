//! Drawing the table, with as many columns as fit.

use std::ops::Range;

use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::{Modifier, Style},
    text::Line,
};

use super::Table;
use crate::{
    config::Theme,
    text,
    ui::{
        area, lines,
        list::{self, List},
        prose::Namer,
    },
    wording,
};

const GAP: usize = 2;

/// One column on each side.
const MARGINS: usize = 2;

/// A column is narrowed to this before another is left out.
const NARROW: usize = 18;

fn least_width(table: &Table, column: usize, room: usize) -> usize {
    let most = if column == 0 {
        (room * 2 / 5).max(NARROW)
    } else {
        NARROW
    };
    table.columns[column].width.min(most).min(room / 2).max(1)
}

fn needed(table: &Table, others: Range<usize>, room: usize) -> usize {
    least_width(table, 0, room)
        + others
            .map(|column| GAP + least_width(table, column, room))
            .sum::<usize>()
}

/// The columns after the first that are on screen,
/// moved as little as it takes to show the cursor's.
pub fn columns_in_view(table: &Table, width: usize) -> Range<usize> {
    let (room, count) = (width.saturating_sub(MARGINS), table.columns.len());
    let fits = |others: Range<usize>| needed(table, others, room) <= room;
    let mut start = table.shown.start.min(table.column).max(1);
    while start < table.column && !fits(start..table.column + 1) {
        start += 1;
    }
    while start > 1 && fits(start - 1..count) {
        start -= 1;
    }
    let mut end = start;
    while end < count && (end <= table.column || fits(start..end + 1)) {
        end += 1;
    }
    start..end
}

/// Each column on screen with its width.
/// Room that is left goes to those that are cut, from the left.
fn widths(table: &Table, width: usize) -> Vec<(usize, usize)> {
    let room = width.saturating_sub(MARGINS);
    let others = table.shown.start..table.shown.end.min(table.columns.len());
    let mut spare = room.saturating_sub(needed(table, others.clone(), room));
    let widen = |column: usize| {
        let least = least_width(table, column, room);
        let wanted = if table.columns.len() == 1 {
            room
        } else {
            table.columns[column].width
        };
        let extra = wanted.saturating_sub(least).min(spare);
        spare -= extra;
        (column, least + extra)
    };
    let mut widths: Vec<(usize, usize)> = [0].into_iter().chain(others).map(widen).collect();
    // Members further down may have longer values than the sample.
    let share = (spare / widths.len()).min(8);
    for (column, width) in &mut widths {
        if !table.columns[*column].is_numeric {
            *width += share;
        }
    }
    widths
}

/// The rows' part of the pane, below the headings.
pub fn body(inner: Rect) -> Rect {
    area::split_top(inner, 1).1
}

pub fn column_at(table: &Table, inner: Rect, x: u16) -> Option<usize> {
    let mut end = usize::from(inner.x);
    let reaches = |(_, width): &(usize, usize)| {
        end += width + GAP;
        end > x.into()
    };
    widths(table, inner.width.into())
        .into_iter()
        .find(reaches)
        .map(|(column, _)| column)
}

pub struct TableRows<'a> {
    table: &'a Table,
    namer: Namer<'a>,
    theme: &'a Theme,
    widths: Vec<(usize, usize)>,
}

impl<'a> TableRows<'a> {
    pub fn new(table: &'a Table, namer: Namer<'a>, theme: &'a Theme, inner: Rect) -> Self {
        TableRows {
            table,
            namer,
            theme,
            widths: widths(table, inner.width.into()),
        }
    }

    fn line(&self, cell: impl Fn(usize, usize) -> lines::Spans) -> Line<'static> {
        let mut spans = vec![lines::blank(1)];
        for (column, width) in self.widths.iter().copied() {
            let content = lines::truncate(cell(column, width), width);
            let padding = width.saturating_sub(lines::width(&content));
            let before = if self.table.columns[column].is_numeric {
                padding
            } else {
                0
            };
            spans.extend(
                [lines::blank(before)]
                    .into_iter()
                    .chain(content)
                    .chain([lines::blank(padding - before + GAP)]),
            );
        }
        Line::from(spans)
    }

    fn headings(&self) -> Line<'static> {
        self.line(|column, width| {
            let style = if column == self.table.column {
                self.theme.accent.add_modifier(Modifier::UNDERLINED)
            } else {
                self.theme.header
            };
            let mark = self
                .table
                .sort
                .filter(|sort| sort.column == column)
                .map(|sort| lines::span(if sort.descending { "↓" } else { "↑" }, style));
            let name = vec![lines::span(&self.table.columns[column].heading(), style)];
            lines::truncate(name, width.saturating_sub(mark.iter().len()))
                .into_iter()
                .chain(mark)
                .collect()
        })
    }

    /// Returns the note for the foot of the pane.
    pub fn draw(&self, buffer: &mut Buffer, inner: Rect, selection: Style) -> String {
        let table = self.table;
        if !table.members.is_empty() {
            lines::put(buffer, inner, [&self.headings()]);
        }
        let has_more = list::draw(buffer, self, table.scroll, body(inner), Some(selection));

        let mut notes = Vec::new();
        if !table.filter.is_empty() {
            notes.push(format!("“{}”: {}", table.filter, table.rows()));
        }
        if table.rows() > 100 && (has_more || table.scroll.top > 0) {
            notes.push(format!("row {}", table.scroll.cursor + 1));
        }
        if !table.members.is_empty() {
            notes.extend(wording::position(self.namer.page));
        }
        let left = table.shown.start - 1;
        let right = table.columns.len().saturating_sub(table.shown.end);
        if left + right > 0 {
            let before = if left > 0 { "‹ " } else { "" };
            let after = if right > 0 { " ›" } else { "" };
            notes.push(format!(
                "{before}+{}{after}",
                text::count(left + right, "col")
            ));
        }
        notes.join(" · ")
    }
}

impl List for TableRows<'_> {
    fn rows(&self) -> usize {
        self.table.rows()
    }

    fn height(&self, _: usize, _: usize) -> usize {
        1
    }

    fn lines(&self, row: usize, _: usize) -> Vec<Line<'static>> {
        let Some(member) = self.table.member(row) else {
            return vec![Line::default()];
        };
        // Enter opens the member, so a link in a cell must not look as if it could be followed.
        let quiet = |span: ratatui::text::Span<'static>| {
            span.patch_style(Style::new().remove_modifier(Modifier::UNDERLINED))
        };
        vec![self.line(|column, _| {
            lines::flat(&self.table.cell(self.namer, &member, column), self.theme)
                .into_iter()
                .map(quiet)
                .collect()
        })]
    }
}
