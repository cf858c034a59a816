//! The draft that outlives a form, and the ways in which a form closes.

use hydra_ld_client::Form;
use serde_json::Value as Json;

use super::{FormAction, FormMessage, FormPane};
use crate::{
    message::{Intent, Outbox},
    task::Slot,
    ui::{
        Context,
        prose::{Para, Tone},
    },
};

/// Marks a draft that was sent without an answer.
const UNCONFIRMED: &str = "unconfirmed";

impl FormPane {
    pub fn draft_key(&self) -> String {
        match &self.marked {
            Some(marked) => marked.draft_key.clone(),
            None => self.form.draft_key(),
        }
    }

    pub fn restore_draft(&mut self, draft: Json, cx: &Context) {
        self.form.restore(&draft);
        self.restart();
        self.is_unconfirmed = draft[UNCONFIRMED] == true;
        self.saved_draft = Some(draft);
        if !self.form.is_changed() {
            return;
        }
        let discard = cx.key(FormAction::Discard);
        self.banner = vec![Para::new(
            Tone::Warning,
            format!("Your draft is back. {discard} discards it."),
        )];
        if self.is_unconfirmed {
            let doubt =
                "It was sent before and the outcome is unknown. Check before sending it again.";
            self.banner.push(Para::new(Tone::Error, doubt));
        }
    }

    /// Starts from `filled`, which is this form with the values that a write lost.
    pub fn put_back(&mut self, filled: Form, cx: &Context) {
        self.form = filled;
        self.restart();
        let rows = self.form.rows();
        let first = rows.iter().find(|row| row.is_changed() && !row.is_open());
        if let Some(path) = first.map(|row| row.path().clone()) {
            self.enter(Some(path));
        }
        self.banner = vec![if self.form.is_changed() {
            let send = cx.key(FormAction::Send);
            Para::new(
                Tone::Success,
                format!("The earlier values are filled in. {send} sends them."),
            )
        } else {
            Para::new(
                Tone::Warning,
                "There is nothing that this form can put back.",
            )
        }];
    }

    /// Saves the draft if it has changed. That happens before any frame shows the change, so a
    /// kill loses nothing that was seen.
    pub fn save_draft(&mut self, out: &mut Outbox<FormMessage>) {
        if !std::mem::take(&mut self.is_draft_stale) {
            return;
        }
        let mut draft = self.form.draft();
        if self.is_unconfirmed
            && let Some(draft) = &mut draft
        {
            draft[UNCONFIRMED] = true.into();
        }
        if draft != self.saved_draft {
            self.saved_draft.clone_from(&draft);
            out.ask(Intent::KeepDraft {
                key: self.draft_key(),
                draft,
            });
        }
    }

    pub(super) fn discard_draft(&mut self) {
        self.form = self.pristine.clone();
        self.banner.clear();
        self.is_unconfirmed = false;
        self.restart();
    }

    /// Closes the list of suggestions, or else the form, whose draft is kept.
    pub fn back_out(&mut self, out: &mut Outbox<FormMessage>) {
        if self.suggestions.take().is_some() {
            return out.cancel(Slot::Suggestions);
        }
        self.save_draft(out);
        if self.saved_draft.is_some() {
            out.tell(Tone::Muted, "The draft is kept for next time.");
        }
        close(out);
    }

    /// Closes a form that the server has accepted, and discards its draft.
    pub fn accepted(&self, out: &mut Outbox<FormMessage>) {
        if self.saved_draft.is_some() {
            out.ask(Intent::KeepDraft {
                key: self.draft_key(),
                draft: None,
            });
        }
        close(out);
    }
}

/// The form's tasks end with it, or their answers would reach the next form.
fn close(out: &mut Outbox<FormMessage>) {
    for slot in [Slot::Suggestions, Slot::Preview, Slot::Form] {
        out.cancel(slot);
    }
    out.ask(Intent::CloseForm);
}
