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
    Reply::bytes(
        "application/ld+json",
        format!(
            "{{\"@context\":{context},{opening}\"leaf\":1{}",
            "}".repeat(depth)
        ),
    )
}

#[tokio::test]
async fn nesting_is_read_to_128_levels_and_refused_beyond() {
    let server = Server::start();
    for key in ["plain", "scoped", "map", "@nest", "@graph", "@included"] {
        let page = open(server.on("GET /a", nested(key, 128)), "/a").await;
        assert!(
            page.expanded().unwrap().to_string().contains("leaf"),
            "{key}"
        );
    }
    for depth in [129, 50_000] {
        let error = try_open(server.on("GET /a", nested("plain", depth)), "/a")
            .await
            .unwrap_err();
        assert!(
            matches!(&error, Error::Limit { limit, .. } if limit.contains("128")),
            "{error}"
        );
    }
}

#[tokio::test]
async fn a_document_may_have_32_remote_contexts() {
    let server = Server::start();
    for number in 1..=33 {
        let context = if number == 33 {
            json!({"p": "urn:p"})
        } else {
            json!(format!("/c{}", number + 1))
        };
        server.on(
            &format!("GET /c{number}"),
            Reply::json_ld(json!({"@context": context})),
        );
    }
    server.on(
        "GET /within",
        Reply::json_ld(json!({"@context": "/c2", "p": 1})),
    );
    server.on(
        "GET /over",
        Reply::json_ld(json!({"@context": "/c1", "p": 1})),
    );
    assert_eq!(
        keys(open(&server, "/within").await.root().unwrap()),
        [("p", Some("urn:p"))]
    );
    let error = try_open(&server, "/over").await.unwrap_err();
    assert!(
        matches!(&error, Error::Limit { limit, .. } if limit.contains("32")),
        "{error}"
    );
}

#[tokio::test]
async fn contexts_that_multiply_are_cut_short() {
    let server = Server::start();
    for number in 0..30 {
        let next = format!("/c{}", number + 1);
        server.on(
            &format!("GET /c{number}"),
            Reply::json_ld(json!({"@context": [next, next, next]})),
        );
    }
    server.on("GET /c30", Reply::json_ld(json!({"@context": {}})));
    let page = open(
        server.on(
            "GET /a",
            Reply::json_ld(json!({"@context": "/c0", "name": "A"})),
        ),
        "/a",
    )
    .await;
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
    let linked = |rel: &str| {
        Reply::json(json!({"p": 1})).header("link", &format!("<{file}>; rel=\"{rel}\""))
    };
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
        let page = open(
            server.on(
                "GET /a",
                Reply::json_ld(json!({"@context": context, "p": 1})),
            ),
            "/a",
        )
        .await;
        assert!(
            page.expanded()
                .unwrap_err()
                .to_string()
                .contains("control characters")
        );
    }
}

#[tokio::test]
async fn a_long_flattened_chain_needs_no_stack() {
    let link = |number: usize| json!({"@id": format!("_:{number}"), "ex:next": {"@id": format!("_:{}", number + 1)}});
    let ends = [
        json!({"@id": "/a", "ex:next": {"@id": "_:0"}}),
        json!({"@id": "_:20000", "ex:next": {"@id": "/end"}}),
    ];
    let page = read(Reply::hydra(
        json!({"@graph": (0..20_000).map(link).chain(ends).collect::<Json>()}),
    ))
    .await;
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
    assert_eq!(
        (page.operations().len(), page.templates().len()),
        (5000, 5001)
    );
    assert_eq!(
        page.templates()[0]
            .expand(&[("v4999".into(), "x".into())])
            .unwrap()
            .query(),
        Some("v4999=x")
    );
}

fn limit_of(error: Error) -> String {
    match error {
        Error::Limit { limit, .. } => limit,
        other => panic!("{other}"),
    }
}

