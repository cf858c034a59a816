//! Limits, loops and sizes that must end in an answer.

use hydra_ld_client::{Error, Url};
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Reply, Server},
};

/// `depth` objects inside each other, each under `key`.
fn nested(key: &str, depth: usize) -> Reply {
    let context = json!({"@vocab": "urn:t:", "scoped": {"@context": {"x": "urn:x"}}, "map": {"@container": "@index"}});
    let opening = format!("\"{key}\":{{").repeat(depth - 1);
    Reply::bytes("application/ld+json", format!("{{\"@context\":{context},{opening}\"leaf\":1{}", "}".repeat(depth)))
}

#[tokio::test]
async fn nesting_is_read_to_128_levels_and_refused_beyond() {
    let server = Server::start();
    for key in ["plain", "scoped", "map", "@nest", "@graph", "@included"] {
        let page = open(server.on("GET /a", nested(key, 128)), "/a").await;
        assert!(page.expanded().unwrap().to_string().contains("leaf"), "{key}");
    }
    for depth in [129, 50_000] {
        let error = try_open(server.on("GET /a", nested("plain", depth)), "/a").await.unwrap_err();
        assert!(matches!(&error, Error::Limit { limit, .. } if limit.contains("128")), "{error}");
    }
}

#[tokio::test]
async fn a_document_may_have_32_remote_contexts() {
    let server = Server::start();
    for number in 1..=33 {
        let context = if number == 33 { json!({"p": "urn:p"}) } else { json!(format!("/c{}", number + 1)) };
        server.on(&format!("GET /c{number}"), Reply::json_ld(json!({"@context": context})));
    }
    server.on("GET /within", Reply::json_ld(json!({"@context": "/c2", "p": 1})));
    server.on("GET /over", Reply::json_ld(json!({"@context": "/c1", "p": 1})));
    assert_eq!(keys(open(&server, "/within").await.root().unwrap()), [("p", Some("urn:p"))]);
    let error = try_open(&server, "/over").await.unwrap_err();
    assert!(matches!(&error, Error::Limit { limit, .. } if limit.contains("32")), "{error}");
}

#[tokio::test]
async fn contexts_that_multiply_are_cut_short() {
    let server = Server::start();
    for number in 0..30 {
        let next = format!("/c{}", number + 1);
        server.on(&format!("GET /c{number}"), Reply::json_ld(json!({"@context": [next, next, next]})));
    }
    server.on("GET /c30", Reply::json_ld(json!({"@context": {}})));
    let page = open(server.on("GET /a", Reply::json_ld(json!({"@context": "/c0", "name": "A"}))), "/a").await;
    assert_eq!(page.title().unwrap(), "A");
    assert_eq!(server.requests().len(), 32);
}

#[tokio::test]
async fn a_remote_document_reads_no_local_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("private.jsonld");
    std::fs::write(&path, r#"{"@context": {"p": "urn:private"}}"#).unwrap();
    let file = Url::from_file_path(path).unwrap().to_string();
    let server = Server::start();
    server.on("GET /c", Reply::json_ld(json!({"@context": file})));
    let linked = |rel: &str| Reply::json(json!({"p": 1})).header("link", &format!("<{file}>; rel=\"{rel}\""));
    for reply in [
        Reply::json_ld(json!({"@context": file, "p": 1})),
        Reply::json_ld(json!({"@context": "/c", "p": 1})),
        Reply::json_ld(json!({"@context": {"@import": file}, "p": 1})),
        linked("http://www.w3.org/ns/json-ld#context"),
        linked(&format!("{HYDRA}apiDocumentation")),
    ] {
        let page = open(server.on("GET /a", reply), "/a").await;
        assert_eq!(keys(page.root().unwrap()), [("p", None)]);
        assert!(page.documentation().is_none());
        assert!(page.follow_page(&file).is_err());
    }
}

#[tokio::test]
async fn control_characters_in_a_context_are_kept_from_the_expander_which_prints_them() {
    let server = Server::start();
    let context = json!({"p": "\u{1b}[2J"});
    server.on("GET /c", Reply::json_ld(json!({"@context": context})));
    for context in [context, json!("/c")] {
        let page = open(server.on("GET /a", Reply::json_ld(json!({"@context": context, "p": 1}))), "/a").await;
        assert!(page.expanded().unwrap_err().to_string().contains("control characters"));
    }
}

#[tokio::test]
async fn a_long_flattened_chain_needs_no_stack() {
    let link = |number: usize| json!({"@id": format!("_:{number}"), "ex:next": {"@id": format!("_:{}", number + 1)}});
    let ends = [json!({"@id": "/a", "ex:next": {"@id": "_:0"}}), json!({"@id": "_:20000", "ex:next": {"@id": "/end"}})];
    let page = read(Reply::hydra(json!({"@graph": (0..20_000).map(link).chain(ends).collect::<Json>()}))).await;
    assert_eq!(links(&page), ["/end"]);
}

#[tokio::test]
async fn thousands_of_operations_templates_and_variables_are_all_kept() {
    let many = |each: fn(usize) -> Json| (0..5000).map(each).collect::<Json>();
    let names: Vec<String> = (0..5000).map(|number| format!("v{number}")).collect();
    let page = read(Reply::hydra(json!({
        "@id": "/a",
        "search": {"template": format!("/a{{?{}}}", names.join(",")), "mapping": many(|number| json!({"variable": format!("v{number}")}))},
        "operation": many(|number| json!({"method": "POST", "title": number.to_string()})),
        "ex:find": many(|number| json!({"template": format!("/{number}{{?q}}")})),
    })))
    .await;
    assert_eq!((page.operations().len(), page.templates().len()), (5000, 5001));
    assert_eq!(page.templates()[0].expand(&[("v4999".into(), "x".into())]).unwrap().query(), Some("v4999=x"));
}
