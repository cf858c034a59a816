//! ETags, limits, methods and hosts.

use serde_json::json;

use crate::support::{GARDEN, Site, garden, serve, turtle};

#[test]
fn a_write_with_a_stale_etag_changes_nothing() {
    let api = garden();
    let first = api.request("GET /beds/1", &[], "");
    let etag = first.header("etag");
    assert_eq!(
        api.request("GET /beds/1", &[("if-none-match", etag)], "")
            .status,
        304
    );

    let saved = api
        .request(
            "PATCH /beds/1",
            &[("if-match", etag)],
            r#"{"name": "Mine"}"#,
        )
        .expect(200);
    assert_eq!(
        saved.header("etag"),
        api.request("HEAD /beds/1", &[], "").header("etag")
    );
    for line in ["PUT /beds/1", "PATCH /beds/1", "DELETE /beds/1"] {
        let weak = format!("W/{}", saved.header("etag"));
        for condition in [
            ("if-match", etag),
            ("if-match", &weak),
            ("if-none-match", "*"),
        ] {
            api.request(line, &[condition], r#"{"name": "Theirs"}"#)
                .expect(412);
        }
    }
    assert_eq!(api.get("/beds/1")["name"], "Mine");
}

#[test]
fn a_bad_body_is_refused_with_its_cause() {
    let api = garden();
    let deep = format!("{{\"name\": {}1{}}}", "[".repeat(40), "]".repeat(40));
    let large = json!({"name": "x".repeat((1 << 20) - 10)}).to_string();
    for (media_type, body, status, cause) in [
        ("application/json", "{\"name\":", 400, "line 1 column 8"),
        ("application/json", "[{}, {}]", 400, "one JSON object"),
        ("application/json", &deep, 400, "more than 32 deep"),
        ("application/json", &large, 413, "1 MiB at most"),
        (
            "text/plain",
            "{\"name\": \"X\"}",
            415,
            "application/ld+json",
        ),
    ] {
        let answer = api
            .request("POST /beds", &[("content-type", media_type)], body)
            .expect(status);
        assert_eq!(answer.header("content-type"), "application/problem+json");
        assert!(answer.text.contains(cause), "{}", answer.text);
    }
    assert_eq!(api.members("/beds"), ["/beds/1"]);
}

#[test]
fn the_deepest_body_that_is_taken_can_be_read_again() {
    let api = serve(&turtle(
        ":S sh:targetClass :Box ; sh:property [ sh:path :holds ; sh:class :Box ; sh:nodeKind sh:BlankNode ; sh:maxCount 9 ] .",
    ));
    let nested = (1..32).fold(json!({}), |inner, _| json!({"holds": inner}));
    let path = api.create("/boxes", nested);
    assert_eq!(api.get(&path).to_string().matches("holds").count(), 31);
}

#[test]
fn each_answer_links_to_the_documentation_and_a_wrong_method_gets_the_right_ones() {
    let api = garden();
    let refused = api.request("DELETE /beds", &[], "").expect(405);
    assert_eq!(refused.header("allow"), "GET, HEAD, OPTIONS, POST");
    assert_eq!(
        api.request("OPTIONS /beds/1", &[], "").header("allow"),
        "GET, HEAD, OPTIONS, PATCH, PUT, DELETE"
    );
    for answer in [
        refused,
        api.request("GET /", &[], ""),
        api.request("GET /beds/01", &[], "").expect(404),
    ] {
        assert_eq!(
            answer.header("link"),
            "</docs>; rel=\"http://www.w3.org/ns/hydra/core#apiDocumentation\""
        );
    }
}

#[test]
fn on_loopback_it_answers_only_to_its_own_names() {
    let as_host = |api: &crate::support::Served, host| api.request("GET /", &[("host", host)], "");
    let api = serve(GARDEN);
    assert_eq!(as_host(&api, "localhost:1").status, 200);
    assert!(
        as_host(&api, "api.example")
            .expect(421)
            .text
            .contains("--origin")
    );

    let proxied = Site::new().start(("api.ttl", GARDEN), &["--origin", "https://api.example"]);
    assert!(
        as_host(&proxied, "api.example")
            .expect(200)
            .text
            .contains("https://api.example/docs#")
    );
    proxied.create("/gardeners", json!({"name": "Ines"}));
    proxied.create(
        "/beds",
        json!({"name": "North", "keeper": "https://api.example/gardeners/1"}),
    );
    assert_eq!(proxied.get("/beds/1")["keeper"], "/gardeners/1");
}

#[test]
fn a_description_may_name_its_terms_at_the_public_origin() {
    let description = turtle(
        "@prefix d: <https://api.example/docs#> . d:tone rdfs:domain d:Bell ; rdfs:range [ owl:oneOf ( d:High d:Low ) ] .",
    );
    let api = Site::new().start(
        ("api.ttl", &description),
        &["--origin", "https://api.example"],
    );
    let low = "https://api.example/docs#Low";
    let bell = api.create(
        "/bells",
        json!({"@type": "https://api.example/docs#Bell", "https://api.example/docs#tone": low}),
    );
    assert_eq!(api.data(&bell), json!({"tone": low}));
}

#[test]
fn a_write_that_cannot_be_done_as_asked_is_not_done() {
    let api = garden();
    let (before, body) = (api.get("/beds/1"), r#"{"name": "New"}"#);
    api.request("DELETE /beds/1?dryRun=true", &[], "")
        .expect(400);
    api.request("PUT /beds/1", &[("content-range", "bytes 0-14/99")], body)
        .expect(400);
    let packed = api.request("PUT /beds/1", &[("content-encoding", "gzip")], body);
    assert_eq!(packed.expect(415).header("accept-encoding"), "identity");
    let twice = api.request(
        "PATCH /beds/1",
        &[],
        r#"{"size": {"width": 1.5, "width": 2}}"#,
    );
    assert!(
        twice
            .expect(400)
            .text
            .contains("the key width a second time")
    );
    assert_eq!(api.get("/beds/1"), before);
    api.request("PUT /beds/1", &[], &format!("\u{feff}{body}"))
        .expect(200);
}

#[test]
fn the_format_of_a_patch_is_named_where_a_client_asks() {
    let api = garden();
    let other_format = [("content-type", "application/json-patch+json")];
    for answer in [
        api.request("OPTIONS /beds/1", &[], "").expect(204),
        api.request("PATCH /beds/1", &other_format, "[]")
            .expect(415),
    ] {
        assert_eq!(
            answer.header("accept-patch"),
            "application/merge-patch+json"
        );
    }
}

#[test]
fn a_read_honours_if_match() {
    let api = garden();
    let first = api.request("GET /beds/1", &[], "");
    api.request("GET /beds/1", &[("if-match", first.header("etag"))], "")
        .expect(200);
    api.request("GET /beds/1", &[("if-match", "\"other\"")], "")
        .expect(412);
}

#[test]
fn a_post_may_go_to_a_page_but_takes_no_other_variable() {
    let (api, body) = (garden(), json!({"name": "New"}));
    let before = api.get("/beds");
    api.send("POST /beds?dryRun=true", body.clone()).expect(400);
    assert_eq!(api.get("/beds"), before);
    api.send("POST /beds?q=north&page=1", body).expect(201);
}
