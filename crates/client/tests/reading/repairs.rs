//! Each repair alone: its effect, and its one notice however often the mistake is made.

use serde_json::json;

use crate::{
    documents::read_offline,
    pages::*,
    support::{EX, Reply, Server},
};

#[tokio::test]
async fn a_correct_answer_has_no_notice() {
    let page = read_documented(
        json!([]),
        json!({"@id": "/a", "@type": "Collection", "member": ["/1"], "totalItems": 1}),
    )
    .await;
    assert!(page.notices().is_empty(), "{:?}", page.notices());
}

#[tokio::test]
async fn media_type() {
    let page = read(Reply::hydra(json!({"title": "A"})).header("content-type", "text/plain")).await;
    assert_eq!(
        (page.title().unwrap().as_str(), notices(&page)),
        ("A", vec!["media-type"])
    );
}

#[tokio::test]
async fn encoding() {
    let page = read(Reply::bytes(
        "application/ld+json",
        *b"{\"@context\": {\"name\": \"urn:name\"}, \"name\": \"Zo\xeb\"}",
    ))
    .await;
    assert_eq!(
        (page.title().unwrap().as_str(), notices(&page)),
        ("Zoë", vec!["encoding"])
    );
}

#[tokio::test]
async fn no_context() {
    let page = read(Reply::json(json!({"a": 1, "b": 2}))).await;
    assert_eq!(keys(page.root().unwrap()), [("a", None), ("b", None)]);
    assert_eq!(notices(&page), ["no-context"]);
}

#[tokio::test]
async fn wrapped_context() {
    let wrapped = json!({"@context": {"p": "urn:p"}, "@id": "urn:vocabulary", "defines": []});
    let page = read(Reply::json_ld(
        json!({"@context": [wrapped, {"q": "urn:q"}], "p": 1, "q": 2}),
    ))
    .await;
    assert_eq!(
        keys(page.root().unwrap()),
        [("p", Some("urn:p")), ("q", Some("urn:q"))]
    );
    assert_eq!(notices(&page), ["wrapped-context"]);
    assert_eq!(page.expanded().unwrap()[0]["urn:p"], json!([{"@value": 1}]));
}

#[tokio::test]
async fn context_unavailable() {
    let page = read(Reply::json_ld(
        json!({"@context": ["/gone", "/lost", {"p": "urn:p"}], "p": 1}),
    ))
    .await;
    assert_eq!(keys(page.root().unwrap()), [("p", Some("urn:p"))]);
    assert_eq!(notices(&page), ["context-unavailable"]);
    assert!(page.notices()[0].sent().contains("/gone (404 Not Found)"));
}

#[tokio::test]
async fn schema_org_unreachable() {
    let page = read_offline(json!({"@context": "https://schema.org/", "name": "Gig"})).await;
    assert_eq!(
        keys(page.root().unwrap()),
        [("name", Some("http://schema.org/name"))]
    );
    assert_eq!(notices(&page), ["schema-org-unreachable"]);
}

#[tokio::test]
async fn invalid_context() {
    let context = json!({"p": "my:p", "bad": 7, "worse": {"@container": "@all"}, "my": EX});
    let page = read(Reply::json_ld(json!({"@context": context, "p": 1}))).await;
    assert_eq!(
        keys(page.root().unwrap()),
        [("p", Some(format!("{EX}p").as_str()))]
    );
    assert_eq!(notices(&page), ["invalid-context"]);
}

#[tokio::test]
async fn context_loop() {
    let server = Server::start();
    server.on(
        "GET /c",
        Reply::json_ld(json!({"@context": ["/d", {"p": "urn:p"}]})),
    );
    server.on("GET /d", Reply::json_ld(json!({"@context": "/c"})));
    let page = open(
        server.on("GET /a", Reply::json_ld(json!({"@context": "/c", "p": 1}))),
        "/a",
    )
    .await;
    assert_eq!(keys(page.root().unwrap()), [("p", Some("urn:p"))]);
    assert_eq!(notices(&page), ["context-loop"]);
}

#[tokio::test]
async fn unmapped_key() {
    let members: Vec<_> = (0..50)
        .map(|number| json!({format!("key{}", number % 10): number}))
        .collect();
    let page = read(Reply::hydra(json!({"@id": "/a", "member": members}))).await;
    assert_eq!(
        keys(&page.collection().unwrap().members().get(49).unwrap()),
        [("key9", None)]
    );
    assert_eq!(notices(&page), ["unmapped-key"]);
    assert!(
        page.notices()[0]
            .sent()
            .ends_with("key0, key1, key2, key3, key4, key5 and more")
    );
}

#[tokio::test]
async fn invalid_keyword() {
    let page = read(Reply::hydra(json!({"@id": 7, "@type": [1], "@nest": 2}))).await;
    assert_eq!(
        keys(page.root().unwrap()),
        [("@id", None), ("@type", None), ("@nest", None)]
    );
    assert_eq!(notices(&page), ["invalid-keyword"]);
}

