//! Scrolling, drawing and pointing for rows of any height. Each costs only the rows on screen.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    style::Style,
    text::Line,
};

use super::{area::split_top, lines, scroll::Scroll};

pub trait List {
    fn rows(&self) -> usize;

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>>;

    fn height(&self, row: usize, width: usize) -> usize {
        self.lines(row, width).len()
    }

    /// How many lines at the start of a row are a heading, which is not selected with it.
    fn heading(&self, _row: usize) -> usize {
        0
    }

    fn after(&self, row: usize) -> Option<usize> {
        Some(row + 1).filter(|next| *next < self.rows())
    }

    fn before(&self, row: usize) -> Option<usize> {
        row.checked_sub(1)
    }
}

fn rows_from(list: &impl List, top: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(top).filter(|top| *top < list.rows()), |row| {
        list.after(*row)
    })
}

/// The highest row from which `last` is still wholly in view.
fn highest_showing(list: &impl List, last: usize, area: Rect) -> usize {
    let mut used = 0;
    let fitting = std::iter::successors(Some(last), |row| list.before(*row)).take_while(|row| {
        used += list.height(*row, area.width.into());
        used <= area.height.into()
    });
    fitting.last().unwrap_or(last)
}

/// The first row to show: the present one, unless that hides the cursor or leaves the end of the
/// pane empty.
pub fn top_for(list: &impl List, scroll: Scroll, area: Rect) -> usize {
    if area.is_empty() || list.rows() == 0 {
        return scroll.top.min(scroll.cursor);
    }
    let top = scroll
        .top
        .min(scroll.cursor)
        .max(highest_showing(list, scroll.cursor, area));
    match rows_from(list, top)
        .take(area.height.into())
        .last()
        .filter(|last| top > 0 && list.after(*last).is_none())
    {
        Some(last) => top.min(highest_showing(list, last, area)),
        None => top,
    }
}

/// Draws the rows that fit, and says whether any are left below.
pub fn draw(
    buffer: &mut Buffer,
    list: &impl List,
    scroll: Scroll,
    area: Rect,
    selection: Option<Style>,
) -> bool {
    let mut rest = area;
    for row in rows_from(list, scroll.top) {
        if rest.is_empty() {
            return true;
        }
        let lines = list.lines(row, area.width.into());
        let (own, below) = split_top(rest, lines.len());
        lines::put(buffer, own, &lines);
        if let Some(selection) = selection
            && row == scroll.cursor
        {
            buffer.set_style(split_top(own, list.heading(row)).1, selection);
        }
        if lines.len() > own.height.into() {
            return true;
        }
        rest = below;
    }
    false
}

/// Each row on screen, with the line it starts on and its height.
pub fn placed(
    list: &impl List,
    top: usize,
    area: Rect,
) -> impl Iterator<Item = (usize, usize, usize)> {
    let rows = rows_from(list, top).scan(usize::from(area.y), move |y, row| {
        let height = list.height(row, area.width.into());
        Some((row, std::mem::replace(y, *y + height), height))
    });
    rows.take_while(move |(_, y, _)| *y < area.bottom().into())
}

pub fn row_at(list: &impl List, scroll: Scroll, area: Rect, at: Position) -> Option<usize> {
    if !area.contains(at) {
        return None;
    }
    let covers = |(_, y, height): &(usize, usize, usize)| (*y..y + height).contains(&at.y.into());
    placed(list, scroll.top, area)
        .find(covers)
        .map(|(row, ..)| row)
}
