use hydra_tui_demo::Demo;

use super::*;
use crate::{
    message::{Intent, Output, Outputs},
    ui::{
        input::Input,
        testing::{SCREEN, context_with, demo_page, drawn, key, theme},
    },
};

/// The form of the operation of a book that has `name` in its title.
async fn form(name: &str) -> (Demo, FormPane, Context, Outputs<FormMessage>) {
    let (demo, client, page) = demo_page("books/1").await;
    let mut operations = page.operations().iter();
    let operation = operations.find(|each| each.title().is_some_and(|title| title.contains(name)));
    let form = client.form(&page, operation.unwrap()).await.unwrap();
    (
        demo,
        FormPane::new(form, client, page, false),
        context_with(FormAction::ALL),
        Outputs::default(),
    )
}

#[tokio::test]
async fn keys_that_come_together_make_one_draft() {
    let (_demo, mut pane, cx, mut outputs) = form("Replace").await;
    for pressed in ["x", "y", "z"] {
        pane.input(&key(pressed), &cx, &mut outputs.outbox());
    }
    pane.settle(&cx, &mut outputs.outbox());
    pane.settle(&cx, &mut outputs.outbox());
    let [
        Intent::KeepDraft {
            draft: Some(draft), ..
        },
    ] = &outputs.intents()[..]
    else {
        panic!("one draft is kept");
    };
    assert!(draft.to_string().contains("Heronxyz"), "{draft}");
}

#[tokio::test]
async fn a_form_that_fails_its_checks_is_handed_on_only_when_sent_anyway() {
    let (_demo, mut pane, cx, mut outputs) = form("Replace").await;
    pane.input(&key("ctrl-u"), &cx, &mut outputs.outbox());
    for (action, is_sent) in [(FormAction::Send, false), (FormAction::SendAnyway, true)] {
        pane.act(action, &cx, &mut outputs.outbox());
        for _task in ["making the request", "reading the resource again"] {
            for message in outputs.messages().await {
                pane.update(message, &cx, &mut outputs.outbox());
            }
        }
        let intents = outputs.intents();
        assert_eq!(
            intents
                .iter()
                .any(|intent| matches!(intent, Intent::SendForm(_))),
            is_sent
        );
        assert_eq!(pane.faults.is_empty(), is_sent);
    }
}

#[tokio::test]
async fn the_preview_is_a_task_and_one_runs_at_a_time() {
    let (_demo, mut pane, mut cx, mut outputs) = form("Replace").await;
    let mut starts_a_preview = |pane: &mut FormPane, cx: &Context| {
        pane.settle(cx, &mut outputs.outbox());
        outputs
            .take()
            .iter()
            .any(|output| matches!(output, Output::Spawn(Slot::Preview, _)))
    };
    let type_in = |pane: &mut FormPane, cx: &Context, text: &str| {
        pane.input(
            &Input::Paste(text.to_owned()),
            cx,
            &mut Outputs::<FormMessage>::default().outbox(),
        );
    };
    assert!(starts_a_preview(&mut pane, &cx));
    assert!(!starts_a_preview(&mut pane, &cx));
    type_in(&mut pane, &cx, "cover");
    assert!(starts_a_preview(&mut pane, &cx));

    cx.slots.claim(Slot::Preview);
    type_in(&mut pane, &cx, ".png");
    assert!(!starts_a_preview(&mut pane, &cx));
    cx.slots.release(Slot::Preview);
    assert!(starts_a_preview(&mut pane, &cx));
}

/// A book's form with the cursor on the first of many values of a list.
async fn long_form() -> (Demo, FormPane, Context, Outputs<FormMessage>) {
    let (demo, mut pane, cx, outputs) = form("Replace").await;
    let rows = pane.form.rows();
    let is_list = |row: &&Row<'_>| row.field().can_repeat() && row.field().kind() == Kind::Text;
    let first = rows.iter().find(is_list).unwrap().path().clone();
    for number in 0..500 {
        let added = pane.form.add(&first).unwrap();
        pane.form.set_text(&added, &format!("v{number}"));
    }
    pane.enter(Some(first));
    (demo, pane, cx, outputs)
}

#[tokio::test]
async fn a_frame_looks_only_at_rows_near_the_screen_and_a_move_remakes_nothing() {
    let (_demo, mut pane, cx, mut outputs) = long_form().await;
    let outline = pane.outline.paths.as_ptr();
    pane.input(&key("x"), &cx, &mut outputs.outbox());
    assert_eq!(pane.outline.paths.as_ptr(), outline);
    pane.fit(SCREEN, &cx, &theme());
    pane.settle(&cx, &mut outputs.outbox());
    let screen = drawn(|buffer, theme| pane.draw(buffer, SCREEN, &cx, theme));
    assert!(screen.contains('•'), "{screen}");
    let looked_at = pane.findings.changed_rows.borrow().len();
    assert!((1..50).contains(&looked_at), "{looked_at}");

    pane.input(&key("down"), &cx, &mut outputs.outbox());
    assert_eq!(pane.outline.paths.as_ptr(), outline);
    assert!(pane.findings.warnings.get().is_some());
    assert!(!pane.is_draft_stale && !pane.is_preview_stale);
}

#[tokio::test]
async fn the_outline_follows_each_change_of_the_rows() {
    use FormAction::{AddValue, MoveDown, RemoveValue, Revert, Undo};
    let (_demo, mut pane, cx, mut outputs) = long_form().await;
    pane.input(&key("x"), &cx, &mut outputs.outbox());
    for action in [MoveDown, Revert, Undo, AddValue, RemoveValue, Undo] {
        assert!(pane.can(action), "{action:?}");
        pane.act(action, &cx, &mut outputs.outbox());
        let rows = pane.form.rows();
        assert!(
            rows.iter().map(Row::path).eq(&pane.outline.paths),
            "{action:?}"
        );
        assert_eq!(Some(rows[pane.cursor].path()), pane.focus.as_ref());
    }
}

#[tokio::test]
async fn whether_a_path_names_a_file_is_asked_in_a_task() {
    let (_demo, mut pane, cx, mut outputs) = form("Upload").await;
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = Input::Paste(file.path().display().to_string());
    pane.input(&path, &cx, &mut outputs.outbox());
    outputs.take();
    pane.act(FormAction::NextField, &cx, &mut outputs.outbox());
    assert!(pane.suggestions.is_some());
    for message in outputs.messages().await {
        pane.update(message, &cx, &mut outputs.outbox());
    }
    assert!(pane.suggestions.is_none());
}
