//! Where each pane is. It follows from the state and the screen's size alone, so scrolling, drawing
//! and the mouse always agree.

use ratatui::layout::Rect;

use super::App;
use crate::{
    config::Theme,
    ui::{
        area::{split_bottom, split_top},
        input::PaneId,
    },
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
    /// Below the body.
    pub write_report: Rect,
}

impl Layout {
    pub fn new(app: &App, screen: Rect, theme: &Theme) -> Layout {
        let (top, rest) = split_top(screen, 1);
        let (rest, _) = split_bottom(rest, 1);
        let (body, write_report) = split_bottom(rest, app.write_reports.height(rest, theme));
        let mut layout = Layout {
            top,
            body,
            write_report,
            ..Layout::default()
        };
        if body.width < SIDE_BY_SIDE || wants_whole_width(app) {
            match app.focus.pane() {
                PaneId::Resource => layout.resource = body,
                PaneId::Operations => layout.operations = body,
                PaneId::Details => layout.details = body,
            }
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
        layout.resource = Rect {
            width: body.width - width,
            ..body
        };
        (layout.operations, layout.details) = split_top(side, upper_height(app, side, theme));
        layout
    }
}

fn wants_whole_width(app: &App) -> bool {
    if let Some(form) = &app.form {
        return form.shows_json();
    }
    let shows_raw = app
        .navigation
        .panes()
        .is_some_and(|panes| panes.resource.shows_raw());
    app.focus.is_zoomed() || (shows_raw && app.focus.pane() == PaneId::Resource)
}

/// The height of the upper of the two panes at the side.
fn upper_height(app: &App, side: Rect, theme: &Theme) -> usize {
    if app.form.is_some() {
        return usize::from(side.height / 3).clamp(7, 9);
    }
    let Some(panes) = app.navigation.panes() else {
        return 0;
    };
    // The list changes with every member, and the details should not jump about.
    if panes.resource.shows_members() {
        return usize::from(side.height / 2).min(18);
    }
    let most = side.height.saturating_sub(LEAST_DETAILS).max(3);
    panes
        .operations
        .wanted_height(side, &app.context, theme)
        .min(most.into())
}