#[tokio::test]
async fn undeclared_prefix() {
    let page = read(Reply::json_ld(
        json!({"@context": {}, "@type": "hydra:Collection", "hydra:totalItems": 3}),
    ))
    .await;
    assert_eq!(
        (page.collection().unwrap().total(), notices(&page)),
        (Some(3), vec!["undeclared-prefix"])
    );
}

#[tokio::test]
async fn wrong_namespace() {
    let context = json!({"@vocab": "https://www.w3.org/ns/hydra/core#"});
    let page = read(Reply::json_ld(
        json!({"@context": context, "@type": "Collection", "totalItems": 3}),
    ))
    .await;
    assert_eq!(
        (page.collection().unwrap().total(), notices(&page)),
        (Some(3), vec!["wrong-namespace"])
    );
}

#[tokio::test]
async fn old_paging() {
    let page = read(Reply::hydra(
        json!({"hydra:nextPage": {"@id": "/2"}, "hydra:lastPage": {"@id": "/9"}}),
    ))
    .await;
    assert_eq!(
        short(&page, page.collection().unwrap().next().unwrap()),
        "/2"
    );
    assert_eq!(notices(&page), ["old-paging"]);
}

#[tokio::test]
async fn invalid_iri() {
    let page = read(Reply::hydra(
        json!({"ex:p": [{"@id": "/c?o[n]=a b"}, {"@id": "/my file"}]}),
    ))
    .await;
    assert_eq!(links(&page), ["/c?o[n]=a b", "/my file"]);
    assert_eq!(
        page.follow_page(page.links()[0].href())
            .unwrap()
            .url()
            .query(),
        Some("o%5Bn%5D=a%20b")
    );
    assert_eq!(notices(&page), ["invalid-iri"]);
}

#[tokio::test]
async fn bare_control() {
    let member = json!({"@id": "/1", "next": "a sequel"});
    let body = json!({"@context": {"@vocab": EX}, "@type": "Collection", "member": member, "view": {"next": {"@id": "/2"}}});
    let page = read(Reply::json_ld(body)).await;
    let collection = page.collection().unwrap();
    assert_eq!(short(&page, collection.next().unwrap()), "/2");
    assert_eq!(
        text(&collection.members().get(0).unwrap(), "next"),
        "a sequel"
    );
    assert_eq!(notices(&page), ["bare-control"]);
}

#[tokio::test]
async fn string_as_iri() {
    let page = read(Reply::hydra(json!({"hydra:member": ["/1", "/2"]}))).await;
    assert_eq!(members(&page), ["/1", "/2"]);
    assert_eq!(notices(&page), ["string-as-iri"]);
}

#[tokio::test]
async fn string_as_value() {
    let search = json!({"template": "{?q}", "mapping": {"variable": "q", "required": "True"}});
    let page = read(Reply::hydra(json!({"totalItems": "12", "search": search}))).await;
    assert!(page.templates()[0].variables()[0].is_required());
    assert_eq!(
        (page.collection().unwrap().total(), notices(&page)),
        (Some(12), vec!["string-as-value"])
    );
}

#[tokio::test]
async fn null_as_string() {
    let page = read(Reply::hydra(
        json!({"operation": {"method": "POST", "expects": "null", "returns": "null"}}),
    ))
    .await;
    assert!(page.operations()[0].expects().is_empty() && page.operations()[0].returns().is_empty());
    assert_eq!(notices(&page), ["null-as-string"]);
}

#[tokio::test]
async fn template_syntax() {
    let page = read(Reply::hydra(
        json!({"search": {"template": "/f{?order[name], tag[],per-page}"}}),
    ))
    .await;
    let values = [
        ("order[name]", "asc"),
        ("tag[]", "x"),
        ("tag[]", "y"),
        ("per-page", "5"),
    ];
    let url = page.templates()[0]
        .expand(&values.map(|(name, value)| (name.into(), value.into())))
        .unwrap();
    assert_eq!(
        url.query(),
        Some("order%5Bname%5D=asc&tag%5B%5D=x&tag%5B%5D=y&per-page=5")
    );
    assert_eq!(notices(&page), ["template-syntax"]);
}

#[tokio::test]
async fn duplicate_class() {
    let block = |method, writable| json!({"@id": "ex:Note", "supportedOperation": {"method": method}, "supportedProperty": {"property": "ex:day", "writable": writable}});
    let body = json!({"@id": "/a", "@type": "ex:Note", "ex:day": 1});
    let page = read_documented(json!([block("GET", true), block("PUT", false)]), body).await;
    let root = page.root().unwrap();
    assert_eq!(
        page.explain(root, root.property(0).unwrap()).is_writable(),
        Some(false)
    );
    assert_eq!(notices(&page), ["duplicate-class"]);
    assert!(page.notices()[0].sent().contains("in the documentation"));
}

