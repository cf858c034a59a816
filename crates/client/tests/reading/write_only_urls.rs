//! A URL that answers GET with 405 keeps its problem, and has the operations that the API gives it.

use serde_json::json;

use crate::{
    pages::*,
    support::{Reply, Server},
};

fn refusal() -> Reply {
    Reply::problem(
        405,
        json!({"title": "No GET here", "note": "from the problem"}),
    )
}

/// An API whose entry point links to `/bell`, with these methods documented on the link.
fn api(methods: &[&str]) -> Server {
    let server = Server::start();
    let operations: Vec<_> = methods
        .iter()
        .map(|method| json!({"method": method, "expects": "ex:Ring"}))
        .collect();
    server.document_api(json!([
        {"@id": "ex:Entry", "supportedProperty": {"property": {"@id": "ex:bell", "supportedOperation": operations}}},
        {"@id": "ex:Ring", "supportedProperty": {"property": "ex:note"}},
    ]));
    server.resource(
        "/",
        json!({"@id": "/", "@type": "ex:Entry", "ex:bell": {"@id": "/bell"}}),
    );
    server
}

#[tokio::test]
async fn they_come_from_the_link_and_allow_still_retracts() {
    let server = api(&["GET", "POST", "DELETE"]);
    let page = open(
        server.on("GET /bell", refusal().documented().header("allow", "POST")),
        "/bell",
    )
    .await;
    assert_eq!(page.problem().unwrap().status(), 405);
    assert_eq!(
        operations(&page),
        ["POST /bell", "DELETE /bell (retracted)"]
    );
}

#[tokio::test]
async fn they_come_from_what_the_entry_point_embeds() {
    let server = api(&[]);
    server
        .resource("/", json!({"@id": "/", "ex:door": {"ex:bell": {"@id": "/bell", "operation": {"method": "POST"}}}}));
    assert_eq!(
        operations(
            &open(
                server.on("GET /bell", Reply::empty(405).documented()),
                "/bell"
            )
            .await
        ),
        ["POST /bell"]
    );
}

#[tokio::test]
async fn they_come_from_operations_that_name_it_as_their_target() {
    let server = api(&[]);
    server.resource(
        "/",
        json!({"@id": "/", "operation": {"method": "POST", "schema:target": {"@id": "/bell"}}}),
    );
    assert_eq!(
        operations(&open(server.on("GET /bell", refusal().documented()), "/bell").await),
        ["POST /bell"]
    );
}

#[tokio::test]
async fn documentation_that_the_refusal_does_not_link_to_is_looked_for_above_it() {
    let server = api(&["POST"]);
    assert_eq!(
        operations(&open(server.on("GET /bell", refusal()), "/bell").await),
        ["POST /bell"]
    );
}

#[tokio::test]
async fn another_failure_has_none() {
    let server = api(&["POST"]);
    assert!(
        open(
            server.on("GET /bell", refusal().status(404).documented()),
            "/bell"
        )
        .await
        .operations()
        .is_empty()
    );
}

#[tokio::test]
async fn an_update_does_not_start_from_the_problem() {
    let server = api(&["PUT"]);
    server
        .on("GET /bell", refusal().documented())
        .on("PUT /bell", Reply::empty(204));
    let (client, page) = (client(&server), open(&server, "/bell").await);
    let form = client.form(&page, &page.operations()[0]).await.unwrap();
    client.send(&form.request().unwrap()).await.unwrap();
    assert!(!server.last("PUT /bell").text().contains("from the problem"));
}
