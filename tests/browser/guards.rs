//! The checks around a write: its side effects before, and what the server stored after.

use futures_util::StreamExt;
use hydra_tui::{
    app::{Effect, Event},
    ui::{input::Input, key::Key},
};
use serde_json::{Value, json};

use crate::{
    controls::{field, form},
    driver::{Browser, open},
    support::{Gate, Reply, Server},
};

/// `/a` with `data`, and a PUT whose form has a name, a note and members.
fn thing(mut data: Value) -> Reply {
    let fields = json!([field("name", "xsd:string"), field("note", "xsd:string"), {"property": "hydra:member"}]);
    data["@id"] = json!("/a");
    data["operation"] =
        json!({"method": "PUT", "expects": {"@id": "ex:Thing", "supportedProperty": fields}});
    Reply::hydra(data)
}

/// The form of `/a`, with " II" added to its name.
async fn editing(stored: Value) -> (Server, Browser) {
    let server = Server::start();
    server
        .on("GET /a", thing(stored))
        .on("PUT /a", Reply::empty(204));
    let mut browser = open(&server.url("/a")).await;
    browser.press("1").await.write(" II").await;
    (server, browser)
}

fn whole() -> Value {
    json!({"ex:name": "Oak", "ex:note": "fragile"})
}

#[tokio::test]
async fn a_form_with_side_effects_needs_the_deliberate_key() {
    let (server, mut browser) =
        editing(json!({"ex:name": "Oak", "member": ["/1"], "totalItems": 40})).await;
    let typed = browser.snapshot();
    browser.hit("ctrl-s ! ctrl-s").await.settle().await;
    browser
        .press("y enter")
        .await
        .sees("would lose the members of its other pages")
        .sees("! send anyway");
    assert_eq!(browser.press("n").await.snapshot(), typed);
    assert_eq!(server.requests_to("PUT /a").len(), 0);

    browser
        .press("ctrl-s")
        .await
        .hit("! ! ctrl-s")
        .await
        .settle()
        .await;
    assert_eq!(server.requests_to("PUT /a").len(), 1);
    assert_eq!(server.last("PUT /a").json()["ex:name"], "Oak II");
}

/// A page whose selected link is a part of it, and can be deleted.
async fn fragment() -> (Server, Browser, Reply) {
    let server = Server::start();
    let page = Reply::hydra(
        json!({"@id": "/a", "ex:part": {"@id": "/a#one", "operation": {"method": "DELETE"}}}),
    );
    server
        .on("GET /a", page.clone())
        .on("DELETE /a", Reply::empty(204));
    let browser = open(&server.url("/a")).await;
    (server, browser, page)
}

#[tokio::test]
async fn a_write_without_a_form_is_asked_about_too() {
    let (server, mut browser, _) = fragment().await;
    browser.press("1 y y enter").await.sees("not only #one");
    assert_eq!(server.requests_to("DELETE /a").len(), 0);
    browser.press("!").await.sees("204");
    assert_eq!(server.requests_to("DELETE /a").len(), 1);
}

#[tokio::test]
async fn a_question_is_not_put_to_a_user_who_has_gone_on() {
    let (server, mut browser, page) = fragment().await;
    let gate = Gate::default();
    server.on("GET /a", page.held_by(&gate));
    browser.hit("1 y / p").await;
    gate.open();
    browser
        .settle()
        .await
        .sees("Not sent: DELETE")
        .write("art!")
        .await
        .sees("part!");
    assert_eq!(server.requests_to("DELETE /a").len(), 0);
}

#[tokio::test]
async fn a_write_that_is_cancelled_while_it_is_checked_is_known_not_to_be_sent() {
    let (server, mut browser, page) = fragment().await;
    let gate = Gate::default();
    server.on("GET /a", page.held_by(&gate));
    browser.hit("1 y esc").await.sees("Nothing was sent");
    gate.open();
}

#[tokio::test]
async fn a_write_that_was_stored_is_a_plain_success() {
    let (server, mut browser) = editing(whole()).await;
    let after = json!({"ex:name": "Oak II", "ex:note": "fragile"});
    server.on_each("GET /a", [whole(), after].map(thing));
    browser
        .press("ctrl-s")
        .await
        .sees("204 No Content · PUT")
        .lacks("but");
    browser.press("W").await.sees("no write to review");
}

#[tokio::test]
async fn an_ignored_edit_is_named_and_stays_as_a_draft() {
    let (_server, mut browser) = editing(whole()).await;
    browser.press("ctrl-s").await.lacks("204 No Content · PUT");
    browser
        .press("down")
        .await
        .sees("but not stored as sent: PUT /a")
        .sees("the server ignored ex:name");
    assert!(browser.user.stored().contains("Oak II"));
    browser.press("esc").await.lacks("ignored");
    browser
        .press("W")
        .await
        .lacks("values back")
        .press("e")
        .await
        .sees("name Oak II");
}

