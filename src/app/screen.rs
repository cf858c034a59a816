//! Giving each pane its area: to scroll in, to be pointed at, and to draw. Drawing only reads.

use ratatui::{
    Frame,
    buffer::Buffer,
    layout::{Position, Rect},
    style::Style,
};

use super::{App, action::AnyAction, focus::Focus, layout::Layout, overlay::Overlay};
use crate::{
    config::Theme,
    panes::{
        details::Topic,
        hint_bar,
        operations::OperationsAction,
        resource::{NeighbourHints, ResourceAction},
        status_bar::Status,
        welcome,
    },
    services::page_panes::PagePanes,
    task::Slot,
    text,
    ui::{
        Geometry,
        actions::{GlobalAction, NavigationAction, PageAction},
        area,
        hint::Hint,
        input::{MouseTarget, PaneId},
    },
};

/// These follow the hints of the pane with the focus, as far as there is room.
const COMMON_HINTS: [AnyAction; 8] = [
    AnyAction::Resource(ResourceAction::Raw),
    AnyAction::Navigation(NavigationAction::Back),
    AnyAction::Resource(ResourceAction::Find),
    AnyAction::Navigation(NavigationAction::GoTo),
    AnyAction::Page(PageAction::Documentation),
    AnyAction::Global(GlobalAction::Palette),
    AnyAction::Global(GlobalAction::Quit),
    AnyAction::Page(PageAction::SearchApi),
];

fn topic<'a>(panes: &'a PagePanes, focus: &Focus) -> Topic<'a> {
    match panes.operations.selected() {
        Some(operation) if focus.explained() == PaneId::Operations => {
            Topic::Operation(panes.page(), operation)
        }
        Some(_) | None => Topic::Selection(panes.page(), panes.selection()),
    }
}

impl App {
    /// Scrolls each cursor into view, and notes the sizes that movements depend on.
    pub(super) fn fit(&mut self, screen: Rect, theme: &Theme) {
        let layout = Layout::new(self, screen, theme);
        self.context.geometry = Geometry {
            rows: area::inner(layout.body).height.into(),
            has_side_panes: !layout.resource.is_empty() && !layout.operations.is_empty(),
        };
        let cx = &self.context;
        if let Some(overlay) = &mut self.overlay {
            overlay.fit(screen, theme);
        }
        if self.search.is_open() {
            self.search.fit(screen, theme);
        }
        if let Some(report) = self.batch.report_mut() {
            report.fit(screen, theme);
        }
        if let Some(form) = &mut self.form {
            form.fit(layout.resource, cx, theme);
        } else if let Some(panes) = self.navigation.panes_mut() {
            panes.resource.fit(layout.resource, cx, theme);
            panes.operations.fit(layout.operations, cx, theme);
            self.details
                .fit(layout.details, topic(panes, &self.focus), cx, theme);
        }
    }

    pub fn target_at(&self, screen: Rect, theme: &Theme, at: Position) -> MouseTarget {
        let (layout, cx) = (Layout::new(self, screen, theme), &self.context);
        match (&self.overlay, &self.form, self.navigation.panes()) {
            (Some(overlay), ..) => MouseTarget::Overlay(overlay.row_at(screen, theme, at)),
            (None, ..) if self.search.is_open() => {
                MouseTarget::Overlay(self.search.row_at(screen, theme, at))
            }
            (None, Some(form), _) if layout.resource.contains(at) => MouseTarget::Pane(
                PaneId::Resource,
                form.row_at(layout.resource, at, cx, theme),
            ),
            (None, None, Some(panes)) if layout.resource.contains(at) => {
                panes.resource.target_at(layout.resource, at, cx, theme)
            }
            (None, None, Some(panes)) if layout.operations.contains(at) => {
                let row = panes.operations.row_at(layout.operations, at, cx, theme);
                MouseTarget::Pane(PaneId::Operations, row)
            }
            (None, None, Some(_)) if layout.details.contains(at) => {
                MouseTarget::Pane(PaneId::Details, None)
            }
            (None, ..) => MouseTarget::Nothing,
        }
    }

