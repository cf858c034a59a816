//! A link is the one that the user picked, however slow the search and however fast the keys.

use serde_json::json;

use crate::{
    controls::field,
    driver::{Browser, open},
    support::{EX, Gate, Reply, Server},
};

fn people(names: &[&str]) -> Reply {
    let person = |name| json!({"@id": format!("/p/{name}"), "title": name});
    let members: Vec<_> = names.iter().map(person).collect();
    Reply::hydra(json!({"@id": "/p", "@type": "Collection", "member": members}))
}

/// A PATCH form with the cursor on a link to `owner`.
async fn owned_by(owner: &str) -> (Server, Browser) {
    let server = Server::start();
    let search = json!({"@type": "IriTemplate", "template": "/p{?q}",
                        "mapping": [{"variable": "q", "property": "hydra:freetextQuery"}]});
    let link = json!({"property": {"@id": "ex:owner", "@type": "Link", "search": search}});
    let expects =
        json!({"@id": "ex:Note", "supportedProperty": [link, field("body", "xsd:string")]});
    let note = json!({"@context": {"@vocab": EX, "owner": {"@type": "@id"}}, "@id": "/n", "owner": owner,
                      "operation": {"method": "PATCH", "expects": expects}});
    server
        .on("GET /n", Reply::hydra(note))
        .on("GET /p", people(&["Ada", "Adam", "Bob"]))
        .on("PATCH /n", Reply::empty(204));
    let mut browser = open(&server.url("/n")).await;
    browser.press("1").await;
    (server, browser)
}

fn sent_owner(server: &Server) -> String {
    server.last("PATCH /n").json()["owner"].to_string()
}

#[tokio::test]
async fn enter_alone_keeps_the_link_whether_the_list_has_it_or_not() {
    for owner in ["/p/Bob", "/p/Zoe"] {
        let (server, mut browser) = owned_by(owner).await;
        browser.press("enter").await.sees("Adam");
        browser.press("enter tab x ctrl-s").await;
        assert_eq!(server.last("PATCH /n").json(), json!({"body": "x"}));
    }
}

#[tokio::test]
async fn sending_takes_what_the_cursor_was_moved_to() {
    let (server, mut browser) = owned_by("/p/Bob").await;
    browser.press("enter up ctrl-s").await;
    assert!(sent_owner(&server).ends_with("/p/Adam\""));
}

#[tokio::test]
async fn a_late_answer_does_not_move_the_cursor_off_the_choice() {
    for (early, late) in [("A down enter", "ctrl-s"), ("A down", "enter ctrl-s")] {
        let ((server, mut browser), gate) = (owned_by("/p/Bob").await, Gate::default());
        server.on("GET /p?q=A", people(&["Al", "Ada", "Adam"]).held_by(&gate));
        browser.press("enter up up").await.hit(early).await;
        gate.open();
        browser.settle().await.press(late).await;
        assert!(sent_owner(&server).ends_with("/p/Adam\""), "{early}");
    }
}

#[tokio::test]
async fn keys_wait_for_the_suggestion_that_was_taken() {
    for keys in ["A tab h i", "A enter tab h i"] {
        let (server, mut browser) = owned_by("/p/Bob").await;
        server.on("GET /p?q=A", people(&["Ada"]));
        browser.hit(keys).await.settle().await.press("ctrl-s").await;
        assert!(sent_owner(&server).ends_with("/p/Ada\""));
        assert_eq!(server.last("PATCH /n").json()["body"], "hi");
    }
}

#[tokio::test]
async fn a_link_that_was_not_seen_is_not_sent() {
    let (server, mut browser) = owned_by("/p/Bob").await;
    server.on("GET /p?q=A", people(&["Ada"]));
    browser.hit("A ctrl-s ctrl-s").await.settle().await;
    browser.sees("Not sent yet").sees("Ada");
    assert!(server.requests_to("PATCH /n").is_empty());
}
