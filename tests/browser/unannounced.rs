//! Requests that nothing announces, and URLs that cannot be read.

use serde_json::json;

use crate::{
    driver::{Browser, User, open},
    support::{Reply, Server},
};

fn server() -> Server {
    let server = Server::start();
    let page = json!({"@id": "/things/a", "ex:name": "Oak", "ex:next": {"@id": "/things/b"}});
    server.on("GET /things/a", Reply::hydra(page));
    server
}

async fn request<'a>(browser: &'a mut Browser, method: &str, url: &str) -> &'a mut Browser {
    browser.press("X").await.write(method).await;
    browser
        .press("enter ctrl-u")
        .await
        .write(url)
        .await
        .press("enter")
        .await
}

#[tokio::test]
async fn it_starts_from_the_page_or_the_selected_link_and_is_in_the_palette() {
    let server = server();
    let mut browser = open(&server.url("/things/a")).await;
    browser.press("X enter").await.sees("POST to: /things/a");
    browser.press("esc down :").await.write("announces").await;
    browser
        .press("enter down enter")
        .await
        .sees("PUT to: /things/b");
}

#[tokio::test]
async fn fields_are_added_and_a_path_is_relative_to_the_page() {
    let server = server();
    server.on("POST /things/a/ring", Reply::empty(204));
    let mut browser = open(&server.url("/things/a")).await;
    request(&mut browser, "post", "a/ring")
        .await
        .sees("POST /things/a/ring");
    browser
        .press("ctrl-f")
        .await
        .write("tone")
        .await
        .press("enter")
        .await
        .write("low")
        .await;
    browser.press("ctrl-s").await.sees("204");
    assert_eq!(server.last("POST /things/a/ring").json()["tone"], "low");
}

#[tokio::test]
async fn any_method_can_be_typed_and_the_body_written_as_json() {
    let server = server();
    server.on("LOCK /door", Reply::empty(204));
    let mut browser = open(&server.url("/things/a")).await;
    request(&mut browser, "lock", "/door")
        .await
        .press("ctrl-t right")
        .await;
    browser
        .write("\"for\": 5")
        .await
        .press("ctrl-s")
        .await
        .sees("204");
    assert_eq!(server.last("LOCK /door").json(), json!({"for": 5}));
}

#[tokio::test]
async fn an_update_starts_from_the_present_values() {
    let server = server();
    let mut browser = open(&server.url("/things/a")).await;
    request(&mut browser, "patch", "a")
        .await
        .sees("PATCH /things/a")
        .sees("name Oak");
}

#[tokio::test]
async fn a_delete_is_confirmed_with_fields_or_without() {
    let server = server();
    server.on("DELETE /old", Reply::empty(204));
    let mut browser = open(&server.url("/things/a")).await;
    request(&mut browser, "delete", "/old")
        .await
        .press("enter")
        .await
        .sees("DELETE?");
    browser
        .press("f ctrl-s")
        .await
        .sees("Send?")
        .press("n esc")
        .await;
    assert_eq!(server.requests_to("DELETE /old").len(), 0);
    request(&mut browser, "delete", "/old")
        .await
        .press("y")
        .await
        .sees("204");
    assert_eq!(server.requests_to("DELETE /old").len(), 1);
}

#[tokio::test]
async fn what_is_no_url_is_asked_for_again_and_another_origin_is_named() {
    let (server, other) = (server(), Server::start());
    let mut browser = open(&server.url("/things/a")).await;
    request(&mut browser, "post", "mailto:x")
        .await
        .sees("only http")
        .sees("POST to: mailto:x");
    browser.press("esc").await;
    for method in ["post", "delete"] {
        request(&mut browser, method, &other.url("/b"))
            .await
            .sees("goes to another origin");
        browser.press("esc").await;
    }
    assert_eq!(other.requests().len(), 0);
}

#[tokio::test]
async fn read_only_and_offline_mode_refuse_a_write_before_its_url_is_typed() {
    let server = server();
    let mut user = User::new();
    user.options.read_only = true;
    let mut browser = user.open(&server.url("/things/a")).await;
    browser
        .press("X enter")
        .await
        .sees("Read-only mode is on.")
        .lacks("POST to");
    (user.options.read_only, user.options.offline) = (false, true);
    let mut browser = user.open(&server.url("/things/a")).await;
    browser
        .press("X enter")
        .await
        .sees("writes need the network.")
        .lacks("POST to");
}

#[tokio::test]
async fn a_url_that_refuses_get_shows_its_problem_and_runs_its_operations() {
    let server = Server::start();
    let bell = json!({"@id": "ex:bell", "supportedOperation": {"method": "POST", "title": "Ring"}});
    server.document_api(json!([{"@id": "ex:Entry", "supportedProperty": {"property": bell}}]));
    server.resource(
        "/",
        json!({"@id": "/", "@type": "ex:Entry", "ex:bell": {"@id": "/bell"}}),
    );
    server.on(
        "GET /bell",
        Reply::problem(405, json!({"title": "No GET here"})).documented(),
    );
    server.on("POST /bell", Reply::empty(204));
    let mut browser = open(&server.url("/")).await;
    browser
        .press("enter")
        .await
        .sees("No GET here")
        .sees("1 POST Ring");
    browser.press("1 y").await.sees("204").sees("1 POST Ring");
    assert_eq!(server.requests_to("POST /bell").len(), 1);
}

#[tokio::test]
async fn on_the_page_of_a_fragment_it_starts_from_that_fragment() {
    let server = Server::start();
    let part = json!({"@id": "/things/a#part", "ex:name": "Leaf"});
    let page = json!({"@id": "/things/a", "ex:part": part});
    server.on("GET /things/a", Reply::hydra(page));
    let mut browser = open(&server.url("/things/a#part")).await;
    browser
        .press("X enter")
        .await
        .sees("POST to: /things/a#part");
}
