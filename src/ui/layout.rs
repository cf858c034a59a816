//! Where each pane is. It follows from the state and the screen's size alone.

use ratatui::layout::{Margin, Rect};

use super::{list::List, operations};
use crate::{
    app::{App, Pane, view::Showing},
    config::Theme,
};

/// A narrower terminal shows one pane at a time.
const SIDE_BY_SIDE: u16 = 72;
const LEAST_DETAILS: u16 = 5;

/// A pane that is not shown has an empty area.
#[derive(Default)]
pub struct Layout {
    pub top: Rect,
    pub body: Rect,
    pub resource: Rect,
    /// In a form, what the field is about.
    pub operations: Rect,
    /// In a form, the request.
    pub details: Rect,
}

pub fn inner(pane: Rect) -> Rect {
    pane.inner(Margin::new(1, 1))
}

/// The inside of a pane, less a margin for text.
pub fn text_area(pane: Rect) -> Rect {
    pane.inner(Margin::new(2, 1))
}

/// The first `height` lines of an area, and the rest.
pub fn split_top(area: Rect, height: usize) -> (Rect, Rect) {
    let height = u16::try_from(height).unwrap_or(u16::MAX).min(area.height);
    (
        Rect { height, ..area },
        Rect {
            y: area.y + height,
            height: area.height - height,
            ..area
        },
    )
}

/// All but the last `height` lines of an area, and those.
pub fn split_bottom(area: Rect, height: usize) -> (Rect, Rect) {
    split_top(area, usize::from(area.height).saturating_sub(height))
}

impl Layout {
    pub fn new(app: &App, theme: &Theme, area: Rect) -> Layout {
        let (top, rest) = split_top(area, 1);
        let (body, _) = split_bottom(rest, 1);
        let mut layout = Layout {
            top,
            body,
            ..Layout::default()
        };
        let showing = app.view().map(|view| view.showing());
        let is_wide_text = match &app.form {
            Some(state) => state.json.is_some(),
            None => {
                app.is_zoomed
                    || (matches!(showing, Some(Showing::Raw(_))) && app.focus == Pane::Resource)
            }
        };
        if body.width < SIDE_BY_SIDE || is_wide_text {
            *match app.focus {
                Pane::Resource => &mut layout.resource,
                Pane::Operations => &mut layout.operations,
                Pane::Details => &mut layout.details,
            } = body;
            return layout;
        }
        let width = if app.form.is_some() {
            (body.width / 5 * 2).clamp(32, 64)
        } else {
            (body.width / 8 * 3).clamp(32, 48)
        };
        let side = Rect {
            x: body.right() - width,
            width,
            ..body
        };
        let height = match (app.view(), showing) {
            _ if app.form.is_some() => usize::from(side.height / 3).clamp(7, 9),
            // The list changes with every member, and the details should not jump about.
            (_, Some(Showing::Table(table))) if table.rows() > 0 => {
                usize::from(side.height / 2).min(18)
            }
            (Some(view), _) => {
                let rows = operations::Rows::new(app, view, theme);
                let needed: usize = (0..view.operations.list.len().min(side.height.into()))
                    .map(|row| rows.lines(row, inner(side).width.into()).len())
                    .sum();
                (needed.max(1) + 2).min(side.height.saturating_sub(LEAST_DETAILS).max(3).into())
            }
            (None, _) => 0,
        };
        layout.resource = Rect {
            width: body.width - width,
            ..body
        };
        (layout.operations, layout.details) = split_top(side, height);
        layout
    }
}
