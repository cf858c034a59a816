//! Bodies of every kind: where their contexts come from, which node is the root, and what is kept as written.

use hydra_ld_client::{Content, Network, Settings, Url};
use serde_json::json;

use crate::{
    pages::*,
    support::{EX, Reply, Server},
};

const CONTEXT_LINK: &str = "</c>; rel=\"http://www.w3.org/ns/json-ld#context\"";

#[tokio::test]
async fn keys_keep_their_names_order_and_digits() {
    let body = r#"{"@context": {"z": "urn:z"}, "z": 1.10, "a": 12345678901234567890123}"#;
    let page = read(Reply::bytes("application/ld+json", body)).await;
    let root = page.root().unwrap();
    assert_eq!(keys(root), [("z", Some("urn:z")), ("a", None)]);
    assert_eq!(
        [text(root, "z"), text(root, "a")],
        ["1.10", "12345678901234567890123"]
    );
}

#[tokio::test]
async fn a_link_header_gives_a_context_only_to_a_body_that_needs_one() {
    let server = Server::start();
    server.on(
        "GET /c",
        Reply::json_ld(json!({"@context": {"who": "urn:who"}})),
    );
    server.on(
        "GET /plain",
        Reply::json(json!({"who": "Ida"})).header("link", CONTEXT_LINK),
    );
    server.on(
        "GET /own",
        Reply::json_ld(json!({"@context": {}, "who": "Ida"})).header("link", CONTEXT_LINK),
    );
    assert_eq!(
        keys(open(&server, "/plain").await.root().unwrap()),
        [("who", Some("urn:who"))]
    );
    assert_eq!(
        keys(open(&server, "/own").await.root().unwrap()),
        [("who", None)]
    );
}

#[tokio::test]
async fn contexts_are_found_through_alternate_links_imports_and_each_other() {
    let server = Server::start();
    let alternate = "</terms/all>; rel=alternate; type=\"application/ld+json\"";
    server.on(
        "GET /c",
        Reply::bytes("text/html", "<p>Terms").header("link", alternate),
    );
    server.on(
        "GET /terms/all",
        Reply::json_ld(json!({"@context": ["one", {"@import": "two"}]})),
    );
    server.on(
        "GET /terms/one",
        Reply::json_ld(json!({"@context": {"a": "urn:a"}})),
    );
    server.on(
        "GET /terms/two",
        Reply::json_ld(json!({"@context": {"b": "urn:b"}})),
    );
    server.on(
        "GET /a",
        Reply::json_ld(json!({"@context": "/c", "a": 1, "b": 2})),
    );
    let page = open(&server, "/a").await;
    assert_eq!(
        keys(page.root().unwrap()),
        [("a", Some("urn:a")), ("b", Some("urn:b"))]
    );
    assert_eq!(
        page.context().unwrap(),
        json!({"@context": {"a": "urn:a", "b": "urn:b"}})
    );
}

/// Opens `body` from a local file, offline so that no context can be fetched.
pub async fn read_offline(body: serde_json::Value) -> hydra_ld_client::Page {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.jsonld"), body.to_string()).unwrap();
    std::fs::write(
        folder.path().join("c.jsonld"),
        r#"{"@context": {"who": "urn:who"}}"#,
    )
    .unwrap();
    let url = Url::from_file_path(folder.path().join("a.jsonld")).unwrap();
    let settings = Settings::default().network(Network::default().offline(true));
    hydra_ld_client::Client::new(&url, settings)
        .unwrap()
        .open(url)
        .await
        .unwrap()
}

#[tokio::test]
async fn the_hydra_context_is_built_in_at_each_address() {
    for address in [
        "http://www.w3.org/ns/hydra/context.jsonld",
        "https://www.w3.org/ns/hydra/core",
    ] {
        let page = read_offline(json!({"@context": address, "@id": "urn:a", "title": "A"})).await;
        assert_eq!(
            keys(page.root().unwrap()),
            [("title", Some(format!("{HYDRA}title").as_str()))]
        );
    }
}

#[tokio::test]
async fn a_local_file_may_name_a_local_context() {
    let page = read_offline(json!({"@context": "c.jsonld", "who": "Ida"})).await;
    assert_eq!(keys(page.root().unwrap()), [("who", Some("urn:who"))]);
}

