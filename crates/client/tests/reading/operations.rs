//! Operations add up from every source, each once.

use hydra_ld_client::Declared;
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{EX, Reply, Server, documentation},
};

async fn inline(operations: Json) -> Vec<Option<String>> {
    let page = read(Reply::hydra(json!({"@id": "/a", "operation": operations}))).await;
    page.operations()
        .iter()
        .map(|operation| operation.title().map(str::to_owned))
        .collect()
}

#[tokio::test]
async fn from_the_resource_its_class_and_superclasses_in_a_cycle() {
    let classes = json!([
        {"@id": "ex:Note", "subClassOf": "ex:Item", "supportedOperation": {"method": "PUT"}},
        {"@id": "ex:Item", "subClassOf": "ex:Note", "supportedOperation": [{"method": "DELETE"}, {"method": "post"}]},
    ]);
    let page = read_documented(
        classes,
        json!({"@id": "/a", "@type": "ex:Note", "operation": {"method": "POST"}}),
    )
    .await;
    assert_eq!(operations(&page), ["POST /a", "PUT /a", "DELETE /a"]);
    assert_eq!(
        page.operations()[0].declared(),
        [Declared::Inline, Declared::Class(format!("{EX}Item"))]
    );
}

#[tokio::test]
async fn from_a_link_and_from_a_supported_property() {
    let classes = json!([{"@id": "ex:Note", "supportedProperty": [
        {"property": {"@id": "ex:comments", "supportedOperation": {"method": "POST"}}},
        {"property": "ex:cover", "supportedOperation": {"method": "DELETE"}},
    ]}]);
    let server = Server::start();
    server
        .document_api(classes)
        .resource("/cover", json!({"@id": "/cover", "title": "Cover"}));
    server.resource(
        "/a",
        json!({"@id": "/a", "@type": "ex:Note", "ex:comments": {"@id": "/c"}, "ex:cover": {"@id": "/cover"}}),
    );
    let page = open(&server, "/a").await;
    assert_eq!(operations(&page), ["POST /c", "DELETE /cover"]);
    assert_eq!(page.operations()[1].via(), Some("ex:cover"));

    let root = page.root().unwrap();
    let visit = page
        .follow(root, root.property(1).unwrap(), &server.url("/cover"))
        .unwrap();
    assert_eq!(
        operations(&client(&server).open(visit).await.unwrap()),
        ["DELETE /cover"]
    );
}

#[tokio::test]
async fn from_the_entry_point_when_its_collection_is_opened_directly() {
    let server = Server::start();
    let link = json!({"@id": "ex:notes", "supportedOperation": {"method": "POST"}});
    server.document_api(json!([{"@id": "ex:Entry", "supportedProperty": {"property": link}}]));
    server.resource(
        "/",
        json!({"@id": "/", "@type": "ex:Entry", "ex:notes": {"@id": "/notes"}}),
    );
    server.resource("/notes?page=2", json!({"@id": "/notes", "member": []}));
    assert_eq!(
        operations(&open(&server, "/notes?page=2").await),
        ["POST /notes"]
    );
}

#[tokio::test]
async fn from_what_the_documentation_says_of_the_resource_itself() {
    let server = Server::start();
    let mut docs = documentation(json!([]));
    docs["collection"] = json!({"@id": "/a", "operation": {"method": "POST"}});
    server
        .on("GET /docs", Reply::json_ld(docs))
        .resource("/a", json!({"@id": "/a", "member": []}));
    assert_eq!(operations(&open(&server, "/a").await), ["POST /a"]);
}

#[tokio::test]
async fn from_the_types_that_a_collection_asserts() {
    for term in ["memberAssertion", "manages"] {
        let server = Server::start();
        let assertion = json!({"property": "rdf:type", "object": "ex:Note"});
        server
            .document_api(json!([{"@id": "ex:Note", "supportedOperation": {"method": "DELETE"}}]));
        server.resource(
            "/a",
            json!({"@id": "/a", "member": ["/1"], term: assertion}),
        );
        server.resource("/1", json!({"@id": "/1", "title": "One"}));
        server.resource(
            "/2",
            json!({"@id": "/2", "@reverse": {"member": {"@id": "/a", term: assertion}}}),
        );
        let page = open(&server, "/a").await;
        assert!(page.operations().is_empty());
        let member = page.collection().unwrap().members().get(0).unwrap();
        assert_eq!(
            outline(&page, &page.member_operations(&member)),
            ["DELETE /1"]
        );
        let followed = client(&server)
            .open(page.follow_member(&server.url("/1")).unwrap())
            .await
            .unwrap();
        assert_eq!(operations(&followed), ["DELETE /1"]);
        assert_eq!(operations(&open(&server, "/2").await), ["DELETE /2"]);
    }
}

