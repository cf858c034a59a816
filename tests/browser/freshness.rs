//! An update starts from what the server holds, whatever is on screen.

use serde_json::{Value, json};

use crate::{
    controls::field,
    driver::{User, open},
    support::{Gate, Reply, Server},
};

fn note(id: &str, data: Value) -> Reply {
    let fields = ["heading", "body", "apiKey", "tags"].map(|name| {
        field(
            name,
            if name == "tags" {
                "rdf:JSON"
            } else {
                "xsd:string"
            },
        )
    });
    let operation =
        json!({"method": "PUT", "expects": {"@id": "ex:Note", "supportedProperty": fields}});
    let mut note =
        json!({"@context": {"@vocab": crate::support::EX}, "@id": id, "operation": operation});
    note.as_object_mut()
        .unwrap()
        .extend(data.as_object().unwrap().clone());
    Reply::hydra(note)
}

fn holding(data: Value) -> Server {
    let server = Server::start();
    server
        .on("GET /n", note("/n", data))
        .on("PUT /n", Reply::empty(204));
    server
}

#[tokio::test]
async fn a_partial_view_or_another_origins_word_is_not_the_resource() {
    let (server, other) = (
        holding(json!({"heading": "whole", "body": "kept"})),
        Server::start(),
    );
    server
        .on(
            "GET /n?fields=heading",
            note("/n", json!({"heading": "part"})),
        )
        .on("GET /away", Reply::redirect(302, &other.url("/x")));
    other.on(
        "GET /x",
        note(&server.url("/n"), json!({"heading": "planted"})),
    );
    for start in ["/n?fields=heading", "/away"] {
        open(&server.url(start))
            .await
            .press("1")
            .await
            .sees("heading whole")
            .sees("body kept");
    }
}

#[tokio::test]
async fn a_cached_page_is_read_again() {
    let (server, user) = (Server::start(), User::new());
    server.on_each(
        "GET /n",
        ["old", "new"]
            .map(|body| note("/n", json!({"body": body})).header("Cache-Control", "max-age=600")),
    );
    user.open(&server.url("/n")).await;
    user.open(&server.url("/n"))
        .await
        .sees("body old")
        .press("1")
        .await
        .sees("body new");
}

#[tokio::test]
async fn a_second_edit_does_not_undo_the_first_while_the_page_reloads() {
    let (server, gate) = (holding(json!({"heading": "old"})), Gate::default());
    let mut browser = open(&server.url("/n")).await;
    browser.press("1 x").await;
    server.on(
        "GET /n",
        note("/n", json!({"heading": "oldx"})).held_by(&gate),
    );
    browser
        .hit("ctrl-s")
        .await
        .until("204")
        .await
        .hit("1")
        .await;
    gate.open();
    browser.settle().await.sees("PUT").sees("heading oldx");
}

#[tokio::test]
async fn a_web_page_or_another_resource_is_no_start_for_an_update() {
    let server = holding(json!({"heading": "other"}));
    server.on("GET /view", note("/m", json!({})));
    for (answer, cause) in [
        (Reply::bytes("text/html", "<h1>Down</h1>"), "web page"),
        (Reply::redirect(302, "/n"), "redirects"),
    ] {
        server.on("GET /m", answer);
        open(&server.url("/view"))
            .await
            .press("1")
            .await
            .sees("Cannot open the form")
            .sees(cause);
    }
}

#[tokio::test]
async fn a_draft_of_json_leaves_the_stored_secrets_as_they_are() {
    let server = holding(json!({"heading": "h", "apiKey": "KEY123"}));
    let mut browser = open(&server.url("/n")).await;
    browser
        .press("1 ctrl-t")
        .await
        .lacks("KEY123")
        .write("\"body\": \"b\",")
        .await
        .press("esc 1 ctrl-s")
        .await;
    let sent = server.last("PUT /n").json();
    assert_eq!(
        (&sent["body"], &sent["apiKey"]),
        (&json!("b"), &json!("KEY123"))
    );

    // Broken JSON is kept as text, without the secret, and is not sent so.
    browser
        .press("1 ctrl-t x esc 1 delete ctrl-s")
        .await
        .sees("lacks a secret");
    assert_eq!(server.requests_to("PUT /n").len(), 1);
}

#[tokio::test]
async fn each_mask_stands_for_its_own_secret() {
    let tags = json!({"@type": "@json", "@value": [{"pin": 1111}, {"pin": 2222}]});
    let server = holding(json!({"tags": tags}));
    let mut browser = open(&server.url("/n")).await;
    browser.press("1 ctrl-t").await.lacks("1111");
    let (cursor, first) = (browser.find("\"tags\"").1, browser.find("********1").1);
    browser
        .press(&vec!["down"; usize::from(first - cursor)].join(" "))
        .await
        .press("ctrl-k ctrl-s")
        .await;
    let sent = server.last("PUT /n").text();
    assert!(sent.contains("2222") && !sent.contains("1111"), "{sent}");
}