fn terms(count: usize) -> Json {
    (0..count)
        .map(|number| (format!("t{number}"), json!(format!("urn:t:{number}"))))
        .collect()
}

/// A context that is quick to process and has the weight of thousands of terms.
fn heavy_context() -> Json {
    let long = |number| {
        (
            format!("long{number}"),
            json!(format!("urn:{}", "x".repeat(50_000))),
        )
    };
    let terms = [
        ("@vocab".to_owned(), json!("urn:t:")),
        ("member".to_owned(), json!(format!("{HYDRA}member"))),
    ];
    terms.into_iter().chain((0..40).map(long)).collect()
}

#[tokio::test]
async fn many_small_contexts_on_a_large_one_meet_a_limit_that_spoils_no_later_page() {
    let server = Server::start();
    let client = client(&server);
    let items = |count| {
        (0..count)
            .map(|number| json!({"@context": {"x": format!("urn:x:{number}")}, "x": 1}))
            .collect::<Json>()
    };
    for key in ["part", "member"] {
        server.on(
            "GET /a",
            Reply::json_ld(json!({"@context": heavy_context(), key: items(400)})),
        );
        assert!(
            limit_of(client.open(url(&server, "/a")).await.unwrap_err()).contains("contexts"),
            "{key}"
        );
    }
    server.on(
        "GET /a",
        Reply::json_ld(json!({"@context": heavy_context(), "part": items(400)[399]})),
    );
    let page = client.open(url(&server, "/a")).await.unwrap();
    assert_eq!(
        keys(&child(page.root().unwrap(), "part")),
        [("x", Some("urn:x:399"))]
    );
}

#[tokio::test]
async fn scoped_contexts_count_towards_the_limit() {
    let scoped: Json = (0..9000)
        .map(|number| {
            (
                format!("t{number}"),
                json!({"@id": "urn:t", "@context": {}}),
            )
        })
        .collect();
    let error = try_open(
        Server::start().on("GET /a", Reply::json_ld(json!({"@context": scoped}))),
        "/a",
    )
    .await;
    assert!(limit_of(error.unwrap_err()).contains("contexts"));

    let mut context = heavy_context();
    for number in 0..20 {
        context[format!("T{number}")] = json!({"@context": {}});
    }
    let pairs: Json = (0..400)
        .map(|number| json!({"@type": [format!("T{}", number / 20), format!("T{}", number % 20)]}))
        .collect();
    let error = try_open(
        Server::start().on(
            "GET /a",
            Reply::json_ld(json!({"@context": context, "part": pairs})),
        ),
        "/a",
    )
    .await;
    assert!(limit_of(error.unwrap_err()).contains("contexts"));
}

#[tokio::test]
async fn one_context_repeated_is_read_but_is_too_much_to_expand() {
    let parts = vec![json!({"@context": {"x": "urn:x"}, "x": 1}); 3000];
    let page = read(Reply::json_ld(
        json!({"@context": terms(9000), "t0": parts}),
    ))
    .await;
    assert_eq!(
        page.root().unwrap().property(0).unwrap().values().len(),
        3000
    );
    assert!(
        page.expanded()
            .unwrap_err()
            .to_string()
            .contains("over the limit")
    );
}

#[tokio::test]
async fn a_namespace_cannot_multiply_the_size_of_a_document() {
    let long = format!("urn:{}:", "x".repeat(3000));
    let link = |number: usize| {
        (
            format!("p{}", number + 1),
            json!(format!("p{number}:0123456789/")),
        )
    };
    let chain: Json = [("p0".to_owned(), json!("urn:x:"))]
        .into_iter()
        .chain((0..300).map(link))
        .collect();
    for context in [
        json!({"@vocab": long}),
        json!({"@base": long}),
        json!({"p": long}),
        chain,
    ] {
        let error = try_open(
            Server::start().on("GET /a", Reply::json_ld(json!({"@context": context}))),
            "/a",
        )
        .await;
        assert!(limit_of(error.unwrap_err()).contains("2048 bytes"));
    }
}

