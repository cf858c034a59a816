//! Text being typed. tui-textarea does the editing. The drawing is ours, so that hidden characters
//! are shown and the terminal's own cursor is used.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    style::{Modifier, Style},
    text::{Line, Span},
};
use tui_textarea::{CursorMove, TextArea};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{
    key::Key,
    lines::{self, Spans},
};
use crate::text;

/// A line and a character in it.
pub type TextPosition = (usize, usize);

#[derive(Clone, Default)]
pub struct Editor {
    area: TextArea<'static>,
    /// The first line shown, when the text is taller than its box.
    pub top: usize,
}

impl Editor {
    /// An editor with the cursor after `text`.
    pub fn new(text: &str) -> Editor {
        let mut editor = Editor::from_start(text);
        editor.area.move_cursor(CursorMove::Bottom);
        editor.area.move_cursor(CursorMove::End);
        editor
    }

    pub fn from_start(text: &str) -> Editor {
        Editor {
            area: TextArea::new(text.split('\n').map(str::to_owned).collect()),
            top: 0,
        }
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn cursor(&self) -> TextPosition {
        let cursor = self.area.cursor();
        (cursor.0, cursor.1)
    }

    pub fn selection(&self) -> Option<(TextPosition, TextPosition)> {
        self.area.selection_range()
    }

    /// Selects all, so that typing replaces it.
    pub fn select_all(&mut self) {
        if !self.area.is_empty() {
            self.area.select_all();
        }
    }

    pub fn insert(&mut self, text: &str) {
        // Terminals paste line breaks as carriage returns.
        self.area
            .insert_str(text.replace("\r\n", "\n").replace('\r', "\n"));
    }

    /// Pastes into a field of one line.
    pub fn insert_line(&mut self, text: &str) {
        self.insert(&text.trim_matches(['\r', '\n']).replace(['\r', '\n'], " "));
    }

    pub fn move_lines(&mut self, count: usize, down: bool) {
        let step = if down {
            CursorMove::Down
        } else {
            CursorMove::Up
        };
        for _ in 0..count {
            self.area.move_cursor(step);
        }
    }

    /// Applies an editing key, and says whether the text changed.
    /// Line breaks are the caller's to insert.
    pub fn press(&mut self, key: Key) -> bool {
        match (key.code, key.modifiers) {
            _ if let Some(character) = key.character() => {
                self.area.insert_char(character);
                true
            }
            (
                KeyCode::Enter
                | KeyCode::Tab
                | KeyCode::BackTab
                | KeyCode::PageUp
                | KeyCode::PageDown,
                _,
            ) => false,
            (KeyCode::Char('m' | 'j' | 'v'), KeyModifiers::CONTROL) => false,
            // As in a shell. The library would undo.
            (KeyCode::Char('u'), KeyModifiers::CONTROL) => self.area.delete_line_by_head(),
            // What terminals send for Ctrl-_ and Ctrl-/.
            (KeyCode::Char('7' | '_' | '/'), KeyModifiers::CONTROL) => self.area.undo(),
            (code, modifiers) => self.area.input(KeyEvent::new(code, modifiers)),
        }
    }
}

/// An editor's text in screen lines.
pub struct EditorLines {
    pub lines: Vec<Spans>,
    /// The line and column of the cursor.
    pub cursor: (usize, usize),
}

/// The `height` screen lines around the cursor.
/// It wraps at any character, so that the cursor's place is never in doubt.
pub fn lay_out(
    editor: &Editor,
    width: usize,
    height: usize,
    style: Style,
    is_masked: bool,
) -> EditorLines {
    let (width, height) = (width.max(2), height.max(1));
    let (row, column) = editor.cursor();
    // Text that is further than this from the cursor cannot be on screen, and costs nothing.
    let reach = width * height;
    let first = editor.top.min(row).max((row + 1).saturating_sub(height));
    let mut typed = EditorLines {
        lines: Vec::new(),
        cursor: (0, 0),
    };
    for (number, line) in editor.lines().iter().enumerate().skip(first).take(height) {
        let mut spans: Spans = Vec::new();
        let mut used = 0;
        let mut at = if number == row {
            (column / reach).saturating_sub(1) * reach
        } else {
            0
        };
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
    EditorLines {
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
