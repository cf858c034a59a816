//! What is known of a form as a whole, kept so that a frame costs only the rows on screen.

use std::{
    cell::{OnceCell, RefCell},
    collections::HashMap,
};

use hydra_ld_client::{FieldPath, Form, Row};
use unicode_width::UnicodeWidthStr;

use crate::{text, ui::prose::Para, wording};

/// The rows that a form has. Typing and moving leave it as it is.
#[derive(Default)]
pub struct Outline {
    pub paths: Vec<FieldPath>,
    /// For each row, the position of the head of the object that it is in.
    heads: Vec<Option<usize>>,
    pub widest_label: usize,
    pub has_required: bool,
}

impl Outline {
    pub fn of(form: &Form) -> Outline {
        let mut outline = Outline::default();
        let mut way_down = Vec::new();
        for (position, row) in form.rows().iter().enumerate() {
            way_down.truncate(row.path().depth());
            outline.heads.push(way_down.last().copied());
            way_down.push(position);
            outline.paths.push(row.path().clone());
            outline.has_required |= row.field().is_required();
            // Of a list's labels, the last has the longest number.
            if row.path().index() + 1 == row.siblings() {
                outline.widest_label = outline.widest_label.max(label(row).width());
            }
        }
        outline
    }

    /// `position`, and then the heads of the objects around it, from the inside out.
    pub fn way_up(&self, position: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(position), |inner| *self.heads.get(*inner)?)
    }
}

pub fn label(row: &Row<'_>) -> String {
    let name = wording::key_name(row.field().name());
    let index = if row.siblings() > 1 {
        format!(" {}", row.path().index() + 1)
    } else {
        String::new()
    };
    let indent = "  ".repeat(row.path().depth().min(6));
    format!("{indent}{}{index}", text::line(&name))
}

/// What follows from a form's values. Each is worked out when first shown, and kept until an edit.
#[derive(Default)]
pub struct Findings {
    pub warnings: OnceCell<Vec<Para>>,
    /// Whether the row at a position is changed, which may take a look at its whole list.
    pub changed_rows: RefCell<HashMap<usize, bool>>,
}

impl Findings {
    pub fn is_changed(&self, position: usize, row: &Row<'_>) -> bool {
        let mut known = self.changed_rows.borrow_mut();
        *known.entry(position).or_insert_with(|| row.is_changed())
    }
}
