//! The check of a whole API.

use serde_json::json;

use crate::{
    driver::{demo, open},
    support::{Reply, Server},
};

fn house() -> Server {
    let server = Server::start();
    server.document_api(json!([]));
    server.resource(
        "/",
        json!({"@id": "/", "title": "House", "ex:lamp": {"@id": "/lamp"}}),
    );
    server.resource(
        "/lamp",
        json!({"@id": "/lamp", "title": "Desk lamp", "ex:shade": {"@id": "/shade"}}),
    );
    server.resource(
        "/shade",
        json!({"@id": "/shade", "ex:colour": "ochre", "ex:maker": {"@id": "/gone"}}),
    );
    server
}

#[tokio::test]
async fn enter_goes_to_the_place_of_a_finding_and_the_list_is_kept() {
    let server = house();
    let mut browser = open(&server.url("/")).await;
    browser
        .press("C")
        .await
        .sees("maker leads to /gone")
        .sees("Serve the resource");
    browser.press("enter").await.sees("ochre");
    server.forget_requests();
    browser.press("C").await.sees("1 error in 3 pages");
    assert!(server.requests_to("GET /").is_empty());

    server.resource("/gone", json!({"@id": "/gone"}));
    browser
        .press("down enter")
        .await
        .sees("No findings in 4 pages");
}

#[tokio::test]
async fn closing_the_list_stops_the_check() {
    let (server, gate) = (house(), crate::support::Gate::default());
    let mut browser = open(&server.url("/")).await;
    let shade = Reply::hydra(json!({"@id": "/shade", "ex:maker": {"@id": "/gone"}}));
    server.on("GET /shade", shade.held_by(&gate));
    browser.hit("C").await.until("Checked 2 pages").await;
    browser.hit("esc").await;
    gate.open();
    browser.settle().await.sees("The check was stopped.");
    assert!(server.requests_to("GET /gone").is_empty());
}

#[tokio::test]
async fn the_demo_is_checked_from_its_entry_point_on_any_page() {
    let mut browser = demo("books/1").await;
    browser
        .press("C")
        .await
        .sees("No findings in")
        .sees("left out of the sample");
}

#[tokio::test]
async fn the_list_opens_again_at_the_finding_that_was_gone_to() {
    let server = house();
    let lamp =
        json!({"@id": "/lamp", "title": "Desk lamp", "ex:shade": {"@id": "/shade"}, "stray": 1});
    server.resource("/lamp", lamp);
    let mut browser = open(&server.url("/")).await;
    browser.press("C down enter").await.sees("Desk lamp");
    browser.press("C").await.sees("warning: unmapped-key");
}
