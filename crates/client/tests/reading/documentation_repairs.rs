//! Repairs of documentation that is old, has moved, or names its classes carelessly.

use hydra_ld_client::Page;
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Reply, Server, document},
};

fn fields(page: &Page, operation: usize) -> Vec<String> {
    page.fields(&page.operations()[operation])
        .iter()
        .map(|field| field.name().to_owned())
        .collect()
}

fn serve_documentation(server: &Server, target: &str, vocab: &str, classes: Json) {
    let body = json!({"@context": {"@vocab": vocab}, "@type": "ApiDocumentation", "entrypoint": "/", "supportedClass": classes});
    server.on(&format!("GET {target}"), Reply::json_ld(document(body)));
}

#[tokio::test]
async fn old_term() {
    let server = Server::start();
    let context = json!({"h": "http://purl.org/hydra/core#"});
    let properties = json!([
        {"h:property": {"@id": "urn:t:label"}, "h:readonly": false},
        {"h:property": {"@id": "urn:t:made"}, "h:readonly": "true"},
        {"h:property": {"@id": "urn:t:code"}, "h:writeonly": true},
    ]);
    let post = json!({"h:method": "POST", "h:expects": {"@id": "urn:t:Tin"}, "h:statusCodes": {"h:statusCode": 409}});
    let class = json!({"@id": "urn:t:Tin", "h:supportedProperties": properties, "h:supportedOperations": post});
    server.on(
        "GET /docs",
        Reply::json_ld(json!({"@context": context, "h:supportedClasses": class})),
    );
    let body = json!({
        "@context": context, "@id": "/a", "@type": "urn:t:Tin",
        "h:members": {"@id": "/1"},
        "h:operations": {"h:method": "DELETE"},
        "h:search": {"h:template": "/a{?q}", "h:mappings": {"h:variable": "q", "h:required": true}},
    });
    let page = open(server.on("GET /a", Reply::json_ld(body).documented()), "/a").await;
    assert_eq!(
        (members(&page), operations(&page)),
        (
            vec!["/1".into()],
            vec!["DELETE /a".into(), "POST /a".into()]
        )
    );
    assert_eq!(fields(&page, 1), ["label", "code"]);
    assert_eq!(page.operations()[1].statuses()[0].code(), Some(409));
    assert!(page.templates()[0].variables()[0].is_required());
    assert!(notices(&page).contains(&"old-term"));
}

#[tokio::test]
async fn readonly_is_understood_where_the_context_lacks_it() {
    let properties = json!([{"property": "ex:label"}, {"property": "ex:made", "readonly": true}]);
    let classes = json!([{"@id": "ex:Tin", "supportedProperty": properties}]);
    let page = read_documented(
        classes,
        json!({"@id": "/a", "operation": {"method": "POST", "expects": "ex:Tin"}}),
    )
    .await;
    assert_eq!(fields(&page, 0), ["label"]);
}

#[tokio::test]
async fn moved_documentation() {
    let class = json!([{
        "@id": "#Tin",
        "supportedProperty": {"property": {"@id": "#Tin/label"}},
        "supportedOperation": {"method": "PUT", "expects": "Tin"},
    }]);
    for vocab in ["http://backend.test/docs#", "$ORIGIN/inner/docs.jsonld#"] {
        for class_of_item in [format!("{vocab}Tin"), "/docs#Tin".to_owned()] {
            let server = Server::start();
            serve_documentation(&server, "/docs", vocab, class.clone());
            let page = open(
                server.resource("/a", json!({"@id": "/a", "@type": class_of_item})),
                "/a",
            )
            .await;
            assert_eq!(
                (fields(&page, 0), notices(&page)),
                (vec!["label".to_owned()], vec!["moved-documentation"])
            );
        }
    }
}

