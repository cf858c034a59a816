//! Drawing the table, with as many columns as fit.

use std::ops::Range;

use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::{Modifier, Style},
    text::{Line, Span},
};

use super::{Side, Sort, Table};
use crate::{
    config::Theme,
    text,
    ui::{
        area, lines,
        list::{self, List},
        prose::{Namer, identity},
    },
    wording,
};

const GAP: usize = 2;

/// The search terms wrap to this many lines.
const TERM_LINES: usize = 3;

/// A column is narrowed to this before another is left out.
const NARROW: usize = 18;

/// The width before the first column, where the marks are.
fn gutter(table: &Table) -> usize {
    1 + usize::from(!table.marks.is_empty())
}

fn room(table: &Table, width: usize) -> usize {
    width.saturating_sub(gutter(table) + 1)
}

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
    let (room, count) = (room(table, width), table.columns.len());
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
    let room = room(table, width);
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

fn arrow(sort: &Sort) -> &'static str {
    if sort.descending { "↓" } else { "↑" }
}

/// Says which members these are, and who put them in order.
fn banner(table: &Table, inner: Rect, theme: &Theme) -> Vec<Line<'static>> {
    let width = usize::from(inner.width).saturating_sub(1);
    let mut terms = Vec::new();
    for (name, value) in table.query.terms() {
        let gap = if terms.is_empty() { "" } else { " · " };
        terms.push(lines::span(&format!("{gap}{name}: "), theme.muted));
        terms.push(lines::span(&text::clip(value), theme.accent));
    }
    let mut banner = Vec::new();
    if !terms.is_empty() {
        let head = vec![lines::span(" Search ", theme.title)];
        banner = lines::hanging(head, &terms, width, TERM_LINES);
    }
    if !table.filter.is_empty() {
        let which = if table.window.is_whole() {
            ""
        } else {
            " loaded"
        };
        let count = format!(" {} of the {}{which}: ", table.rows(), table.window.len());
        let spans = vec![
            lines::span(" Filter", theme.title),
            lines::span(&count, theme.muted),
            lines::span(&text::clip(&table.filter), theme.accent),
        ];
        banner.push(Line::from(lines::truncate(spans, width)));
    }
    let sorted = match (table.sort.clone(), table.query.sort()) {
        (Some(sort), _) if table.window.is_whole() => Some((sort, "here".to_owned())),
        (Some(sort), _) => Some((
            sort,
            format!("here, only the {} loaded", table.window.len()),
        )),
        (None, sort) => sort.map(|sort| (sort, "by the server".to_owned())),
    };
    if let Some((sort, by_whom)) = sorted {
        let key = format!("{} {}", wording::key_name(&sort.key), arrow(&sort));
        let spans = vec![
            lines::span(" Sorted ", theme.title),
            lines::span(&format!("{by_whom}: "), theme.muted),
            lines::span(&key, theme.accent),
        ];
        banner.push(Line::from(lines::truncate(spans, width)));
    }
    banner.truncate(usize::from(inner.height) / 3);
    banner
}

pub fn column_at(table: &Table, inner: Rect, x: u16) -> Option<usize> {
    let mut end = usize::from(inner.x) + gutter(table) - 1;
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
    inner: Rect,
    /// What stands above the headings.
    banner: Vec<Line<'static>>,
}

impl<'a> TableRows<'a> {
    pub fn new(table: &'a Table, namer: Namer<'a>, theme: &'a Theme, inner: Rect) -> Self {
        TableRows {
            table,
            namer,
            theme,
            widths: widths(table, inner.width.into()),
            inner,
            banner: banner(table, inner, theme),
        }
    }

    /// The rows' part of the pane, below the headings.
    pub fn body(&self) -> Rect {
        let headings = usize::from(!self.table.window.is_empty());
        area::split_top(self.inner, self.banner.len() + headings).1
    }

    fn line(&self, is_marked: bool, cell: impl Fn(usize, usize) -> lines::Spans) -> Line<'static> {
        let mut spans = vec![if is_marked {
            lines::span("● ", self.theme.accent)
        } else {
            lines::blank(gutter(self.table))
        }];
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
        let sort = self.table.sort.clone().or_else(|| self.table.query.sort());
        self.line(false, |column, width| {
            let style = if column == self.table.column {
                self.theme.accent.add_modifier(Modifier::UNDERLINED)
            } else {
                self.theme.header
            };
            let own = self.table.columns[column].name.as_str();
            let mark = sort
                .as_ref()
                .filter(|sort| sort.key == own || self.table.query.key_for(own) == Some(&sort.key))
                .map(|sort| lines::span(arrow(sort), style));
            let name = vec![lines::span(&self.table.columns[column].heading(), style)];
            lines::truncate(name, width.saturating_sub(mark.iter().len()))
                .into_iter()
                .chain(mark)
                .collect()
        })
    }

    /// Returns the note for the foot of the pane.
    pub fn draw(&self, buffer: &mut Buffer, selection: Style) -> String {
        let table = self.table;
        let headings = (!table.window.is_empty()).then(|| self.headings());
        lines::put(buffer, self.inner, self.banner.iter().chain(&headings));
        let selection = (!table.is_adrift()).then_some(selection);
        let has_more = list::draw(buffer, self, table.scroll, self.body(), selection);
        // Blank lines below the last row would look like the end of the collection.
        if table.rows() > 0 && table.window.link(Side::After).is_some() {
            let shown = table.rows().saturating_sub(table.scroll.top);
            let more = lines::span("↓ loads more", self.theme.muted);
            let line = Line::from(vec![lines::blank(gutter(table)), more]);
            lines::put(buffer, area::split_top(self.body(), shown).1, [&line]);
        }

        let mut notes = Vec::new();
        if table.wanted.is_some() {
            notes.push("loading…".to_owned());
        }
        if table.is_adrift() {
            notes.push("your row is gone".to_owned());
        }
        if !table.marks.is_empty() {
            notes.push(format!("{} marked", table.marks.len()));
        }
        if table.rows() > 100 && (has_more || table.scroll.top > 0) {
            notes.push(format!("row {}", table.scroll.cursor + 1));
        }
        if !table.window.is_empty() {
            notes.extend(table.window.position());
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
        let id = identity(&member);
        let changed = id.and_then(|id| self.table.changed.get(id));
        let is_marked = id.is_some_and(|id| self.table.marks.has(id));
        vec![self.line(is_marked, |column, _| {
            let column = &self.table.columns[column];
            // Enter opens the member, so a link in a cell must not look as if it could be followed.
            let mut style = Style::new().remove_modifier(Modifier::UNDERLINED);
            if changed.is_some_and(|keys| keys.is_empty() || keys.contains(&column.name)) {
                style = style.patch(self.theme.changed);
            }
            lines::flat(&column.cell(self.namer, &member), self.theme)
                .into_iter()
                .map(|span: Span<'static>| span.patch_style(style))
                .collect()
        })]
    }
}
