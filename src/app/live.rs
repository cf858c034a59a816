//! Carrying a live page's news to the history, the marks and an open form, and guarding the key that follows.

use std::time::Instant;

use hydra_ld_client::Operation;

use super::App;
use crate::{
    panes::operations::OperationsPane,
    services::live::{LiveMessage, Refresh},
    ui::{prose::Tone, recent_changes::RecentChanges},
    wording,
};

/// How the user points at an operation.
#[derive(Clone, Copy)]
pub enum Pointer {
    /// By its position in the list.
    Number(usize),
    Cursor,
}

impl Pointer {
    /// `None` also for an operation of the marked members, which follow those that are listed.
    fn operation(self, pane: &OperationsPane) -> Option<&Operation> {
        match self {
            Pointer::Number(position) => pane.listed().get(position),
            Pointer::Cursor => pane.selected(),
        }
    }
}

fn is_same(one: &Operation, other: &Operation) -> bool {
    (one.method(), one.target(), one.title()) == (other.method(), other.target(), other.title())
}

impl App {
    pub(super) fn route_live(&mut self, message: LiveMessage) {
        if matches!(message, LiveMessage::Faded) {
            self.context.recent_changes.expire(Instant::now());
        }
        let client = self.navigation.client();
        self.live
            .update(message, client, &mut self.outputs.outbox());
    }

    /// Refuses the first key after a refresh if that has put another operation in the place of the
    /// one that the user saw. Says whether it did.
    pub(super) fn refuses_changed_operation(&mut self, pointer: Pointer) -> bool {
        let (Some(seen), Some(panes)) = (&self.operations_seen, self.navigation.panes()) else {
            return false;
        };
        let now = &panes.operations;
        let has_shifted_marked =
            !panes.selection().marks.is_empty() && seen.listed().len() != now.listed().len();
        let what = match (pointer.operation(seen), pointer.operation(now)) {
            (Some(before), Some(now)) if is_same(before, now) => return false,
            (before, Some(now)) if before.is_some() || has_shifted_marked => {
                let heading = wording::operation_heading(now);
                let place = wording::short(panes.page(), now.target());
                format!("{} on {place}", heading.trim_end_matches('.'))
            }
            (_, None) if has_shifted_marked => "another operation".to_owned(),
            (_, Some(_) | None) => return false,
        };
        let warning = format!("Nothing was run: the page has changed, and that is now {what}.");
        self.hint_bar.tell(Tone::Warning, warning);
        true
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
            if self.operations_seen.is_none() && self.form.is_none() {
                let panes = self.navigation.panes();
                self.operations_seen = panes.map(|panes| panes.operations.clone());
            }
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