#[tokio::test]
async fn the_root_is_named_by_the_url_or_content_location_or_else_is_the_top_node() {
    let graph = |id: &str| json!({"@graph": [{"@id": "/x", "title": "X"}, {"@id": id, "title": "Mine", "ex:p": {"@id": "/x"}}]});
    assert_eq!(root_id(&read(Reply::hydra(graph("/a/"))).await), "/a/");
    assert_eq!(
        root_id(&read(Reply::hydra(graph("/b")).header("content-location", "/x")).await),
        "/x"
    );
    assert_eq!(root_id(&read(Reply::hydra(graph("/b"))).await), "/b");
    let paged = json!({"@graph": [{"@id": "/a", "next": "/b"}, {"@id": "/all", "view": "/a"}]});
    assert_eq!(root_id(&read(Reply::hydra(paged)).await), "/all");
}

#[tokio::test]
async fn a_spread_node_is_joined_and_unreached_nodes_are_listed() {
    let page = read(Reply::hydra(json!({"@graph": [
        {"@id": "/a", "ex:p": {"@id": "/b"}}, {"@id": "/island", "title": "Island"},
        {"@id": "/b", "ex:p": {"@id": "/a"}}, {"@id": "/a", "ex:p": [{"@id": "/b"}, {"@id": "/c"}]},
    ]})))
    .await;
    assert_eq!(links(&page), ["/b", "/c"]);
    assert_eq!(
        page.others()
            .iter()
            .map(|other| other.title().unwrap())
            .collect::<Vec<_>>(),
        ["Island"]
    );
}

#[tokio::test]
async fn only_http_iris_that_name_something_are_links() {
    let page = read(Reply::hydra(json!({
        "@id": "/a",
        "ex:p": [{"@id": "_:b"}, {"@id": "urn:x"}, {"@id": "/.well-known/genid/1", "ex:q": {"@id": "/inner"}}, "$ORIGIN/text", "/prose"],
    })))
    .await;
    assert_eq!(links(&page), ["/text", "/inner"]);
}

#[tokio::test]
async fn text_under_a_documented_link_is_resolved() {
    let classes = json!([{"@id": "ex:Note", "supportedProperty": {"property": {"@id": "ex:next", "@type": "Link"}}}]);
    let page = read_documented(
        classes,
        json!({"@id": "/a", "@type": "ex:Note", "ex:next": "/b", "ex:path": "/etc"}),
    )
    .await;
    assert_eq!(links(&page), ["/b"]);
}

#[tokio::test]
async fn titles_follow_the_wanted_language() {
    let server = Server::start();
    let names =
        json!([{"@value": "Hund", "@language": "de"}, {"@value": "Dog", "@language": "en"}]);
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "schema:name": names})),
    );
    for (language, title) in [("de-AT", "Hund"), ("en", "Dog"), ("fi", "Dog")] {
        let client = client_with(
            &server,
            Settings::default().languages(vec![language.to_owned()]),
        );
        assert_eq!(
            client
                .open(url(&server, "/a"))
                .await
                .unwrap()
                .title()
                .unwrap(),
            title
        );
    }
}

#[tokio::test]
async fn a_plain_list_or_value_is_browsable() {
    for (body, count) in [
        (json!([{"a": 1}, {"a": 2}, 3]), 3),
        (json!("text"), 1),
        (json!([]), 0),
    ] {
        let page = read(Reply::json(body)).await;
        let shown = match page.collection() {
            Some(list) => list.members().iter().count(),
            None => page.root().unwrap().property(0).unwrap().values().len(),
        };
        assert_eq!(shown, count);
    }
}

#[tokio::test]
async fn an_embedded_collection_keeps_its_members_among_the_data() {
    let body = json!({"@id": "/a", "totalItems": 0, "ex:reviews": {"@type": "Collection", "member": ["/r/1"]}});
    let page = read(Reply::hydra(body)).await;
    let root = page.root().unwrap();
    let reviews = child(root, "ex:reviews");
    assert!(page.is_data(&reviews, reviews.property(0).unwrap()));
    assert!(!page.is_data(root, root.property(0).unwrap()));
    assert_eq!(links(&page), ["/r/1"]);
}

#[tokio::test]
async fn control_names_are_data_where_no_control_belongs() {
    let page = read(Reply::json_ld(
        json!({"@context": {"@vocab": EX}, "@id": "/a", "member": "Ida", "next": "soon"}),
    ))
    .await;
    assert!(page.collection().is_none());
    assert!(
        page.root()
            .unwrap()
            .properties()
            .all(|property| !property.is_control())
    );
}

