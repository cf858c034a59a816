//! Opening a form, which takes a request or two. What the user types meanwhile is meant for the
//! form, and is held for it: on the page those keys would be commands.

use hydra_ld_client::{Client, Error, Form, Operation, Page};
use serde_json::Value as Json;

use super::drafts::Drafts;
use crate::{
    message::{Dialog, Intent, Outbox},
    panes::form::FormPane,
    store::Store,
    task::{Slot, compute},
    ui::{Context, input::Input},
};

pub struct OpenedForm {
    form: Form,
    stored_draft: anyhow::Result<Option<Json>>,
    client: Client,
    page: Page,
    forced: bool,
}

pub enum FormOpenerMessage {
    Opened(Box<OpenedForm>),
    Failed(Error),
}

pub struct FormOpener {
    store: Store,
    typed_ahead: Vec<Input>,
}

impl FormOpener {
    pub fn new(store: Store) -> FormOpener {
        FormOpener {
            store,
            typed_ahead: Vec::new(),
        }
    }

    pub fn open(
        &mut self,
        client: Client,
        page: Page,
        operation: Operation,
        forced: bool,
        out: &mut Outbox<FormOpenerMessage>,
    ) {
        // What was typed for a form that never opened is not for this one.
        self.typed_ahead.clear();
        let store = self.store.clone();
        out.spawn(Slot::Form, async move {
            let form = match client.form(&page, &operation).await {
                Ok(form) => form,
                Err(error) => return FormOpenerMessage::Failed(error),
            };
            let key = form.draft_key();
            let stored_draft = compute(move |_| store.draft(&key)).await;
            FormOpenerMessage::Opened(Box::new(OpenedForm {
                form,
                stored_draft,
                client,
                page,
                forced,
            }))
        });
    }

    pub fn hold(&mut self, input: Input) {
        self.typed_ahead.push(input);
    }

    /// Gives the pane, if the form opens, with what was typed for it.
    pub fn update(
        &mut self,
        message: FormOpenerMessage,
        drafts: &Drafts,
        cx: &Context,
        out: &mut Outbox<FormOpenerMessage>,
    ) -> Option<(FormPane, Vec<Input>)> {
        let typed_ahead = std::mem::take(&mut self.typed_ahead);
        let OpenedForm {
            form,
            stored_draft,
            client,
            page,
            forced,
        } = match message {
            FormOpenerMessage::Opened(opened) => *opened,
            FormOpenerMessage::Failed(error) => {
                out.open(Dialog::error("Cannot open the form", &error));
                return None;
            }
        };
        // The form starts from the server's present state, which may retract what the page offered.
        if form.operation().retraction().is_some() && !forced {
            out.ask(Intent::ExplainRetraction(Box::new(
                form.operation().clone(),
            )));
            return None;
        }
        let stored_draft = stored_draft.unwrap_or_else(|error| {
            out.warn([format!("{error:#}")]);
            None
        });
        let mut pane = FormPane::new(form, client, page, forced);
        if let Some(draft) = drafts.latest(&pane.draft_key(), stored_draft) {
            pane.restore_draft(draft, cx);
        }
        Some((pane, typed_ahead))
    }
}
