//! Opening and leaving a form, and the draft that outlives it.

use hydra_ld_client::{Client, Form, Operation, Page};
use serde_json::Value as Json;

use super::FormState;
use crate::app::{
    App, Pane,
    action::Action,
    effect::Slot,
    overlay::Dialog,
    prose::{Para, Tone},
};

/// Marks a draft that was sent without an answer.
const UNCONFIRMED: &str = "unconfirmed";

impl App {
    pub(in crate::app) fn open_form(
        &mut self,
        client: Client,
        page: Page,
        operation: Operation,
        forced: bool,
    ) {
        let (opener, owner, store) = (
            client.clone(),
            page.clone(),
            crate::store::Store::new(&self.setup.paths),
        );
        let task = async move {
            let form = opener.form(&owner, &operation).await?;
            let key = form.draft_key();
            Ok::<_, hydra_ld_client::Error>((
                form,
                crate::app::effect::compute(move |_| store.draft(&key)).await,
            ))
        };
        self.spawn(Slot::Form, task, move |app, opened| {
            let typed = std::mem::take(&mut app.typed_ahead);
            match opened {
                Ok((form, _)) if form.operation().retraction().is_some() && !forced => {
                    app.explain_retraction(form.operation().clone())
                }
                Ok((form, stored)) => {
                    let stored = stored
                        .map_err(|error| app.warn(format!("{error:#}")))
                        .unwrap_or_default();
                    app.begin(
                        FormState::new(with_search(form, &page), client, page, forced),
                        stored,
                    );
                    // Only while the form is open: after Esc they would be commands.
                    for input in typed {
                        if app.form.is_some() {
                            app.input(input);
                        }
                    }
                }
                Err(error) => app.open(Dialog::new(
                    "Cannot open the form",
                    Tone::Error,
                    vec![Para::text(crate::wording::with_advice(&error))],
                )),
            }
        });
    }

    fn begin(&mut self, mut state: FormState, stored: Option<Json>) {
        // This run's own draft is the newer: the file may not have been written yet. `null` is a discarded one.
        let draft = self
            .drafts
            .get(&state.form.draft_key())
            .cloned()
            .or(stored)
            .filter(|draft| !draft.is_null());
        if let Some(draft) = &draft {
            state.form.restore(draft);
            state.restart();
            state.is_unconfirmed = draft[UNCONFIRMED] == true;
        }
        state.saved = draft;
        let is_restored = state.form.is_changed();
        (self.form, self.focus, self.pattern) = (Some(state), Pane::Resource, None);
        let discard = self.key(Action::Discard);
        if let Some(state) = self.form.as_mut().filter(|_| is_restored) {
            state.banner = vec![Para::new(
                Tone::Warning,
                format!("Your draft is back. {discard} discards it."),
            )];
            let doubt = Para::new(
                Tone::Error,
                "It was sent before and the outcome is unknown. Check before sending it again.",
            );
            state.banner.extend(state.is_unconfirmed.then_some(doubt));
        }
    }

    /// Brings the preview and the stored draft up to date. The draft is saved with every frame that shows a change, so a kill loses nothing.
    pub(in crate::app) fn settle_form(&mut self) {
        let Some(state) = self.form.as_mut().filter(|state| state.is_dirty) else {
            return;
        };
        state.is_dirty = false;
        state.preview = state.form.masked_request().map_or_else(
            |invalid| invalid.to_string(),
            |request| state.client.preview(&request),
        );
        let mut draft = state.form.draft();
        draft
            .iter_mut()
            .filter(|_| state.is_unconfirmed)
            .for_each(|draft| draft[UNCONFIRMED] = true.into());
        if draft != state.saved {
            state.saved.clone_from(&draft);
            let key = state.form.draft_key();
            self.keep_draft(key, draft);
        }
    }

    fn keep_draft(&mut self, key: String, draft: Option<Json>) {
        self.drafts
            .insert(key.clone(), draft.clone().unwrap_or_default());
        self.with_store(
            move |store| {
                draft.map_or_else(
                    || store.discard_draft(&key),
                    |draft| store.save_draft(&key, &draft),
                )
            },
            |_, ()| {},
        );
    }

    pub(in crate::app) fn leave_form(&mut self) {
        self.cancel(Slot::Suggestions);
        if self
            .form
            .as_mut()
            .is_some_and(|state| state.suggestions.take().is_some())
        {
            return;
        }
        self.settle_form();
        if self.form.take().is_some_and(|state| state.saved.is_some()) {
            self.tell(Tone::Muted, "The draft is kept for next time.");
        }
    }

    /// Closes a form that the server has accepted.
    pub(in crate::app) fn finish_form(&mut self) {
        self.cancel(Slot::Suggestions);
        if let Some(state) = self.form.take().filter(|state| state.saved.is_some()) {
            self.keep_draft(state.form.draft_key(), None);
        }
    }
}

fn with_search(mut form: Form, page: &Page) -> Form {
    if form.operation().is_safe() {
        form.continue_search(page);
    }
    form
}
