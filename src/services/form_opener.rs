//! Opening a form, which takes a request or two, with its draft or with the values that a write lost.

use hydra_ld_client::{Client, Difference, Error, Form, Operation, Page};
use serde_json::Value as Json;

use super::drafts::Drafts;
use crate::{
    message::{AcceptedWrite, Dialog, ForMarked, Intent, MarkedForm, Outbox},
    panes::form::FormPane,
    store::Store,
    task::{Slot, compute},
    ui::Context,
};

/// What a form starts with, besides the server's values.
enum Filling {
    StoredDraft(anyhow::Result<Option<Json>>),
    /// The same form with the values that a write lost.
    PutBack(Box<Form>),
    /// The draft of a form for the marked members.
    ForMarked(ForMarked, anyhow::Result<Option<Json>>),
}

pub struct OpenedForm {
    form: Form,
    filling: Filling,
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
}

impl FormOpener {
    pub fn new(store: Store) -> FormOpener {
        FormOpener { store }
    }

    pub fn open_for_marked(&self, opened: MarkedForm, out: &mut Outbox<FormOpenerMessage>) {
        let store = self.store.clone();
        let read_draft = compute(move |_| {
            let stored_draft = store.draft(&opened.marked.draft_key);
            FormOpenerMessage::Opened(Box::new(OpenedForm {
                form: opened.form,
                filling: Filling::ForMarked(opened.marked, stored_draft),
                client: opened.client,
                page: opened.page,
                forced: false,
            }))
        });
        out.spawn(Slot::Form, read_draft);
    }

    pub fn open(
        &self,
        client: Client,
        page: Page,
        operation: Operation,
        forced: bool,
        out: &mut Outbox<FormOpenerMessage>,
    ) {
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
                filling: Filling::StoredDraft(stored_draft),
                client,
                page,
                forced,
            }))
        });
    }
}

/// Opens the form of `write` on the server's present state, with what the write lost filled in.
/// Its draft is filled in too, or this form's would replace it.
pub fn put_back(
    write: AcceptedWrite,
    differences: Vec<Difference>,
    drafts: &Drafts,
    out: &mut Outbox<FormOpenerMessage>,
) {
    let AcceptedWrite {
        client,
        page,
        form: earlier,
        ..
    } = write;
    let draft = drafts.latest(&earlier.draft_key(), None);
    // It was sent, so if it was retracted the user has chosen to go against that.
    let forced = earlier.operation().retraction().is_some();
    out.spawn(Slot::Form, async move {
        let form = match client.fresh_form(&page, earlier.operation()).await {
            Ok(form) => form,
            Err(error) => return FormOpenerMessage::Failed(error),
        };
        let mut filled = Box::new(form.clone());
        let filling = compute(move |_| {
            if let Some(draft) = draft {
                filled.restore(&draft);
            }
            filled.put_back(&earlier, &differences);
            Filling::PutBack(filled)
        })
        .await;
        FormOpenerMessage::Opened(Box::new(OpenedForm {
            form,
            filling,
            client,
            page,
            forced,
        }))
    });
}

/// Gives the pane, if the form opens.
pub fn update(
    message: FormOpenerMessage,
    drafts: &Drafts,
    cx: &Context,
    out: &mut Outbox<FormOpenerMessage>,
) -> Option<FormPane> {
    let OpenedForm {
        form,
        filling,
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
    let mut pane = FormPane::new(form, client, page, forced);
    let stored = match filling {
        Filling::PutBack(filled) => {
            pane.put_back(*filled, cx);
            return Some(pane);
        }
        Filling::StoredDraft(stored) => stored,
        Filling::ForMarked(marked, stored) => {
            pane.fill_for(marked);
            stored
        }
    };
    let stored = stored.unwrap_or_else(|error| {
        out.warn([format!("{error:#}")]);
        None
    });
    if let Some(draft) = drafts.latest(&pane.draft_key(), stored) {
        pane.restore_draft(draft, cx);
    }
    Some(pane)
}
