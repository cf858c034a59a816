//! Text being typed, laid out in screen lines with the cursor's place among them.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    style::{Modifier, Style},
    text::{Line, Span},
};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::lines::{self, Spans};
use crate::{app::editor::Editor, text};

pub struct Typed {
    pub lines: Vec<Spans>,
    /// The line and column of the cursor.
    pub cursor: (usize, usize),
}

/// The `height` screen lines around the cursor. It wraps at any character, so that the cursor's place is never in doubt.
pub fn lay_out(
    editor: &Editor,
    width: usize,
    height: usize,
    style: Style,
    is_masked: bool,
) -> Typed {
    let (width, height, (row, column)) = (width.max(2), height.max(1), editor.cursor());
    // Text that is further than this from the cursor cannot be on screen, and costs nothing.
    let (first, reach) = (
        editor.top.min(row).max((row + 1).saturating_sub(height)),
        width * height,
    );
    let mut typed = Typed {
        lines: Vec::new(),
        cursor: (0, 0),
    };
    for (number, line) in editor.lines().iter().enumerate().skip(first).take(height) {
        let (mut spans, mut used, mut at): (Spans, usize, usize) = (
            Vec::new(),
            0,
            if number == row {
                (column / reach).saturating_sub(1) * reach
            } else {
                0
            },
        );
        let line = &line[line
            .char_indices()
            .nth(at)
            .map_or(line.len(), |(start, _)| start)..];
        // The empty one at the end is the cursor's place after the text.
        for grapheme in line.graphemes(true).take(3 * reach).chain([""]) {
            let shown = if is_masked && !grapheme.is_empty() {
                "•".into()
            } else {
                text::line(grapheme)
            };
            let length = grapheme.chars().count();
            let has_cursor = editor.cursor().0 == number
                && (at..at + length.max(1)).contains(&editor.cursor().1);
            if used + shown.width().max(has_cursor.into()) > width {
                typed.lines.push(std::mem::take(&mut spans));
                used = 0;
            }
            if has_cursor {
                typed.cursor = (typed.lines.len(), used);
            }
            let is_selected = editor
                .selection()
                .is_some_and(|(start, end)| (start..end).contains(&(number, at)));
            let style = if is_selected {
                style.add_modifier(Modifier::REVERSED)
            } else {
                style
            };
            match spans.last_mut() {
                Some(last) if last.style == style => last.content.to_mut().push_str(&shown),
                _ => spans.push(Span::styled(shown.to_string(), style)),
            }
            used += shown.width();
            at += length;
        }
        typed.lines.push(spans);
    }
    let top = (typed.cursor.0 + 1).saturating_sub(height);
    Typed {
        lines: typed.lines.into_iter().skip(top).take(height).collect(),
        cursor: (typed.cursor.0 - top, typed.cursor.1),
    }
}

pub fn position(area: Rect, line: usize, column: usize) -> Option<Position> {
    let at = Position::new(
        area.x.checked_add(column.try_into().ok()?)?,
        area.y.checked_add(line.try_into().ok()?)?,
    );
    area.contains(at).then_some(at)
}

/// Draws an input of one line after `head`, and returns the cursor's place.
pub fn draw_line(
    buffer: &mut Buffer,
    area: Rect,
    head: Spans,
    editor: &Editor,
    style: Style,
    is_masked: bool,
) -> Option<Position> {
    let indent = lines::width(&head);
    let room = usize::from(area.width).saturating_sub(indent);
    let typed = lay_out(editor, room, 1, style, is_masked);
    lines::put(
        buffer,
        area,
        [&Line::from([head, typed.lines.concat()].concat())],
    );
    position(area, 0, indent + typed.cursor.1)
}
