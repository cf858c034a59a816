//! Running operations, and holding back those that are retracted.

use serde_json::json;

use crate::{
    driver::{User, demo, open},
    support::{Reply, Server},
};

#[tokio::test]
async fn lending_retracts_the_withdrawal_and_returning_brings_it_back() {
    let mut browser = demo("books/1").await;
    browser
        .sees("3 DELETE Withdraw")
        .press("4")
        .await
        .write("ada")
        .await
        .press("enter ctrl-s")
        .await;
    browser
        .sees("200 OK")
        .sees("DELETE ⊘ Withdraw")
        .sees("On loan to Ada");
    browser
        .press("5 y")
        .await
        .sees("3 DELETE Withdraw")
        .sees("status on shelf");
}

#[tokio::test]
async fn a_retracted_operation_needs_the_deliberate_key() {
    let server = Server::start();
    let retracted = json!({"method": "DELETE", "description": "Still on loan"});
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "operation": {"method": "DELETE"}, "retractedOperation": retracted})),
    );
    server.on(
        "DELETE /a",
        Reply::problem(409, json!({"detail": "It is out."})),
    );
    let mut browser = open(&server.url("/a")).await;
    browser.press("1 y enter y").await.sees("send anyway");
    assert_eq!(server.requests_to("DELETE /a").len(), 0);
    browser
        .press("! y")
        .await
        .sees("409 Conflict")
        .sees("It is out.");
}

#[tokio::test]
async fn delete_asks_then_goes_back_to_a_fresh_list() {
    let mut browser = demo("books").await;
    browser
        .press("enter 3")
        .await
        .sees("DELETE Withdraw?")
        .press("n")
        .await
        .lacks("Withdraw?")
        .sees("genre");
    browser
        .press("3 y")
        .await
        .sees("204 No Content")
        .sees("of 299")
        .lacks("The Amber Heron");
    browser.press("alt-right").await.sees("no page ahead");
}

#[tokio::test]
async fn a_members_operation_acts_on_that_member_with_all_its_data() {
    let mut browser = demo("books").await;
    browser
        .press("down down 3")
        .await
        .sees("title* Drowsy Orchard Days")
        .sees("isbn 979");
    browser
        .write("!")
        .await
        .press("ctrl-s")
        .await
        .sees("200 OK")
        .sees("Drowsy Orchard Days!");
}

#[tokio::test]
async fn a_page_behind_is_reloaded_after_a_write() {
    let mut browser = demo("books").await;
    browser
        .press("enter 2")
        .await
        .write(" II")
        .await
        .press("ctrl-s backspace")
        .await
        .sees("The Amber Heron II");
}

#[tokio::test]
async fn an_unauthorized_operation_asks_for_credentials_and_comes_back() {
    let mut browser = demo("").await;
    browser
        .sees("⊘ Restock")
        .press("1 enter")
        .await
        .sees("Sign in")
        .write(hydra_tui_demo::TOKEN)
        .await
        .sees("token •••");
    browser
        .press("enter")
        .await
        .lacks("⊘ Restock")
        .press("1 y")
        .await
        .lacks("401");
    let message = browser.lines().pop().unwrap();
    assert!(message.starts_with(" 20"), "{message}");
}

#[tokio::test]
async fn read_only_mode_greys_out_writes_and_says_why() {
    let demo = hydra_tui_demo::Demo::start(0).await.unwrap();
    let mut user = User::new();
    user.options.read_only = true;
    let mut browser = user.open(&format!("{}books/1", demo.url())).await;
    browser
        .sees("⊘ Withdraw")
        .sees("Read-only mode is on")
        .press("3")
        .await
        .lacks("Withdraw?");
}

#[tokio::test]
async fn a_write_to_another_origin_says_so_first() {
    let (server, other) = (Server::start(), Server::start());
    let operations = json!([{"method": "DELETE"}, {"method": "POST", "expects": "ex:Thing"}]);
    server.on(
        "GET /a",
        Reply::hydra(
            json!({"@id": "/a", "ex:far": {"@id": other.url("/b"), "operation": operations}}),
        ),
    );
    let mut browser = open(&server.url("/a")).await;
    browser
        .press("1")
        .await
        .sees("goes to another origin")
        .press("n 2")
        .await
        .sees("goes to another origin");
    assert_eq!(other.requests().len(), 0);
}

#[tokio::test]
async fn many_operations_on_links_follow_the_selection() {
    let server = Server::start();
    let link = |n: usize| json!({"@id": format!("/l{n}"), "operation": {"method": "POST", "title": format!("Poke {n}")}});
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "ex:links": (1..=8).map(link).collect::<Vec<_>>()})),
    );
    let mut browser = open(&server.url("/a")).await;
    browser
        .sees("8 more on links")
        .press("down down")
        .await
        .sees("1 POST Poke 2")
        .lacks("Poke 1");
}

#[tokio::test]
async fn an_operation_without_a_url_cannot_be_sent_anyway() {
    let server = Server::start();
    server.document_api(json!([
        {"@id": "#Lamp", "supportedOperation": {"method": "DELETE", "title": "Take the bulb out"}},
        {"@id": "#Entrypoint"},
        {"@id": "#ConstraintViolation"},
    ]));
    server.resource("/a", json!({"@id": "/a", "@type": "/docs#Lamp"}));
    let mut browser = open(&server.url("/a")).await;
    browser
        .sees("DELETE ⊘ Take the bulb out")
        .sees("Its URL is not known");
    browser
        .press("1")
        .await
        .sees("It is held back")
        .sees("send a request there. X")
        .lacks("anyway");
    server.on("DELETE /a/bulb", Reply::empty(204));
    browser
        .press("! y enter u")
        .await
        .sees("DELETE to: /a/")
        .write("bulb")
        .await
        .press("enter y")
        .await
        .sees("204");
    assert_eq!(server.requests_to("DELETE /a").len(), 0);
    assert_eq!(server.requests_to("DELETE /a/bulb").len(), 1);
}

#[tokio::test]
async fn an_options_operation_is_sent_with_its_own_method() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "operation": {"method": "OPTIONS"}})),
    );
    server.on("OPTIONS /a", Reply::empty(204));
    open(&server.url("/a")).await.press("1 y").await;
    assert_eq!(server.requests_to("OPTIONS /a").len(), 1);
}