#[tokio::test]
async fn lost_values_are_put_back_in_a_form_that_the_user_sends() {
    let (server, mut browser) = editing(whole()).await;
    let lacking = json!({"ex:name": "Oak"});
    server.on_each("GET /a", [whole(), lacking.clone()].map(thing));
    browser
        .press("ctrl-s")
        .await
        .sees("ex:note was not edited, and has lost \"fragile\"");
    browser
        .press("W p")
        .await
        .sees("•note fragile")
        .sees("name Oak II");
    assert_eq!(server.requests_to("PUT /a").len(), 1);

    let restored = json!({"ex:name": "Oak II", "ex:note": "fragile"});
    server.on_each("GET /a", [lacking, restored].map(thing));
    browser.press("ctrl-s").await.lacks("but");
    assert_eq!(server.last("PUT /a").json()["note"], "fragile");
}

#[tokio::test]
async fn the_draft_of_a_creation_keeps_only_what_was_ignored() {
    let (server, mut browser) = form(json!([
        field("name", "xsd:string"),
        field("note", "xsd:string")
    ]))
    .await;
    server.on(
        "POST /a",
        Reply::hydra(json!({"@id": "/b", "@type": "ex:Thing", "ex:name": "Oak"})).status(201),
    );
    browser
        .write("Oak")
        .await
        .press("tab")
        .await
        .write("fragile")
        .await;
    browser
        .press("ctrl-s")
        .await
        .sees("the server ignored note");
    browser
        .press("W e")
        .await
        .sees("note fragile")
        .lacks("name Oak");
}

#[tokio::test]
async fn a_late_report_holds_up_no_page_and_takes_no_keys() {
    let (server, mut browser) = editing(whole()).await;
    let gate = Gate::default();
    server.on("PUT /a", Reply::empty(204).header("location", "/b"));
    server.on(
        "GET /b",
        Reply::hydra(json!({"@id": "/b", "ex:name": "Receipt"})),
    );
    server.on("GET /a", thing(json!({"ex:name": "Oak II"})).held_by(&gate));
    browser
        .hit("ctrl-s")
        .await
        .until("Receipt")
        .await
        .hit("/ r e")
        .await;
    gate.open();
    browser
        .settle()
        .await
        .write("ceipt")
        .await
        .sees(": receipt")
        .sees("has lost");
}

#[tokio::test]
async fn a_check_that_fails_says_so() {
    let (server, mut browser) = editing(whole()).await;
    server.on("GET /a", Reply::empty(503));
    browser
        .press("ctrl-s")
        .await
        .sees("but not checked")
        .sees("It was written");
}

#[tokio::test]
async fn keys_typed_while_the_json_is_made_or_taken_back_are_kept() {
    let (_server, mut browser) = editing(whole()).await;
    browser
        .hit("ctrl-t end left left x ctrl-t y")
        .await
        .settle()
        .await
        .sees("name Oak IIxy");
}

#[tokio::test]
async fn the_preview_follows_the_cursor_down_a_long_list() {
    let notes: Vec<String> = (1..=60).map(|number| format!("n{number}")).collect();
    let (_server, mut browser) = editing(json!({"ex:name": "Oak", "ex:note": notes})).await;
    browser
        .sees("\"Oak II\"")
        .press("ctrl-g")
        .await
        .write("note 30")
        .await;
    browser.press("enter x").await.sees("\"n30x\"");
}

#[tokio::test]
async fn quitting_waits_for_the_check_of_a_write() {
    let (server, mut browser) = editing(whole()).await;
    let gate = Gate::default();
    server.on("GET /a", thing(whole()).held_by(&gate));
    browser.hit("ctrl-s").await.until("204").await;
    browser.hit("q").await.sees("still being checked");
    assert!(!browser.runner.app.is_quitting());
    gate.open();
    browser.settle().await.sees("the server ignored ex:name");
    assert!(browser.press("q").await.runner.app.is_quitting());
}

/// A page whose deletion gets `answer`, with the question about it open.
async fn deleting(answer: Reply) -> (Server, Browser) {
    let server = Server::start();
    let page = Reply::hydra(json!({"@id": "/a", "operation": {"method": "DELETE"}}));
    server.on("GET /a", page).on("DELETE /a", answer);
    let mut browser = open(&server.url("/a")).await;
    browser.press("1").await;
    (server, browser)
}

#[tokio::test]
async fn a_late_refusal_takes_no_keys_until_it_is_reviewed() {
    for (status, remedy) in [(409, "reload the page"), (401, "give credentials")] {
        let gate = Gate::default();
        let (_server, mut browser) = deleting(Reply::empty(status).held_by(&gate)).await;
        browser.hit("y / a").await;
        gate.open();
        browser.settle().await.sees(&status.to_string());
        browser.write("rt").await.sees(": art");
        browser.press("esc W").await.sees(remedy);
        if status == 401 {
            browser.press("enter").await.sees("Bearer token");
        }
    }
}

#[tokio::test]
async fn a_refusal_takes_no_key_before_a_frame_has_shown_it() {
    let (_server, mut browser) = deleting(Reply::empty(409)).await;
    let key = |name| Event::Input(Input::Key(Key::parse(name).unwrap()));
    let app = &mut browser.runner.app;
    let mut effects = app.update(key("y"));
    while let Some(effect) = effects.pop() {
        if let Effect::Spawn(ticket, mut task) = effect {
            effects.extend(app.update(Event::Task(ticket, task.next().await.unwrap())));
        }
    }
    assert!(app.update(key("r")).is_empty());
    browser.resize(80, 24).await.sees("r reload the page");
    browser.press("r").await.lacks("reload the page");
}
