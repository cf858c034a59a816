//! Carrying a live page's news to the history, the marks and an open form.

use std::time::Instant;

use super::App;
use crate::{
    services::live::{LiveMessage, Refresh},
    ui::recent_changes::RecentChanges,
};

impl App {
    pub(super) fn route_live(&mut self, message: LiveMessage) {
        if matches!(message, LiveMessage::Faded) {
            self.context.recent_changes.expire(Instant::now());
        }
        let client = self.navigation.client();
        self.live
            .update(message, client, &mut self.outputs.outbox());
    }

    pub(super) fn settle_live(&mut self) {
        let cx = &mut self.context;
        if let (Some(client), Some(panes)) = (self.navigation.client(), self.navigation.panes())
            && self.live.follow(client, panes, &mut self.outputs.outbox())
        {
            cx.recent_changes = RecentChanges::default();
        }
        // A question or a list is about the page as it was when that opened.
        if self.overlay.is_none()
            && let Some(Refresh { pages, changes }) = self.live.take_refresh(cx)
        {
            cx.recent_changes.add(&changes, Instant::now());
            self.navigation.refresh(&pages, &mut self.outputs.outbox());
            if let (Some(form), Some(page)) = (&mut self.form, self.navigation.page()) {
                form.note_server_changes(&changes, page);
            }
        }
        if let Some(panes) = self.navigation.panes_mut() {
            let keys = cx.recent_changes.keys().clone();
            panes.resource.set_changed_cells(keys);
        }
        self.live.schedule_fading(cx, &mut self.outputs.outbox());
        self.route_outputs();
    }
}