#[tokio::test]
async fn another_vocabulary_is_not_taken_for_the_documentation() {
    let server = Server::start();
    serve_documentation(
        &server,
        "/docs",
        "http://other.test/terms#",
        json!([{"@id": "#Tin", "supportedOperation": {"method": "PUT"}}]),
    );
    let page = open(
        server.resource(
            "/a",
            json!({"@id": "/a", "@type": "http://other.test/terms#Tin"}),
        ),
        "/a",
    )
    .await;
    assert!(page.operations().is_empty() && page.notices().is_empty());
}

#[tokio::test]
async fn classes_are_found_under_the_url_that_redirected_to_the_documentation() {
    let server = Server::start();
    server.on("GET /docs", Reply::redirect(301, "/manual"));
    serve_documentation(
        &server,
        "/manual",
        "urn:t:",
        json!([{"@id": "#Tin", "supportedOperation": {"method": "DELETE"}}]),
    );
    let page = open(
        server.resource("/a", json!({"@id": "/a", "@type": "/docs#Tin"})),
        "/a",
    )
    .await;
    assert_eq!(operations(&page), ["DELETE /a"]);
}

#[tokio::test]
async fn reference_as_term() {
    for expects in ["#Tin", "/docs#Tin", "docs#Tin"] {
        let server = Server::start();
        let post = json!({"method": "POST", "expects": expects});
        let class = json!([{"@id": "#Tin", "supportedProperty": {"property": "#label"}, "supportedOperation": post}]);
        serve_documentation(&server, "/docs", "$ORIGIN/docs#", class);
        let page = open(
            server.resource("/a", json!({"@id": "/a", "@type": "/docs#Tin"})),
            "/a",
        )
        .await;
        assert_eq!(page.operations()[0].expects(), [server.url("/docs#Tin")]);
        assert_eq!(
            page.fields(&page.operations()[0])[0].iri(),
            Some(server.url("/docs#label").as_str())
        );
        assert_eq!(notices(&page), ["reference-as-term"]);
    }
}

#[tokio::test]
async fn shared_class_iri() {
    let server = Server::start();
    let write = |method| json!({"method": method, "expects": "schema:Place"});
    let class = |title: &str, key: &str, method| {
        let properties = json!([{"property": "schema:name"}, {"property": format!("ex:{key}")}]);
        json!({"@id": "schema:Place", "title": title, "supportedProperty": properties, "supportedOperation": write(method)})
    };
    let links = ["port", "farm"]
        .map(|name| json!({"property": {"@id": format!("ex:{name}"), "supportedOperation": write("POST")}}));
    server.document_api(json!([
        class("Port", "berths", "PUT"),
        class("Farm", "acres", "PATCH"),
        {"@id": "ex:Entry", "supportedProperty": links},
    ]));
    let entry = json!({"@id": "/", "@type": "ex:Entry", "ex:port": {"@id": "/ports"}, "ex:farm": {"@id": "/farms"}});
    let page = open(server.resource("/", entry), "/").await;
    assert_eq!(
        [fields(&page, 0), fields(&page, 1)],
        [["name", "berths"], ["name", "acres"]]
    );
    assert_eq!(page.operations()[1].expects(), ["http://schema.org/Place"]);
    assert_eq!(notices(&page), ["shared-class-iri"]);

    let page = open(
        server.resource(
            "/a",
            json!({"@id": "/a", "@type": "schema:Place", "ex:acres": 3}),
        ),
        "/a",
    )
    .await;
    assert_eq!(
        (operations(&page), fields(&page, 0)),
        (vec!["PATCH /a".into()], vec!["name".into(), "acres".into()])
    );

    server.on(
        "GET /contexts/Port",
        Reply::json_ld(json!({"@context": {}})),
    );
    let port =
        json!({"@context": "/contexts/Port", "@id": "/b", "@type": "http://schema.org/Place"});
    assert_eq!(
        operations(&open(server.on("GET /b", Reply::json_ld(port).documented()), "/b").await),
        ["PUT /b"]
    );
}
