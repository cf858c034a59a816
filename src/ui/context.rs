//! What every pane may read and none may change.

use std::collections::HashMap;

use hydra_ld_client::Page;
use regex::Regex;

use super::{
    actions::{Action, Group},
    hint::Hint,
    keymap::{KeyMode, Keymap},
    prose::Namer,
    recent_changes::RecentChanges,
    titles::Titles,
};
use crate::{store::ColumnChoice, task::Slots};

/// The sizes that movements depend on, as the layout last found them.
#[derive(Clone, Copy, Default)]
pub struct Geometry {
    /// The height inside the main pane.
    pub rows: usize,
    pub has_side_panes: bool,
}

pub struct Context {
    pub keymap: Keymap,
    pub titles: Titles,
    pub recent_changes: RecentChanges,
    pub slots: Slots,
    pub geometry: Geometry,
    /// What the user is finding. It outlives the page on which it was typed.
    pub pattern: Option<Regex>,
    /// By their collections.
    pub column_choices: HashMap<String, ColumnChoice>,
}

impl Context {
    pub fn new(keymap: Keymap) -> Context {
        Context {
            keymap,
            titles: Titles::default(),
            recent_changes: RecentChanges::default(),
            slots: Slots::default(),
            geometry: Geometry::default(),
            pattern: None,
            column_choices: HashMap::new(),
        }
    }

    pub fn namer<'a>(&'a self, page: &'a Page) -> Namer<'a> {
        Namer {
            page,
            titles: &self.titles,
        }
    }

    /// The key to name when telling the user of an action.
    pub fn key(&self, action: impl Action) -> String {
        let is_in_form = action.definition().group == Group::Form;
        let mode = if is_in_form {
            KeyMode::Form
        } else {
            KeyMode::Browsing
        };
        self.keymap.label(action, mode, 1)
    }

    /// An action's usual hint. `None` if the user has left it without a key.
    pub fn hint(&self, action: impl Action) -> Option<Hint> {
        self.hint_as(action, action.definition().hint)
    }

    pub fn hint_as(&self, action: impl Action, what: &str) -> Option<Hint> {
        Hint::new(self.key(action), what)
    }

    /// A hint with a key that works in `mode`, where the first key of the action may be text.
    pub fn hint_in(&self, mode: KeyMode, action: impl Action, what: &str) -> Option<Hint> {
        Hint::new(self.keymap.label(action, mode, 1), what)
    }
}
