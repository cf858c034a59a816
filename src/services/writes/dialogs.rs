//! What is asked before an operation is sent, and said when it is refused.

use hydra_ld_client::{Client, Node, Operation, Page};

use super::{FormlessWrite, WriteMessage};
use crate::{
    message::{ANYWAY, Dialog, Outbox},
    text::clip,
    ui::{
        Context,
        actions::PageAction,
        explain::MOST_VIOLATIONS,
        prose::{Para, Tone},
        selection::Selection,
    },
    wording::{self, operation_heading},
};

/// The title of what `write` acts on, if that is the page's resource or is selected.
fn target_title(write: &FormlessWrite, selection: &Selection, cx: &Context) -> Option<String> {
    let target = write.operation.target();
    if write.operation.via().is_none()
        && write.page.root().and_then(Node::href) == Some(target)
        && let Some(title) = write.page.title()
    {
        return Some(title);
    }
    let linked = selection.links.iter().filter_map(|link| link.node.as_ref());
    let node = linked
        .chain(&selection.member)
        .find(|node| node.href() == Some(target))?;
    cx.namer(&write.page).title(node)
}

pub fn confirmation(
    write: FormlessWrite,
    selection: &Selection,
    cx: &Context,
) -> Dialog<WriteMessage> {
    let operation = &write.operation;
    let mut body = Vec::new();
    if let Some(title) = target_title(&write, selection, cx) {
        body.push(Para::new(Tone::Title, title));
    }
    body.push(Para::new(
        Tone::Link,
        wording::short(&write.page, operation.target()),
    ));
    if let Some(via) = operation.via() {
        let via = wording::key_name(via);
        body.push(Para::new(
            Tone::Warning,
            format!("This acts on the resource under “{via}”."),
        ));
    }
    body.extend(operation.description().map(Para::text));
    if let Some(warning) =
        wording::foreign_origin(&write.client, operation.method(), operation.target())
    {
        body.push(Para::new(Tone::Warning, warning));
    }
    let tone = if operation.method() == "DELETE" {
        Tone::Error
    } else {
        Tone::Warning
    };
    let question = format!("{}?", operation_heading(operation).trim_end_matches('.'));
    // Only a request that nothing announces is asked about although it could take fields.
    let with_body = operation.has_form().then(|| Box::new(write.clone()));
    let dialog =
        Dialog::new(question, tone, body).confirming(WriteMessage::Confirmed(Box::new(write)));
    match with_body {
        Some(write) => dialog.choice('f', "add fields", WriteMessage::AddFields(write)),
        None => dialog,
    }
}

pub fn explain_retraction(operation: Operation, cx: &Context, out: &mut Outbox<WriteMessage>) {
    let Some(retraction) = operation.retraction() else {
        return;
    };
    let consequence = if retraction.can_be_overridden() {
        "The server says that this cannot be done now."
    } else {
        "It is held back, since it could change the wrong resource."
    };
    let body = vec![
        Para::new(Tone::Warning, retraction.summary()),
        Para::text(consequence),
    ];
    let mut dialog = Dialog::new(
        format!("⊘ {}", operation_heading(&operation)),
        Tone::Warning,
        body,
    );
    if !retraction.can_be_overridden() {
        let advice = match cx.key(PageAction::Request).as_str() {
            "" => "If you know its URL, send a request there.".to_owned(),
            key => {
                format!("If you know its URL, send a request there. {key} does that on any page.")
            }
        };
        dialog.body.push(Para::text(advice));
        return out.open(dialog.choice(
            'u',
            "give its URL",
            WriteMessage::GiveUrl(Box::new(operation)),
        ));
    }
    if retraction.needs_credentials() {
        dialog
            .body
            .push(Para::text("Credentials may bring it back."));
        dialog = dialog.on_enter("give credentials", WriteMessage::SignIn);
    }
    out.open(dialog.choice(
        ANYWAY,
        "send anyway",
        WriteMessage::RunAnyway(Box::new(operation)),
    ));
}

pub fn refusal(client: &Client, operation: &Operation, answer: &Page) -> Dialog<WriteMessage> {
    let mut body = vec![Para::new(Tone::Muted, operation_heading(operation))];
    body.extend(wording::problem(answer).into_iter().map(Para::text));
    for warning in client.take_warnings() {
        body.push(Para::text(wording::with_advice(warning)));
    }
    if let Some(problem) = answer.problem() {
        for violation in problem.violations().iter().take(MOST_VIOLATIONS) {
            body.push(Para::labelled(violation.path(), clip(violation.message())));
        }
    }
    Dialog::new(wording::status(answer.response()), Tone::Error, body)
}
