//! Where an OpenAPI document is found, and that all works without one.

use hydra_ld_client::{Notice, Page, Settings};
use serde_json::{Value as Json, json};

use crate::{
    openapi_paths::{openapi, platform},
    pages::*,
    support::{Gate, Reply, Server},
};

const DIM: &str = "POST /lamps/1/dim";

fn dimming() -> Json {
    openapi(json!({"/lamps/{id}": {"get": {}}, "/lamps/{id}/dim": {"post": {}}}))
}

fn codes(page: &Page) -> Vec<&str> {
    page.notices().iter().map(Notice::code).collect()
}

/// A lamp with a PUT, whose `service-desc` answers with `reply`.
fn announcing(reply: Reply) -> Server {
    let server = Server::start();
    let lamp = Reply::hydra(json!({"@id": "/lamps/1", "operation": {"method": "PUT"}}));
    server
        .on(
            "GET /lamps/1",
            lamp.header("Link", "</openapi>; rel=\"service-desc\""),
        )
        .on("GET /openapi", reply);
    server
}

#[tokio::test]
async fn a_linked_document_is_read_once_as_json_or_yaml() {
    let yaml = "openapi: 3.0.3\ncomponents: []\npaths:\n  x-count: 2\n  /lamps/{id}:\n    get: {}\n  \
                /lamps/{id}/dim:\n    post:\n      responses:\n        204: {description: Dimmed}\n";
    let repetitive = format!(
        "{yaml}x-a: &a {{}}\nx-a: 2\nx-b: [{}]\n",
        ["*a"; 300].join(", ")
    );
    for reply in [
        Reply::bytes("application/yaml", repetitive),
        Reply::json(dimming()),
        Reply::bytes("application/yaml", yaml),
        Reply::bytes(
            "application/yaml",
            format!("{yaml}  x-rate: 0.5\nx-most: .inf\n"),
        ),
    ] {
        let server = announcing(reply);
        let client = client(&server);
        for _ in 0..2 {
            let page = client.open(url(&server, "/lamps/1")).await.unwrap();
            assert_eq!(operations(&page), ["PUT /lamps/1", "GET /lamps/1", DIM]);
        }
        assert_eq!(server.requests_to("GET /openapi").len(), 1);
    }
}

#[tokio::test]
async fn a_broken_document_gives_a_notice_and_changes_nothing() {
    for reply in [
        Reply::empty(404),
        Reply::bytes("text/html", "<html>"),
        Reply::bytes("application/json", r#"{"openapi": "3.1.0", "paths": {"#),
        Reply::bytes("application/yaml", "openapi: 3.1.0\npaths: [\n"),
        Reply::json(json!({"swagger": "2.0", "paths": {"/lamps/{id}": {"delete": {}}}})),
    ] {
        let page = open(&announcing(reply), "/lamps/1").await;
        assert_eq!(operations(&page), ["PUT /lamps/1"]);
        assert_eq!(codes(&page), ["openapi-unavailable"]);
    }
}

#[tokio::test]
async fn api_platform_is_asked_under_its_old_name_too_and_may_have_none() {
    let server = platform(json!([]), json!({}));
    server.on("GET /docs.jsonopenapi", Reply::empty(404));
    let page = open(&server, "/lamps/1").await;
    assert!(page.operations().is_empty() && !codes(&page).contains(&"openapi-unavailable"));
    server.on("GET /docs.json?spec_version=3", Reply::json(dimming()));
    assert_eq!(
        operations(&open(&server, "/lamps/1").await),
        ["GET /lamps/1", DIM]
    );
}

#[tokio::test]
async fn an_unknown_server_is_not_asked_for_one() {
    let server = Server::start();
    server
        .document_api(json!([]))
        .resource("/a", json!({"@id": "/a"}));
    open(&server, "/a").await;
    let routes: Vec<String> = server
        .requests()
        .iter()
        .map(|request| request.route())
        .collect();
    assert_eq!(routes, ["GET /a", "GET /docs"]);
}

#[tokio::test]
async fn the_users_document_is_joined_with_the_linked_documentation() {
    let server = Server::start();
    server.document_api(json!([{"@id": "ex:Lamp", "supportedOperation": {"method": "PUT"}}]));
    server.resource("/lamps/1", json!({"@id": "/lamps/1", "@type": "ex:Lamp"}));
    server.on("GET /mine", Reply::json(dimming()));
    let client = client_with(
        &server,
        Settings::default().documentation(Some(url(&server, "/mine"))),
    );
    let page = client.open(url(&server, "/lamps/1")).await.unwrap();
    assert_eq!(operations(&page), ["PUT /lamps/1", "GET /lamps/1", DIM]);
}

#[tokio::test]
async fn the_first_screen_does_not_wait_for_it() {
    let gate = Gate::default();
    let server = announcing(Reply::json(dimming()).held_by(&gate));
    let client = client(&server);
    let page = client.fetch(url(&server, "/lamps/1")).await.unwrap();
    assert!(!page.is_complete());
    assert_eq!(operations(&page), ["PUT /lamps/1"]);
    gate.open();
    assert!(operations(&client.describe(&page).await.unwrap()).contains(&DIM.to_owned()));
}

#[tokio::test]
async fn a_path_may_be_a_reference() {
    let lamp = async |reference: &str| {
        let mut document = openapi(json!({
            "/lamps/{id}": {"$ref": reference, "get": {}},
            "/lights/{id}": {"$ref": "#/components/pathItems/Lamp"},
        }));
        document["components"] = json!({"pathItems": {
            "Lamp": {"delete": {}},
            "Loop": {"$ref": "#/components/pathItems/Loop"},
        }});
        open(&announcing(Reply::json(document)), "/lamps/1").await
    };
    for reference in ["#/components/pathItems/Lamp", "#/paths/~1lights~1%7Bid%7D"] {
        let page = lamp(reference).await;
        assert_eq!(
            operations(&page),
            ["PUT /lamps/1", "GET /lamps/1", "DELETE /lamps/1"]
        );
        assert!(codes(&page).is_empty());
    }
    for reference in ["#/components/pathItems/Loop", "#/paths/gone", "lamp.yaml"] {
        let page = lamp(reference).await;
        assert_eq!(operations(&page), ["PUT /lamps/1", "GET /lamps/1"]);
        assert_eq!(codes(&page), ["broken-reference"]);
    }
}
