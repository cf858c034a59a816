//! What the user does, with the mouse already resolved to what it is over.

use super::{key::Key, scroll::Movement};

/// The panes that can have the focus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PaneId {
    /// The resource, or the form in its place.
    #[default]
    Resource,
    Operations,
    Details,
}

/// What the mouse is over, with the row there if it is over one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseTarget {
    Pane(PaneId, Option<usize>),
    /// The heading of a column of the table.
    Column(usize),
    Overlay(Option<usize>),
    Nothing,
}

#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    Paste(String),
    Click(MouseTarget),
    Wheel(MouseTarget, Movement),
}
