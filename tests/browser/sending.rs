//! What happens when a form is sent: checks, refusals, conflicts and lost answers.

use serde_json::json;

use crate::{
    controls::{field, form},
    driver::{Browser, demo, open},
    support::{Gate, Reply, Server},
};

#[tokio::test]
async fn our_checks_stop_a_form_unless_the_user_knows_better() {
    let (server, mut browser) =
        form(json!([field("n", "xsd:integer"), {"property": "ex:name", "required": true}])).await;
    browser
        .write("lots")
        .await
        .press("ctrl-s")
        .await
        .sees("2 fields to mend")
        .sees("✗ is required");
    assert_eq!(server.requests_to("POST /a").len(), 0);
    browser.press("alt-s").await.sees("204");
    assert_eq!(server.last("POST /a").json()["n"], "lots");
}

#[tokio::test]
async fn the_servers_violations_land_on_nested_and_indexed_fields() {
    let mut browser = demo("books/1").await;
    browser
        .press("1 ctrl-g")
        .await
        .write("keywords 2")
        .await
        .press("enter ctrl-u x ctrl-g")
        .await
        .write("width")
        .await;
    browser.press("enter ctrl-u 0 alt-s").await;
    insta::assert_snapshot!("violations", browser.snapshot());
    let below = |label: &str| browser.lines()[usize::from(browser.find(label).1) + 1].clone();
    assert!(
        below("keywords 2").contains('✗')
            && below("width*").contains('✗')
            && !below("keywords 1").contains('✗')
    );
}

#[tokio::test]
async fn a_refusal_without_a_field_stands_above_the_form() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    server.on(
        "POST /a",
        Reply::bytes("text/html", "<h1>Too busy</h1>")
            .status(503)
            .header("Retry-After", "30"),
    );
    browser
        .write("my long draft")
        .await
        .press("ctrl-s")
        .await
        .sees("503")
        .sees("Too busy")
        .sees("in 30 seconds")
        .sees("name my long draft");
}

#[tokio::test]
async fn a_created_resource_is_opened() {
    let mut browser = demo("books").await;
    browser
        .press("1")
        .await
        .write("Tides")
        .await
        .press("tab")
        .await
        .write("noor")
        .await
        .press("tab ctrl-s")
        .await;
    browser
        .sees("201 Created")
        .sees("Books › Tides")
        .sees("author → Noor Halvane")
        .sees("3 DELETE Withdraw");
}

#[tokio::test]
async fn a_second_send_while_the_first_is_on_its_way_does_nothing() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    let gate = Gate::default();
    server.on("POST /a", Reply::empty(204).held_by(&gate));
    browser.hit("x ctrl-s ctrl-s").await.until("sending…").await;
    browser.hit("ctrl-s").await;
    gate.open();
    browser.settle().await.sees("204");
    assert_eq!(server.requests_to("POST /a").len(), 1);
}

#[tokio::test]
async fn a_dropped_or_abandoned_write_has_an_unknown_outcome() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    server.on("POST /a", Reply::hang_up());
    browser
        .write("kept")
        .await
        .press("ctrl-s")
        .await
        .sees("unknown")
        .sees("name kept");
    assert_eq!(server.requests_to("POST /a").len(), 1);
    let gate = Gate::default();
    server.on("POST /a", Reply::empty(204).held_by(&gate));
    browser
        .hit("ctrl-s")
        .await
        .until("sending…")
        .await
        .lacks("unknown")
        .hit("esc")
        .await
        .sees("The outcome is unknown")
        .sees("name kept");
}

/// A form in which the title was changed, while someone else changed the genre.
async fn conflict() -> Browser {
    let mut browser = demo("books/1").await;
    browser.press("1").await.write(" II").await;
    open(&browser.demo_url("books/1"))
        .await
        .press("2 tab tab tab right ctrl-s")
        .await
        .sees("genre fantasy");
    browser
        .press("ctrl-s")
        .await
        .sees("Changed on the server")
        .sees("genre adventure → fantasy");
    browser
}

#[tokio::test]
async fn after_a_conflict_the_edits_are_reapplied() {
    conflict()
        .await
        .press("r ctrl-s")
        .await
        .sees("200 OK")
        .sees("title The Amber Heron II")
        .sees("genre fantasy");
}

#[tokio::test]
async fn after_a_conflict_the_form_can_be_sent_anyway() {
    conflict()
        .await
        .press("!")
        .await
        .sees("200 OK")
        .sees("title The Amber Heron II")
        .sees("genre adventure");
}

#[tokio::test]
async fn a_put_warns_of_data_that_no_field_has() {
    let server = Server::start();
    let operation = json!({"method": "PUT", "expects": {"@id": "ex:Thing", "supportedProperty": field("name", "xsd:string")}});
    server.on(
        "GET /a",
        Reply::hydra(
            json!({"@id": "/a", "ex:name": "x", "ex:shelf": "A7", "operation": operation}),
        ),
    );
    open(&server.url("/a"))
        .await
        .press("1")
        .await
        .sees("No field has ex:shelf");
}

#[tokio::test]
async fn a_401_asks_for_credentials_and_keeps_the_form() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    server.on_each(
        "POST /a",
        [
            Reply::empty(401).header("WWW-Authenticate", "Basic realm=x"),
            Reply::empty(204),
        ],
    );
    browser
        .write("kept")
        .await
        .press("ctrl-s")
        .await
        .sees("◉ Basic")
        .write("ida")
        .await
        .press("enter p w enter")
        .await
        .sees("name kept");
    assert_eq!(server.requests_to("POST /a").len(), 1);
    browser.press("ctrl-s").await.sees("204");
    assert_eq!(
        server.last("POST /a").header("authorization"),
        Some("Basic aWRhOnB3")
    );
    assert!(!browser.user.stored().contains("aWRhOnB3"));
}

#[tokio::test]
async fn keys_typed_while_a_form_opens_are_text() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    browser
        .press("esc")
        .await
        .hit("1 q u i e t")
        .await
        .settle()
        .await
        .press("ctrl-s")
        .await;
    assert_eq!(server.last("POST /a").json()["name"], "quiet");
}

#[tokio::test]
async fn a_redirect_to_a_sign_in_page_is_not_a_success() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    server.on("GET /login", Reply::bytes("text/html", "<h1>Sign in</h1>"));
    browser.write("kept").await;
    for status in [302, 303] {
        server.on("POST /a", Reply::redirect(status, "/login"));
        browser
            .press("ctrl-s")
            .await
            .sees(&format!("answered {status}"))
            .sees("name kept")
            .lacks("200 OK");
    }
}

#[tokio::test]
async fn sending_takes_the_suggestion_that_is_on_screen() {
    demo("books/1")
        .await
        .press("4")
        .await
        .write("ada")
        .await
        .press("ctrl-s")
        .await
        .sees("borrower → Ada Plover");
}
