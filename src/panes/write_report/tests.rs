use hydra_tui_demo::Demo;

use super::*;
use crate::{
    message::{Output, Outputs, OverlayRequest},
    ui::testing::{SCREEN, context, demo_page, drawn},
};

/// A new title for a book, taken for accepted although it was never sent.
async fn ignored_write() -> (Demo, Box<AcceptedWrite>) {
    let (demo, client, page) = demo_page("books/1").await;
    let mut operations = page.operations().iter();
    let replace = operations.find(|each| each.method() == "PUT").unwrap();
    let mut form = client.form(&page, replace).await.unwrap();
    let title = form.rows()[0].path().clone();
    form.set_text(&title, "Never stored");
    let answer = page.clone();
    (
        demo,
        Box::new(AcceptedWrite {
            client,
            page,
            form,
            answer,
        }),
    )
}

fn screen(reports: &WriteReports) -> String {
    drawn(|buffer, theme| reports.draw(buffer, SCREEN, false, &context(), theme))
}

/// The labels of the choices that the review offers.
fn review(reports: &mut WriteReports) -> Vec<String> {
    let mut outputs = Outputs::<WriteReportMessage>::default();
    reports.review(&mut outputs.outbox());
    let Some(Output::Open(OverlayRequest::Dialog(dialog))) = outputs.take().pop() else {
        panic!("the review is a dialog");
    };
    dialog.choices.into_iter().map(|each| each.label).collect()
}

#[tokio::test]
async fn an_ignored_edit_is_reported_and_rescued_as_a_draft() {
    let (_demo, write) = ignored_write().await;
    let mut reports = WriteReports::default();
    let mut outputs = Outputs::<WriteReportMessage>::default();
    reports.verify(write, &mut outputs.outbox());
    for message in outputs.messages().await {
        reports.update(message, &mut outputs.outbox());
    }
    let [Intent::RescueDraft { draft, .. }, Intent::ClearMessage] = &outputs.intents()[..] else {
        panic!("the draft is rescued");
    };
    assert!(draft.to_string().contains("Never stored"), "{draft}");
    assert!(screen(&reports).contains("but not stored as sent"));
    assert_eq!(review(&mut reports), ["edit again"]);
}

#[tokio::test]
async fn a_write_without_differences_leaves_no_report() {
    let (_demo, write) = ignored_write().await;
    let mut reports = WriteReports::default();
    let mut outputs = Outputs::<WriteReportMessage>::default();
    let verified = Box::new(Verification::new(*write, Vec::new()));
    reports.update(
        WriteReportMessage::Verified(verified),
        &mut outputs.outbox(),
    );
    assert!(!reports.can_review() && outputs.take().is_empty());
}

#[test]
fn the_latest_report_is_on_top_and_the_last_one_read_can_be_reviewed_again() {
    let mut reports = WriteReports::default();
    reports.add_failure(FailedWrite {
        title: "409 Conflict".to_owned(),
        body: Vec::new(),
        challenge: None,
    });
    reports.add_held_back("DELETE /a", &[]);
    let both = screen(&reports);
    assert!(
        both.contains("Not sent: DELETE /a") && both.contains("1 of 2"),
        "{both}"
    );
    reports.dismiss();
    assert!(screen(&reports).contains("409 Conflict"));
    reports.dismiss();
    assert!(!reports.is_shown());
    assert_eq!(review(&mut reports), ["reload the page"]);
}
