//! HAL with its forms, in panes that know nothing of it.

use serde_json::json;

use crate::{
    driver::open,
    support::{Reply, Server},
};

#[tokio::test]
async fn a_member_is_listed_and_edited_with_a_value_that_the_server_looks_up() {
    let server = Server::start();
    let owner =
        json!({"name": "owner", "options": {"link": {"href": "/people{?q}", "templated": true}}});
    let task = json!({
        "name": "Sweep", "owner": "p1",
        "_links": {"self": {"href": "/tasks/1"}, "room": {"href": "/rooms/1", "title": "Hall"}},
        "_templates": {"default": {"method": "PUT", "properties": [owner, {"name": "name"}]}},
    });
    let list = json!({"_links": {"next": {"href": "/tasks?p=2"}}, "_embedded": {"tasks": [task]}});
    server.on("GET /tasks", Reply::json(list));
    server.on("GET /tasks/1", Reply::json(task));
    server.on("GET /people", Reply::json(json!([])));
    server.on(
        "GET /people?*",
        Reply::json(json!([{"prompt": "Omar", "value": "p2"}])),
    );
    server.on("PUT /tasks/1", Reply::empty(202));

    let mut browser = open(&server.url("/tasks")).await;
    browser
        .sees("Sweep")
        .sees("Hall")
        .sees("Replace")
        .lacks("_links");
    browser.press("1").await.write("om").await.sees("Omar");
    browser.press("enter alt-s").await;
    assert_eq!(
        server.last("PUT /tasks/1").json(),
        json!({"name": "Sweep", "owner": "p2"})
    );
}

#[tokio::test]
async fn a_value_that_the_form_sets_is_no_draft_until_the_user_edits() {
    let server = Server::start();
    let close = json!({"method": "PUT", "properties": [{"name": "status", "value": "closed"}]});
    let task = json!({"status": "open", "_templates": {"close": close}});
    server.on("GET /task", Reply::json(task));
    let mut browser = open(&server.url("/task")).await;
    browser.lacks("Unmapped").press("1").await.sees("closed");
    browser.press("esc").await.lacks("draft");
    browser.press("1 x esc").await.sees("draft is kept");
}

#[tokio::test]
async fn a_value_that_only_the_form_shows_is_not_overwritten_when_it_has_changed() {
    let note = |body: &str| {
        let properties = json!([{"name": "head", "value": "h"}, {"name": "body", "value": body}]);
        Reply::json(
            json!({"id": 1, "_templates": {"default": {"method": "PUT", "properties": properties}}}),
        )
    };
    let server = Server::start();
    server
        .on("GET /n", note("b"))
        .on("PUT /n", Reply::empty(204));
    let mut browser = open(&server.url("/n")).await;
    browser.press("1 X").await;
    server.on("GET /n", note("theirs"));
    browser.press("ctrl-s").await.sees("body b → theirs");
    browser.press("r ctrl-s").await;
    let sent = server.last("PUT /n").json();
    assert_eq!(
        (&sent["head"], &sent["body"]),
        (&json!("hX"), &json!("theirs"))
    );
}

#[tokio::test]
async fn a_preset_that_was_taken_back_stays_so_in_the_draft() {
    let server = Server::start();
    let properties = json!([{"name": "status", "value": "closed"}, {"name": "note"}]);
    let close = json!({"method": "PUT", "properties": properties});
    let task = json!({"status": "open", "note": "n", "_templates": {"close": close}});
    server
        .on("GET /task", Reply::json(task))
        .on("PUT /task", Reply::empty(202));
    let mut browser = open(&server.url("/task")).await;
    browser.press("1 ctrl-r tab X esc 1 ctrl-s").await;
    assert_eq!(
        server.last("PUT /task").json(),
        json!({"status": "open", "note": "nX"})
    );
}