#[tokio::test]
async fn too_many_values_are_refused_in_a_page_its_documentation_and_its_context() {
    let flood = || {
        Reply::bytes(
            "application/ld+json",
            format!(
                r#"{{"@context": {{}}, "a": [{}0]}}"#,
                "0,".repeat(2_100_000)
            ),
        )
    };
    let server = Server::start();
    server
        .on("GET /docs", flood())
        .on("GET /c", flood())
        .on("GET /failed", flood().status(500));
    assert!(limit_of(try_open(&server, "/docs").await.unwrap_err()).contains("JSON values"));
    assert_eq!(
        open(&server, "/failed").await.problem().unwrap().status(),
        500
    );

    let page = open(
        server.on(
            "GET /a",
            Reply::json_ld(json!({"@context": "/c"})).documented(),
        ),
        "/a",
    )
    .await;
    assert_eq!(
        notices(&page),
        ["context-unavailable", "documentation-unavailable"]
    );
    assert!(
        page.notices()
            .iter()
            .all(|notice| notice.sent().contains("JSON values"))
    );
}

#[tokio::test]
async fn the_values_of_members_that_stay_unread_are_not_counted() {
    let items = vec![format!(r#"{{"n": [{}0]}}"#, "0,".repeat(2100)); 1000].join(",");
    let under = |iri: &str| {
        Reply::bytes(
            "application/ld+json",
            format!(r#"{{"@context": {{"member": "{iri}"}}, "member": [{items}]}}"#),
        )
    };
    let page = read(under(&format!("{HYDRA}member"))).await;
    assert_eq!(
        page.collection()
            .unwrap()
            .members()
            .get(999)
            .unwrap()
            .property(0)
            .unwrap()
            .values()
            .len(),
        2101
    );
    assert!(limit_of(page.expanded().unwrap_err()).contains("JSON values"));
    let error = try_open(Server::start().on("GET /a", under("urn:data")), "/a")
        .await
        .unwrap_err();
    assert!(limit_of(error).contains("JSON values"));
}

#[tokio::test]
async fn the_operations_of_links_are_cut_short() {
    let supported: Json = (0..200)
        .map(|number| json!({"method": "POST", "title": number.to_string()}))
        .collect();
    let parts: Json = (0..5000)
        .map(|number| json!({"@id": format!("/{number}"), "@type": "ex:Part"}))
        .collect();
    let classes = json!([{"@id": "ex:Part", "supportedOperation": supported}]);
    let page = read_documented(classes, json!({"@id": "/a", "ex:part": parts})).await;
    assert_eq!(
        (page.operations().len(), notices(&page)),
        (20_000, vec!["too-many-operations"])
    );
}

#[tokio::test]
async fn control_characters_are_kept_from_the_expander_however_their_context_arrives() {
    let server = Server::start();
    server.on(
        "GET /c",
        Reply::json_ld(
            json!({"@context": {"p": {"@id": "urn:p", "@context": {"@vocab": "x:\u{1b}[2J"}}}}),
        ),
    );
    server.on(
        "GET /outer",
        Reply::json_ld(json!({"@context": {"@import": "/c"}})),
    );
    let reverse = json!({"r": {"@reverse": "urn:r", "@container": "@index", "@index": "urn:i"}});
    let linked = |target: &str| {
        Reply::json(json!({"p": {"q": 1}})).header(
            "link",
            &format!("<{target}>; rel=\"http://www.w3.org/ns/json-ld#context\""),
        )
    };
    for reply in [
        linked("/c"),
        linked("/outer"),
        Reply::json_ld(json!({"@context": ["/c", reverse], "p": {"q": 1}})),
    ] {
        let page = open(server.on("GET /a", reply), "/a").await;
        assert!(
            page.expanded()
                .unwrap_err()
                .to_string()
                .contains("control characters")
        );
    }
}
