//! Finding the documentation, and fetching it no more than needed.

use hydra_ld_client::Settings;
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{EX, Gate, Reply, Server, documentation},
};

fn classes() -> Json {
    json!([{"@id": "ex:Note", "supportedOperation": {"method": "DELETE"}}])
}

fn note() -> Json {
    json!({"@id": "/a", "@type": "ex:Note"})
}

#[tokio::test]
async fn by_a_link_header_or_the_body() {
    let page = read_documented(classes(), note()).await;
    assert_eq!(operations(&page), ["DELETE /a"]);
    assert_eq!(
        short(&page, &page.documentation().unwrap().entrypoint().unwrap()),
        "/"
    );

    let server = Server::start();
    let body = json!({"@id": "/a", "@type": "ex:Note", "apiDocumentation": {"@id": "/docs"}});
    server
        .document_api(classes())
        .on("GET /a", Reply::hydra(body));
    assert_eq!(operations(&open(&server, "/a").await), ["DELETE /a"]);
}

#[tokio::test]
async fn from_an_html_page() {
    let server = Server::start();
    server.document_api(classes());
    server.on(
        "GET /head",
        Reply::bytes(
            "text/html",
            format!("<link rel=\"{HYDRA}apiDocumentation\" href=docs>"),
        ),
    );
    server.on(
        "GET /header",
        Reply::bytes("text/html", "<p>Hello").documented(),
    );
    for target in ["/head", "/header"] {
        assert_eq!(
            open(&server, target).await.documentation().unwrap().url(),
            server.url("/docs")
        );
    }
}

#[tokio::test]
async fn the_user_may_supply_a_context_and_documentation() {
    let server = Server::start();
    server
        .document_api(classes())
        .on("GET /a", Reply::json(json!({"url": "/a", "kind": "Note"})));
    server.on(
        "GET /c",
        Reply::json_ld(json!({"@context": {"@vocab": EX, "url": "@id", "kind": "@type"}})),
    );
    let settings = Settings::default()
        .context(Some(url(&server, "/c")))
        .documentation(Some(url(&server, "/docs")));
    let page = client_with(&server, settings)
        .open(url(&server, "/a"))
        .await
        .unwrap();
    assert_eq!(operations(&page), ["DELETE /a"]);
}

#[tokio::test]
async fn undescribed_types_operations_and_templates_are_dereferenced() {
    let server = Server::start();
    let class =
        |id, method| Reply::hydra(json!({"@id": id, "supportedOperation": {"method": method}}));
    server
        .on("GET /Shelf", class("/Shelf", "POST"))
        .on("GET /Owner", class("/Owner", "PUT"))
        .on("GET /Book", class("/Book", "PATCH"));
    server.on(
        "GET /clear",
        Reply::hydra(json!({"@id": "/clear", "method": "DELETE"})),
    );
    server.on(
        "GET /find",
        Reply::hydra(json!({"@id": "/find", "template": "/a{?q}"})),
    );
    let body = json!({
        "@id": "/a", "@type": "/Shelf", "operation": {"@id": "/clear"}, "search": {"@id": "/find"},
        "ex:owner": {"@id": "/ida", "@type": "/Owner"}, "member": {"@id": "/b", "@type": "/Book"},
    });
    let page = open(server.on("GET /a", Reply::hydra(body)), "/a").await;
    assert_eq!(operations(&page), ["DELETE /a", "POST /a", "PUT /ida"]);
    assert_eq!(page.templates()[0].text(), "/a{?q}");
    let member = page.collection().unwrap().members().get(0).unwrap();
    assert_eq!(
        outline(&page, &page.member_operations(&member)),
        ["PATCH /b"]
    );
}

#[tokio::test]
async fn another_origin_is_neither_dereferenced_nor_spoken_for() {
    let (server, other) = (Server::start(), Server::start());
    let body = json!({"@id": "/a", "@type": other.url("/Class"), "ex:copy": {"@id": other.url("/b"), "@type": "ex:Note"}});
    let client = client(server.document_api(classes()).resource("/a", body));
    assert!(
        client
            .open(url(&server, "/a"))
            .await
            .unwrap()
            .operations()
            .is_empty()
    );
    assert!(other.requests().is_empty());

    other.on("GET /a", Reply::hydra(note()));
    assert!(
        client
            .open(url(&other, "/a"))
            .await
            .unwrap()
            .documentation()
            .is_none()
    );
}

#[tokio::test]
async fn documentation_and_contexts_are_fetched_once_until_a_refresh() {
    let server = Server::start();
    server.document_api(classes()).on(
        "GET /c",
        Reply::json_ld(json!({"@context": {"@vocab": EX}})),
    );
    server.on(
        "GET /a?*",
        Reply::json_ld(json!({"@context": "/c", "@id": "/a", "@type": "Note"})).documented(),
    );
    let client = client(&server);
    let visit = async |target| operations(&client.open(url(&server, target)).await.unwrap());
    let counts = || ["GET /docs", "GET /c"].map(|route| server.requests_to(route).len());
    let (first, second) = tokio::join!(visit("/a?1"), visit("/a?2"));
    assert_eq!([first, second, visit("/a?3").await], [["DELETE /a"]; 3]);
    assert_eq!(counts(), [1, 1]);

    server.document_api(json!([{"@id": "ex:Note", "supportedOperation": {"method": "PUT"}}]));
    client.refresh();
    assert_eq!(visit("/a?4").await, ["PUT /a"]);
    assert_eq!(counts(), [2, 2]);
}

#[tokio::test]
async fn fetch_returns_before_the_documentation() {
    let (server, gate) = (Server::start(), Gate::default());
    server.on(
        "GET /docs",
        Reply::json_ld(documentation(classes())).held_by(&gate),
    );
    server.resource(
        "/a",
        json!({"@id": "/a", "@type": "ex:Note", "retractedOperation": {"method": "DELETE"}}),
    );
    let client = client(&server);
    let early = client.fetch(url(&server, "/a")).await.unwrap();
    assert!(!early.is_complete() && early.operations().is_empty() && early.notices().is_empty());

    gate.open();
    let whole = client.describe(&early).await.unwrap();
    assert!(whole.is_complete());
    assert_eq!(operations(&whole), ["DELETE /a (retracted)"]);
    assert_eq!(server.requests_to("GET /a").len(), 1);
    assert!(
        client
            .fetch(url(&server, "/a"))
            .await
            .unwrap()
            .is_complete()
    );
}