#[tokio::test]
async fn html_is_read_as_text() {
    let html = "<title>Home</title><style>p {}</style><h1>Tea &amp; <b>cake</b></h1><svg><title>Icon</title></svg>\
        <pre><code>a\n  b</code></pre><script>hidden()</script><table><tr><th>x<td>y</table>";
    let page = read(Reply::bytes("text/html", html)).await;
    assert_eq!(page.title().unwrap(), "Home");
    assert!(
        matches!(page.content(), Content::Text("Tea & cake\na\n  b\nx y")),
        "{:?}",
        page.content()
    );
}

#[tokio::test]
async fn binary_text_and_empty_bodies_are_told_apart() {
    let image = read(Reply::bytes("image/png", *b"\x89PNG\0\xff")).await;
    assert!(matches!(image.content(), Content::Binary));
    assert_eq!(image.response().body(), b"\x89PNG\0\xff");
    assert!(matches!(
        read(Reply::bytes("text/plain", "[1] A note"))
            .await
            .content(),
        Content::Text("[1] A note")
    ));
    assert!(matches!(
        read(Reply::empty(204)).await.content(),
        Content::Empty
    ));
}

#[tokio::test]
async fn broken_json_is_an_error_that_gives_the_place() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::bytes("application/json", "{\"a\": 1,\n \"b\" 2}"),
    );
    assert!(
        try_open(&server, "/a")
            .await
            .unwrap_err()
            .to_string()
            .contains("line 2")
    );
}

#[tokio::test]
async fn a_context_inside_a_json_literal_is_not_fetched() {
    let server = Server::start();
    let (typed, data) = (
        json!({"raw": {"@id": "urn:raw", "@type": "@json"}}),
        json!({"@context": "/data"}),
    );
    server.on("GET /typed", Reply::json_ld(json!({"@context": typed})));
    server.on(
        "GET /inner",
        Reply::json_ld(json!({"@context": {"q": "urn:q"}, "example": data})),
    );
    let part = json!({"@context": "/inner", "q": 1});
    for mut body in [
        json!({"raw": [data], "@context": typed}),
        json!({"@context": "/typed", "raw": {"deep": data}}),
        json!({"urn:outer": {"@context": "/typed", "raw": data}}),
        json!({"urn:p": {"@value": data, "@type": "@json"}}),
        json!({"@context": {"v": "@value"}, "urn:p": {"v": data, "@type": "@json"}}),
    ] {
        body["urn:part"] = part.clone();
        let page = open(server.on("GET /a", Reply::json_ld(body.clone())), "/a").await;
        assert_eq!(
            keys(&child(page.root().unwrap(), "urn:part")),
            [("q", Some("urn:q"))],
            "{body}"
        );
        assert!(server.requests_to("GET /data").is_empty(), "{body}");
        assert!(
            page.expanded().unwrap().to_string().contains("\"/data\""),
            "{body}"
        );
    }
}

#[tokio::test]
async fn a_page_that_holds_a_graph_is_the_root_at_any_url() {
    let rows = json!([{"@id": "/trip/1", "title": "Early"}, {"@id": "/trip/2", "totalItems": 3}]);
    let page = read(Reply::hydra(
        json!({"@id": "/trips?from=7", "next": "/trips?from=8", "@graph": rows}),
    ))
    .await;
    assert_eq!(
        (root_id(&page).as_str(), page.others().len()),
        ("/trips?from=7", 2)
    );
    let rows = json!([{"@id": "/trip/1", "title": "Early"}]);
    let page = read(Reply::hydra(
        json!({"@id": "/timetable", "@type": "ex:Timetable", "@graph": rows}),
    ))
    .await;
    assert_eq!(root_id(&page), "/timetable");
    let page = read(Reply::hydra(
        json!({"@id": "/export", "ex:madeAt": "noon", "@graph": rows}),
    ))
    .await;
    assert_eq!(root_id(&page), "/trip/1");
}

#[tokio::test]
async fn a_base_counts_after_a_remote_context_too() {
    let remote = format!("{}context.jsonld", HYDRA.trim_end_matches("core#"));
    for context in [
        json!([remote, {"@base": "/shelves/1/"}]),
        json!([{"@base": "/shelves/"}, remote, {"@base": "1/"}]),
        json!([remote, {"@base": "/lost/"}, null, remote, {"@base": "http://example.org/shelves/1/"}]),
    ] {
        let page = read(Reply::json_ld(
            json!({"@context": context, "@id": "top", "urn:p": 1}),
        ))
        .await;
        assert!(root_id(&page).ends_with("/shelves/1/top"), "{context}");
        assert_eq!(
            page.expanded().unwrap()[0]["@id"].as_str(),
            page.root().unwrap().id()
        );
    }
}