#[tokio::test]
async fn from_any_node_that_the_resource_embeds() {
    let page = read(Reply::hydra(json!({
        "@id": "/a",
        "ex:work": {"ex:reviews": {"@id": "/reviews", "operation": {"method": "POST"}}},
        "@reverse": {"ex:about": {"@id": "/essay", "operation": {"method": "PUT"}}},
        "view": {"@id": "/a?page=1", "operation": {"method": "DELETE"}},
        "ex:offer": {"operation": [{"method": "PATCH", "schema:target": "/offers"}, {"method": "DELETE"}]},
    })))
    .await;
    assert_eq!(
        operations(&page),
        [
            "PUT /essay",
            "DELETE /a?page=1",
            "POST /reviews",
            "PATCH /offers"
        ]
    );
}

#[tokio::test]
async fn from_a_custom_property_unless_its_method_is_data() {
    let page = read(Reply::hydra(
        json!({"@id": "/a", "ex:addItem": {"method": "POST"}, "ex:payment": {"method": "card"}}),
    ))
    .await;
    assert_eq!(operations(&page), ["POST /a"]);
    assert_eq!(page.operations()[0].title(), Some("Add item"));
    assert_eq!(
        page.root()
            .unwrap()
            .properties()
            .map(|property| property.is_control())
            .collect::<Vec<_>>(),
        [true, false]
    );
}

#[tokio::test]
async fn from_a_templated_link() {
    let link = json!({"@id": "ex:item", "@type": "TemplatedLink", "supportedOperation": {"method": "PUT"}});
    let body = json!({"@id": "/a", "@type": "ex:Shelf", "ex:item": {"template": "/a/{slug}", "mapping": {"variable": "slug"}}});
    let page = read_documented(
        json!([{"@id": "ex:Shelf", "supportedProperty": {"property": link}}]),
        body,
    )
    .await;
    assert_eq!(operations(&page), ["PUT /a/{slug}"]);
    assert_eq!(page.fields(&page.operations()[0])[0].name(), "slug");
}

#[tokio::test]
async fn twins_are_one_operation_unless_their_titles_differ() {
    let post = |title: Option<&str>| json!({"method": "POST", "title": title});
    let titles = inline(json!([
        post(None),
        post(Some("Lend")),
        post(Some("Sell")),
        post(None),
        post(Some("Sell"))
    ]))
    .await;
    assert_eq!(titles, [Some("Lend".to_owned()), Some("Sell".to_owned())]);
}

#[tokio::test]
async fn what_is_expected_tells_operations_apart() {
    let post = |expects: Json| json!({"method": "POST", "expects": expects});
    let unnamed = |property: &str| post(json!({"supportedProperty": {"property": property}}));
    assert_eq!(
        inline(json!([
            post(json!("ex:A")),
            post(json!("ex:B")),
            post(json!("ex:A"))
        ]))
        .await
        .len(),
        2
    );
    assert_eq!(
        inline(json!([
            post(json!("schema:Book")),
            post(json!("https://schema.org/Book"))
        ]))
        .await
        .len(),
        1
    );
    assert_eq!(
        inline(json!([post(json!("owl:Nothing")), post(Json::Null)]))
            .await
            .len(),
        1
    );
    assert_eq!(
        inline(json!([unnamed("ex:a"), unnamed("ex:b"), unnamed("ex:a")]))
            .await
            .len(),
        2
    );
}

#[tokio::test]
async fn head_and_options_only_read() {
    let declared =
        ["GET", "HEAD", "OPTIONS", "POST", "PURGE"].map(|method| json!({"method": method}));
    let page = read(Reply::hydra(json!({"@id": "/a", "operation": declared}))).await;
    let safe: Vec<bool> = page
        .operations()
        .iter()
        .map(|operation| operation.is_safe())
        .collect();
    assert_eq!(safe, [true, true, true, false, false]);
}