    pub fn draw(&self, frame: &mut Frame<'_>, theme: &Theme) {
        let (screen, cx) = (frame.area(), &self.context);
        let layout = Layout::new(self, screen, theme);
        let buffer = frame.buffer_mut();
        buffer.set_style(screen, theme.background.patch(theme.text));
        let mut cursor = self.draw_body(buffer, &layout, theme);
        self.write_reports
            .draw(buffer, layout.write_report, self.form.is_some(), cx, theme);
        self.status_bar
            .draw(buffer, layout.top, &self.status(), cx, theme);

        if self.search.is_open() {
            let behind = layout.body.union(layout.write_report);
            buffer.set_style(behind, Style::new().dim().not_bold());
            cursor = self.search.draw(buffer, screen, cx, theme);
        }
        if let Some(report) = self.batch.report() {
            buffer.set_style(layout.body, Style::new().dim().not_bold());
            report.draw(buffer, screen, cx, theme);
        }
        let is_prompting = matches!(self.overlay, Some(Overlay::Prompt(_)));
        if let Some(overlay) = &self.overlay {
            if !is_prompting {
                buffer.set_style(
                    layout.body.union(layout.write_report),
                    Style::new().dim().not_bold(),
                );
            }
            cursor = overlay.draw(buffer, screen, cx, theme);
        }
        let above_prompt = area::split_bottom(screen, is_prompting.into()).0;
        if !self.hint_bar.draw_message(buffer, above_prompt, theme) {
            if self.overlay.is_none() && self.batch.report().is_none() && !self.search.is_open() {
                let help = cx.hint_in(self.key_mode(), GlobalAction::Help, "help");
                hint_bar::draw_hints(buffer, screen, self.hints(), help, theme);
            } else if !is_prompting {
                hint_bar::draw_hints(buffer, screen, Vec::new(), None, theme);
            }
        }

        // The last guard: whatever a pane forgot to escape must not reach the terminal.
        for cell in &mut buffer.content {
            if cell.symbol().contains(text::is_hidden) {
                cell.set_char('�');
            }
        }
        if let Some(cursor) = cursor
            && screen.contains(cursor)
        {
            frame.set_cursor_position(cursor);
        }
    }

    /// Returns the cursor's place.
    fn draw_body(&self, buffer: &mut Buffer, layout: &Layout, theme: &Theme) -> Option<Position> {
        let cx = &self.context;
        if let Some(form) = &self.form {
            if !layout.operations.is_empty() {
                form.draw_help(buffer, layout.operations, theme);
                form.draw_preview(buffer, layout.details, cx, theme);
            }
            return form.draw(buffer, layout.resource, cx, theme);
        }
        let (Some(client), Some(panes)) = (self.navigation.client(), self.navigation.panes())
        else {
            let loading = self.navigation.loading().map(|loading| &loading.url);
            welcome::draw(
                buffer,
                layout.body,
                loading,
                self.overlay.is_some(),
                cx,
                theme,
            );
            return None;
        };
        let [in_resource, in_operations, in_details] =
            [PaneId::Resource, PaneId::Operations, PaneId::Details]
                .map(|pane| pane == self.focus.pane());
        panes
            .resource
            .draw(buffer, layout.resource, in_resource, cx, theme);
        panes
            .operations
            .draw(buffer, layout.operations, client, in_operations, cx, theme);
        let topic = topic(panes, &self.focus);
        self.details
            .draw(buffer, layout.details, topic, in_details, cx, theme);
        None
    }

    fn status(&self) -> Status<'_> {
        let navigation = &self.navigation;
        let trail = navigation.history().trail().iter();
        Status {
            trail: trail
                .map(|entry| (entry.visit.url(), entry.name.as_str()))
                .collect(),
            client: navigation.client(),
            page: navigation.page(),
            loading: navigation.loading(),
            live: self.live.status(&self.context),
            notices: navigation.page().map_or(0, |page| self.notices.count(page)),
        }
    }

    fn hints(&self) -> Vec<Hint> {
        let cx = &self.context;
        if cx.slots.is_running(Slot::Navigation) || cx.slots.is_running(Slot::Write) {
            return Vec::from_iter(cx.hint_in(self.key_mode(), GlobalAction::Cancel, "cancel"));
        }
        match (&self.form, self.navigation.panes()) {
            (Some(form), _) => form.hints(cx),
            (None, Some(panes)) => self.page_hints(panes),
            (None, None) => welcome::hints(cx),
        }
    }

    fn page_hints(&self, panes: &PagePanes) -> Vec<Hint> {
        let cx = &self.context;
        let hint = |action: AnyAction| {
            if self.can(action) {
                cx.hint(action)
            } else {
                None
            }
        };
        let neighbours = NeighbourHints {
            run: hint(AnyAction::Operations(OperationsAction::Run)),
            back: hint(AnyAction::Navigation(NavigationAction::Back)),
        };
        let own = match self.focus.pane() {
            // Its keys mean other things there than the common hints would say.
            PaneId::Resource if panes.resource.shows_raw() => {
                return panes.resource.hints(neighbours, cx);
            }
            PaneId::Resource => panes.resource.hints(neighbours, cx),
            PaneId::Operations => panes.operations.hints(cx),
            PaneId::Details => self.details.hints(cx),
        };
        let mut hints = Vec::from_iter(self.exports.hint(cx));
        hints.extend(hint(AnyAction::Resource(ResourceAction::FindNext)));
        for next in own
            .into_iter()
            .chain(COMMON_HINTS.into_iter().filter_map(hint))
        {
            if !hints.contains(&next) {
                hints.push(next);
            }
        }
        hints
    }
}
