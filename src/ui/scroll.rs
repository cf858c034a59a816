//! A cursor in a list, and the movements that every list shares.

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
    /// One row down or up.
    pub fn step(down: bool) -> Movement {
        if down {
            Movement::Down(1)
        } else {
            Movement::Up(1)
        }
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
