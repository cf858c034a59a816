//! A cursor in a list, and the movements that every list shares.

use super::action::Action;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scroll {
    pub cursor: usize,
    /// The first row on screen.
    pub top: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Movement {
    Up(usize),
    Down(usize),
    Top,
    Bottom,
}

impl Movement {
    /// The movement that an action is, in a pane of `rows` rows.
    pub fn of(action: Action, rows: usize) -> Option<Movement> {
        let screen = rows.saturating_sub(1).max(1);
        Some(match action {
            Action::Up => Movement::Up(1),
            Action::Down => Movement::Down(1),
            Action::PageUp => Movement::Up(screen),
            Action::PageDown => Movement::Down(screen),
            Action::Top => Movement::Top,
            Action::Bottom => Movement::Bottom,
            _ => return None,
        })
    }

    pub fn apply(self, position: usize, length: usize) -> usize {
        let last = length.saturating_sub(1);
        match self {
            Movement::Up(rows) => position.saturating_sub(rows),
            Movement::Down(rows) => position.saturating_add(rows).min(last),
            Movement::Top => 0,
            Movement::Bottom => last,
        }
    }
}

impl Scroll {
    pub fn go(&mut self, movement: Movement, length: usize) {
        self.cursor = movement.apply(self.cursor, length);
    }
}
