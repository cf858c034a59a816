//! An API Platform application with an OpenAPI document.

use serde_json::json;

use crate::{
    driver::open,
    support::{Reply, Server},
};

fn house() -> Server {
    let server = Server::start();
    let operations =
        json!([{"method": "GET", "title": "getLamp"}, {"method": "DELETE", "title": "deleteLamp"}]);
    server.document_api(json!([
        {"@id": "#Lamp", "title": "Lamp", "supportedOperation": operations},
        {"@id": "#Entrypoint", "supportedProperty": {"property": {"@id": "#Entrypoint/lamp"}}},
    ]));
    let paths = json!({
        "/lamps/{id}": {"get": {}, "delete": {}},
        "/lamps/{id}/dim": {"post": {"deprecated": true}},
        "/lamps/{id}/switch": {"patch": {}},
        "/lamps/{id}/repairs": {"get": {}},
    });
    server.on(
        "GET /docs.jsonopenapi",
        Reply::json(json!({"openapi": "3.1.0", "paths": paths})),
    );
    server.resource(
        "/lamps/1",
        json!({"@id": "/lamps/1", "@type": "/docs#Lamp", "ex:watts": 9}),
    );
    server.on("POST /lamps/1/dim", Reply::empty(204));
    server
}

#[tokio::test]
async fn an_action_is_listed_by_its_word_and_sent_to_its_own_url() {
    let server = house();
    let mut browser = open(&server.url("/lamps/1")).await;
    browser
        .sees("1 DELETE Delete")
        .sees("2 POST Dim (deprecated)")
        .lacks("GET");
    browser
        .press("1")
        .await
        .sees("Delete?")
        .lacks("DELETE Delete?");
    browser.press("n tab down").await.sees("OpenAPI");
    browser.press("enter y").await.sees("204");
    assert_eq!(server.requests_to("POST /lamps/1/dim").len(), 1);
}

#[tokio::test]
async fn a_subresource_is_a_link_and_a_known_habit_is_not_counted() {
    let server = house();
    let view = json!({"hydra:next": "/lamps/1/repairs?page=2"});
    server.resource(
        "/lamps/1/repairs",
        json!({"@id": "/lamps/1/repairs", "title": "Mended", "view": view}),
    );
    let mut browser = open(&server.url("/lamps/1")).await;
    browser.press("end").await.selects("repairs");
    browser.press("enter").await.sees("Mended").lacks("notice");
    browser.press("!").await.sees("Strings where IRIs belong");
}

#[tokio::test]
async fn an_action_that_answers_under_its_own_url_stays_on_its_resource() {
    let server = house();
    let lamp = |id| json!({"@id": id, "@type": "/docs#Lamp", "ex:watts": 60});
    server.on(
        "PATCH /lamps/1/switch",
        Reply::hydra(lamp("/lamps/1/switch")),
    );
    let mut browser = open(&server.url("/lamps/1")).await;
    server.resource("/lamps/1", lamp("/lamps/1"));
    browser.sees("3 PATCH Switch").press("3 y").await;
    browser.sees("watts 60").sees("1 DELETE Delete");
}
