//! Others change a resource while its form is open, on a server that has no ETag and no hub.

use serde_json::{Value, json};

use crate::{
    controls::field,
    driver::{Browser, open},
    support::{EX, Reply, Server},
};

fn note(method: &str, mut data: Value) -> Reply {
    let line = json!({"@id": "ex:Line", "supportedProperty": [field("sku", "xsd:string")]});
    let mut fields = ["heading", "body", "apiKey"]
        .map(|name| field(name, "xsd:string"))
        .to_vec();
    fields.push(json!({"property": {"@id": "ex:lines", "range": line}}));
    fields.push(json!({"property": "ex:views", "writable": false}));
    data["@context"] = json!({"@vocab": EX});
    data["@id"] = json!("/n");
    data["operation"] =
        json!({"method": method, "expects": {"@id": "ex:Note", "supportedProperty": fields}});
    Reply::hydra(data)
}

fn stored() -> Value {
    json!({"heading": "h", "body": "b", "apiKey": "KEY1", "shelf": "A7", "views": 1,
           "lines": [{"sku": "s", "price": 5}]})
}

fn with(key: &str, value: Value) -> Value {
    let mut data = stored();
    data[key] = value;
    data
}

/// The form of `/n`, with an `X` after its heading.
async fn editing(method: &str) -> (Server, Browser) {
    let server = Server::start();
    server
        .on("GET /n", note(method, stored()))
        .on(&format!("{method} /n"), Reply::empty(204));
    let mut browser = open(&server.url("/n")).await;
    browser.press("1 X").await;
    (server, browser)
}

#[tokio::test]
async fn a_put_asks_before_it_undoes_a_change_to_anything_that_it_sends() {
    for (key, theirs, told) in [
        ("body", json!("theirs"), "body b → theirs"),
        ("shelf", json!("B2"), "shelf A7 → B2"),
        ("added", json!("new"), "added (empty) → new"),
        ("apiKey", json!("KEY2"), "apiKey ******** → ********"),
        ("lines", json!([{"sku": "s", "price": 6}]), "price: 6"),
    ] {
        let (server, mut browser) = editing("PUT").await;
        server.on("GET /n", note("PUT", with(key, theirs.clone())));
        browser.press("ctrl-s").await.sees(told).lacks("KEY2");
        assert!(server.requests_to("PUT /n").is_empty(), "{key}");
        browser.press("r ctrl-s").await;
        let sent = server.last("PUT /n").json();
        assert_eq!((&sent["heading"], &sent[key]), (&json!("hX"), &theirs));
    }
}

#[tokio::test]
async fn it_is_overwritten_only_by_the_deliberate_key() {
    let (server, mut browser) = editing("PUT").await;
    server.on("GET /n", note("PUT", with("body", json!("theirs"))));
    browser.press("ctrl-s y enter esc").await.sees("heading hX");
    assert!(server.requests_to("PUT /n").is_empty());
    browser.press("ctrl-s !").await;
    assert_eq!(server.last("PUT /n").json()["body"], "b");
}

#[tokio::test]
async fn a_change_that_the_write_leaves_alone_is_no_question() {
    for (method, key) in [("PUT", "views"), ("PATCH", "body"), ("PATCH", "shelf")] {
        let (server, mut browser) = editing(method).await;
        server.on("GET /n", note(method, with(key, json!("2"))));
        browser.press("ctrl-s").await;
        assert_eq!(server.last(&format!("{method} /n")).json()["heading"], "hX");
    }
}

#[tokio::test]
async fn a_patch_asks_if_the_same_field_has_changed() {
    let (server, mut browser) = editing("PATCH").await;
    server.on("GET /n", note("PATCH", with("heading", json!("T"))));
    browser.press("ctrl-s").await.sees("(you changed it too)");
    assert!(server.requests_to("PATCH /n").is_empty());
}

#[tokio::test]
async fn a_deleted_resource_is_not_brought_back_unasked() {
    let (server, mut browser) = editing("PUT").await;
    server.on("GET /n", Reply::empty(404));
    browser.press("ctrl-s").await.sees("Deleted on the server");
    assert!(server.requests_to("PUT /n").is_empty());
    browser.press("!").await;
    assert_eq!(server.last("PUT /n").json()["heading"], "hX");
}

#[tokio::test]
async fn a_412_tells_of_what_happened_after_the_last_reading() {
    let changed = note("PUT", with("body", json!("theirs")));
    for (later, told) in [
        (changed, "body b → theirs"),
        (Reply::empty(410), "Deleted on the server"),
    ] {
        let (server, mut browser) = editing("PUT").await;
        server
            .on_each("GET /n", [note("PUT", stored()), later])
            .on("PUT /n", Reply::empty(412));
        browser.press("ctrl-s").await.sees("412").sees(told);
    }
}

#[tokio::test]
async fn a_resource_that_cannot_be_read_again_is_left_to_answer_the_write() {
    let (server, mut browser) = editing("PUT").await;
    server
        .on("GET /n", Reply::empty(403))
        .on("PUT /n", Reply::empty(403));
    browser.press("ctrl-s").await.sees("403").sees("heading hX");
    assert_eq!(server.requests_to("PUT /n").len(), 1);
}

#[tokio::test]
async fn many_warnings_hide_neither_a_refusal_nor_each_other() {
    let (server, mut browser) = editing("PUT").await;
    browser.press("tab X tab tab tab X esc").await;
    let long = "a long sentence that somebody else has written here in the meantime, and more";
    let theirs = json!({"heading": long, "body": long, "shelf": 1, "lines": [{"sku": long}]});
    server
        .on("GET /n", note("PUT", theirs))
        .on("PUT /n", Reply::empty(423));
    browser
        .press("R 1 ctrl-s")
        .await
        .sees("423 Locked")
        .sees("… Ctrl-P shows the rest.")
        .lacks("in lines")
        .press("ctrl-p")
        .await
        .sees("in lines");
}

#[tokio::test]
async fn the_draft_of_an_ignored_edit_does_not_add_a_stored_row_again() {
    let (server, mut browser) = editing("PUT").await;
    let lines = json!([{"sku": "s", "price": 5}, {"sku": "n", "price": 9}]);
    browser.press("tab tab tab ctrl-n n").await;
    server.on("PUT /n", note("PUT", with("lines", lines.clone())));
    browser.press("ctrl-s").await;
    server.on("GET /n", note("PUT", with("lines", lines.clone())));
    browser.press("W e ctrl-s").await;
    assert_eq!(server.requests_to("PUT /n").len(), 2);
    let sent = server.last("PUT /n").json();
    assert_eq!((&sent["heading"], &sent["lines"]), (&json!("hX"), &lines));
}

#[tokio::test]
async fn an_edited_row_is_not_said_to_replace_a_change_elsewhere() {
    let (server, mut browser) = editing("PUT").await;
    browser.press("tab tab tab tab X").await;
    server.on("GET /n", note("PUT", with("body", json!("theirs"))));
    browser
        .press("ctrl-s r")
        .await
        .sees("body theirs")
        .lacks("The server now has");
}
