//! Text being typed. tui-textarea does the editing; drawing is ours, so that hidden characters are shown.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_textarea::{CursorMove, TextArea};

use super::keys::Key;

/// A line and a character in it.
pub type Position = (usize, usize);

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

    pub fn cursor(&self) -> Position {
        let cursor = self.area.cursor();
        (cursor.0, cursor.1)
    }

    pub fn selection(&self) -> Option<(Position, Position)> {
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
        (0..count).for_each(|_| {
            self.area.move_cursor(if down {
                CursorMove::Down
            } else {
                CursorMove::Up
            })
        });
    }

    /// Applies an editing key, and says whether the text changed. Line breaks are the caller's to insert.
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
