//! What is offered when a page cannot be had: another try, the cached copy, or the answer as it is.

use hydra_ld_client::{Error, Response};

use super::{NavigationMessage, PageLoad, panes_of};
use crate::{
    message::{Dialog, Outbox, Placement},
    services::page_panes::PagePanes,
    task::Slot,
    ui::prose::{Para, Tone},
    wording,
};

/// So much of a body that cannot be parsed is shown.
const SHOWN_BYTES: usize = 200_000;

pub fn report(load: Box<PageLoad>, error: &Error, out: &mut Outbox<NavigationMessage>) {
    let cause = error.to_string();
    match error {
        Error::Unreadable { .. } => {
            let dialog = retry_dialog(&load, &cause);
            out.open(dialog.choice(
                'o',
                "open the answer",
                NavigationMessage::OpenUnreadable { load, error: cause },
            ));
        }
        Error::Network { .. } | Error::Timeout { .. } => out.spawn(Slot::Navigation, async move {
            let cached = load.client.fetch(load.visit.clone().cached()).await;
            NavigationMessage::CacheSearched {
                load,
                error: cause,
                copy: panes_of(cached).await.ok(),
            }
        }),
        _ => out.open(retry_dialog(&load, &cause)),
    }
}

fn retry_dialog(load: &PageLoad, error: &str) -> Dialog<NavigationMessage> {
    let retry = NavigationMessage::Retry(Box::new(load.clone()));
    Dialog::error("Cannot open the page", error).choice('r', "retry", retry)
}

pub fn offer_copy(
    load: Box<PageLoad>,
    error: &str,
    copy: Option<Box<PagePanes>>,
) -> Dialog<NavigationMessage> {
    let dialog = retry_dialog(&load, error);
    let Some(copy) = copy else { return dialog };
    let age = wording::staleness(copy.page().response()).unwrap_or_default();
    dialog.choice(
        'c',
        format!("open the copy {age}"),
        NavigationMessage::Show(load, copy),
    )
}

pub fn problem_dialog(load: Box<PageLoad>, panes: Box<PagePanes>) -> Dialog<NavigationMessage> {
    let page = panes.page();
    let mut body = vec![Para::new(Tone::Muted, page.url().as_str())];
    body.extend(wording::problem(page).into_iter().map(Para::text));
    let dialog = Dialog::new(wording::status(page.response()), Tone::Error, body);
    let open = NavigationMessage::Show(load.placed(Placement::New), panes);
    dialog
        .choice('o', "open the answer", open)
        .choice('r', "retry", NavigationMessage::Retry(load))
}

pub fn download(load: PageLoad, error: String, out: &mut Outbox<NavigationMessage>) {
    out.spawn(Slot::Navigation, async move {
        let response = Box::new(load.client.download(load.visit).await);
        NavigationMessage::UnreadableDownloaded { error, response }
    });
}

/// A body that cannot be parsed, with line numbers to find the fault by.
pub fn unreadable_dialog(error: String, response: &Response) -> Dialog<NavigationMessage> {
    let bytes = response.body();
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN_BYTES)]).into_owned();
    let mut body = vec![
        Para::new(Tone::Error, wording::with_advice(error)),
        Para::gap(),
    ];
    for (index, line) in text.lines().enumerate() {
        body.push(Para::labelled((index + 1).to_string(), line));
    }
    Dialog::reading("The answer", body).choice('y', "copy", NavigationMessage::CopyAnswer(text))
}