#[tokio::test]
async fn class_by_title() {
    let operation = json!({"method": "PUT", "expects": "#Author", "returns": "#Author"});
    let classes = json!([{"@id": "ex:Person", "title": "Author", "supportedOperation": operation}]);
    let page = read_documented(classes, json!({"@id": "/a", "@type": "ex:Person"})).await;
    assert_eq!(page.operations()[0].expects(), [format!("{EX}Person")]);
    assert_eq!(notices(&page), ["class-by-title"]);
}

#[tokio::test]
async fn typed_by_superclass() {
    let class = |id, method| json!({"@id": id, "subClassOf": "ex:Person", "supportedOperation": {"method": method}});
    let server = Server::start();
    server.document_api(json!([class("#Reader", "DELETE"), class("#Author", "PUT")]));
    server.on(
        "GET /contexts/Author",
        Reply::json_ld(json!({"@context": {"@vocab": EX}})),
    );
    server.on(
        "GET /a",
        Reply::json_ld(json!({"@context": "/contexts/Author", "@id": "/a", "@type": "Person"}))
            .documented(),
    );
    let page = open(&server, "/a").await;
    assert_eq!(operations(&page), ["PUT /a"]);
    assert_eq!(notices(&page), ["typed-by-superclass"]);

    server.resource("/b", json!({"@id": "/b", "@type": "ex:Person"}));
    assert!(open(&server, "/b").await.operations().is_empty());
}

#[tokio::test]
async fn wrong_member_assertion() {
    let body = json!({"@id": "/a", "member": ["/1"], "manages": {"property": "/docs?resource=type", "object": "ex:Note"}});
    let page = read_documented(
        json!([{"@id": "ex:Note", "supportedOperation": {"method": "PUT"}}]),
        body,
    )
    .await;
    let member = page.collection().unwrap().members().get(0).unwrap();
    assert_eq!(outline(&page, &page.member_operations(&member)), ["PUT /1"]);
    assert_eq!(notices(&page), ["wrong-member-assertion"]);
}

#[tokio::test]
async fn hydrus() {
    let manages = json!({"property": "rdf:type", "object": "/docs?resource=Book"});
    let body = json!({"@id": "/a", "manages": manages, "operation": {"method": "PUT"}});
    let page = read_documented(
        json!([{"@id": "/docs?resource=Book", "title": "Book"}]),
        body,
    )
    .await;
    assert!(
        page.operations().is_empty(),
        "what hydrus advertises on a collection fails"
    );
    assert_eq!(notices(&page), ["hydrus"]);
}

#[tokio::test]
async fn documentation_unavailable() {
    let page =
        read(Reply::hydra(json!({"@id": "/a", "operation": {"method": "PUT"}})).documented()).await;
    assert_eq!(operations(&page), ["PUT /a"]);
    assert_eq!(notices(&page), ["documentation-unavailable"]);
}

#[tokio::test]
async fn empty_retraction() {
    let statements = json!([{"reason": "Unavailable"}, {"@type": "Operation"}]);
    let page = read(Reply::hydra(
        json!({"@id": "/a", "operation": {"method": "PUT"}, "retractedOperation": statements}),
    ))
    .await;
    assert_eq!(operations(&page), ["PUT /a"]);
    assert_eq!(notices(&page), ["empty-retraction"]);
}

#[tokio::test]
async fn unmatched_retraction() {
    let statements = json!([{"method": "DELETE"}, "ex:unknown"]);
    let page = read(Reply::hydra(
        json!({"@id": "/a", "operation": {"method": "PUT"}, "retractedOperation": statements}),
    ))
    .await;
    assert_eq!(operations(&page), ["PUT /a"]);
    assert_eq!(notices(&page), ["unmatched-retraction"]);
}

#[tokio::test]
async fn unlinked_view() {
    let view = json!({"@id": "/a?p=1", "@type": "PartialCollectionView", "first": "/a?p=1", "next": "/a?p=2"});
    for link in [json!("/a?p1"), json!(null)] {
        let mut collection = json!({"@id": "/a", "@type": "Collection", "member": ["/1"]});
        if link.is_string() {
            collection["view"] = link;
        }
        let server = Server::start();
        let reply = Reply::hydra(json!({"@graph": [collection, view]}));
        server.on("GET /a", reply.clone()).on("GET /a?p=1", reply);
        for target in ["/a", "/a?p=1"] {
            let page = open(&server, target).await;
            assert_eq!(
                (members(&page), notices(&page)),
                (vec!["/1".to_owned()], vec!["unlinked-view"])
            );
            assert_eq!(
                short(&page, page.collection().unwrap().next().unwrap()),
                "/a?p=2"
            );
        }
    }
    let unrelated = json!({"@id": "/b", "@type": "Collection", "member": ["/1"]});
    assert!(
        read(Reply::hydra(json!({"@graph": [unrelated, view]})))
            .await
            .notices()
            .is_empty()
    );
}
