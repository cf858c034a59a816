use hydra_ld_client::{Client, Settings, Url, Visit};
use serde_json::json;

use super::*;
use crate::{
    message::{Outputs, Placement},
    ui::{
        actions::Gesture,
        testing::{SCREEN, context_with, demo_page, drawn, theme},
    },
};

/// Hands the pane a message, and then all that comes of the tasks that it starts.
async fn deliver(pane: &mut ResourcePane, message: ResourceMessage) {
    let cx = context_with(ResourceAction::ALL);
    let (mut messages, mut outputs) = (vec![message], Outputs::<ResourceMessage>::default());
    while !messages.is_empty() {
        for message in messages {
            pane.update(message, &cx, &mut outputs.outbox());
        }
        pane.settle(&cx, &mut outputs.outbox());
        messages = outputs.messages().await;
    }
}

fn screen(pane: &mut ResourcePane) -> String {
    let cx = context_with(ResourceAction::ALL);
    pane.fit(SCREEN, &cx, &theme());
    drawn(|buffer, theme| pane.draw(buffer, SCREEN, true, &cx, theme))
}

#[tokio::test]
async fn enter_and_paging_ask_for_a_page_and_load_none() {
    let (_demo, _, page) = demo_page("books").await;
    let (mut pane, cx) = (ResourcePane::new(page), context_with(ResourceAction::ALL));
    let mut outputs = Outputs::<ResourceMessage>::default();
    pane.gesture(Gesture::Activate, &mut outputs.outbox());
    pane.act(ResourceAction::NextPage, &cx, &mut outputs.outbox());
    pane.act(ResourceAction::PreviousPage, &cx, &mut outputs.outbox());
    let [
        Intent::Follow(member, Placement::New),
        Intent::Follow(next, Placement::Turned),
        Intent::Tell(_, refusal),
    ] = &outputs.intents()[..]
    else {
        panic!("two links are followed, and the last is not there");
    };
    assert_eq!(member.clone().unwrap().url().path(), "/books/1");
    assert_eq!(next.clone().unwrap().url().query(), Some("page=2"));
    assert_eq!(refusal, "The server names no previous page.");
}

#[tokio::test]
async fn a_filter_narrows_the_table_until_it_is_left() {
    let (_demo, _, page) = demo_page("books").await;
    let mut pane = ResourcePane::new(page);
    deliver(
        &mut pane,
        ResourceMessage::FilterTyped("teapot larkmoor".to_owned()),
    )
    .await;
    let shown = screen(&mut pane);
    assert!(
        shown.contains("The Teapot") && !shown.contains("The Amber Heron"),
        "{shown}"
    );
    let mut outputs = Outputs::<ResourceMessage>::default();
    assert!(pane.back_out(&mut outputs.outbox()));
    assert!(!pane.back_out(&mut outputs.outbox()));
}

#[tokio::test]
async fn finding_in_a_long_list_makes_rows_only_for_the_folds_on_the_way() {
    let folder = tempfile::TempDir::new().unwrap();
    let file = folder.path().join("words.jsonld");
    let words: Vec<String> = (0..2500).map(|number| format!("w{number}w")).collect();
    std::fs::write(
        &file,
        json!({"@context": {"@vocab": "urn:x:"}, "word": words}).to_string(),
    )
    .unwrap();
    let url = Url::from_file_path(file).unwrap();
    let client = Client::new(&url, Settings::default()).unwrap();
    let mut pane = ResourcePane::new(client.open(Visit::new(url)).await.unwrap());

    deliver(&mut pane, ResourceMessage::FindTyped("w2345w".to_owned())).await;
    assert_eq!(pane.selected_text().as_deref(), Some("w2345w"));
    assert!(pane.tree.rows.len() < 300, "{}", pane.tree.rows.len());
}
